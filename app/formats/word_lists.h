#pragma once

#include <map>

#include "app/formats/streams.h"
#include "nav/sensors/camera.h"

/// Parsers of small line-based formats. `file` names the file in messages. They throw `InputError`.
namespace triptych::app {

/// COLMAP's cameras.txt or cameras.bin.
std::vector<nav::Camera> parseColmapCameras(std::string_view bytes, const std::string& file);

/// OpenDroneMap's geo.txt.
struct GeoList {
  struct Row {
    std::size_t line = 0;
    std::string image;
    Vector2d on_map;
    std::optional<double> height;
    std::optional<Vector3d> yaw_pitch_roll_deg;
    std::optional<Vector2d> accuracy_m;  ///< Horizontal and vertical.
  };
  std::string crs;
  std::vector<Row> rows;
};
GeoList parseGeoList(std::string_view text, const std::string& file);

/// One of KITTI's calibration files: the numbers after each name. Lines of other text are passed over.
using KittiCalibration = std::map<std::string, std::vector<double>>;
KittiCalibration parseKittiCalibration(std::string_view text);
/// Adds one of KITTI's OXTS records, in our body axes. Returns false if it is damaged.
bool addOxtsRecord(std::string_view text, double t, Streams& streams);

}  // namespace triptych::app
