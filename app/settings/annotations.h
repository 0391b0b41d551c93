#pragma once

#include <array>
#include <string>
#include <vector>

#include "nav/geometry/earth.h"

namespace triptych::app {

/// A point, a line or an area that the user has marked and named. No estimate reads it.
struct Annotation {
  enum class Shape { kPoint, kLine, kArea };
  static constexpr std::array kShapes{"point", "line", "area"};

  /// Its corners in one frame, which is named by its file, or in a video by its time.
  struct Sighting {
    double seconds = 0;  ///< From the flight's start.
    std::string file;
    std::vector<Vector2d> pixels;
  };

  std::string name;
  std::string note;
  std::string colour = "#f0e442";
  Shape shape = Shape::kPoint;
  std::vector<nav::Geodetic> places;  ///< Its corners, if it was made on the map. They have no heights.
  std::vector<Sighting> sightings;    ///< If it was made in frames. Each has the same corners.

  [[nodiscard]] std::size_t corners() const { return sightings.empty() ? places.size() : sightings[0].pixels.size(); }
  [[nodiscard]] const char* shapeName() const { return kShapes.at(static_cast<std::size_t>(shape)); }
};

/// From one line of JSON. Throws an `InputError` that names `place`.
Annotation parseAnnotation(const std::string& text, const std::string& place);
std::string toText(const Annotation& mark);

}  // namespace triptych::app
