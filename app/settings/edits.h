#pragma once

#include "mosaic/global/global_mosaic.h"
#include "mosaic/matching/point_edits.h"
#include "nav/aids/basemap/map_pin.h"
#include "nav/aids/registry.h"
#include "nav/filter/update_record.h"
#include "nav/geometry/earth.h"

/// An analyst's edits are stored as text in the settings. These parse and format that text, and throw an `InputError`
/// that names `place`.
namespace triptych::app {

/// Names one automatic update: "sequential:12", "loop:4,8,212", "gnss:61.5" or "rest:2".
struct UpdateName {
  nav::Aid kind = nav::Aid::kSequential;
  std::vector<int> frames;
  double seconds = 0;  ///< From the flight's start, for an update that has no frames.

  bool operator==(const UpdateName&) const = default;
};

UpdateName parseUpdateName(const std::string& text, const std::string& place);
std::string toText(const UpdateName& name);
/// `frame` is the one taken at the record's time, and `start_t` the flight's start.
UpdateName nameOf(const nav::UpdateRecord& record, int frame, double start_t);

/// Parses "4:120.5,300/8:131,412": a frame and a pixel, at least `fewest` times.
mosaic::MarkedPoint parseMarkedPoint(const std::string& text, std::size_t fewest, const std::string& place);
std::string toText(const mosaic::MarkedPoint& point);

/// A ground control point's pixel in a frame. With no pixel, it removes the control file's mark.
struct ControlMark {
  std::string point;
  int frame = 0;
  std::optional<Vector2d> pixel;
};

/// From "P4@12:120.5,300", or "P4@12".
ControlMark parseControlMark(const std::string& text, const std::string& place);
std::string toText(const ControlMark& mark);

/// A fix by hand, from "12:120.5,300@46.6,14.2". Its sigma is not set.
nav::MapPin parseMapPin(const std::string& text, const std::string& place);
std::string toText(const nav::MapPin& pin);

/// From "4@46.6,14.2/46.61,14.2/46.6,14.21": a frame, and the corners of a polygon.
mosaic::ChosenArea parseChosenArea(const std::string& text, const std::string& place);

/// From "46.6,14.2/46.61,14.2": latitude and longitude, from `fewest` to `most` times.
std::vector<nav::Geodetic> parsePlaces(const std::string& text, std::size_t fewest, std::size_t most,
                                       const std::string& place);
std::string toText(const std::vector<nav::Geodetic>& places);

}  // namespace triptych::app
