#pragma once

#include "app/files/yaml_map.h"
#include "app/flight/flight.h"
#include "nav/sensors/rig.h"

/// The sections of `flight.yaml`. Scenarios share them.
namespace triptych::app {

struct CameraSection {
  nav::Camera camera;
  Vector3d lever_arm = Vector3d::Zero();
  Quaterniond mount = Quaterniond::Identity();
  double gimbal_sigma = 0;
  double time_offset_s = 0;
  double readout_s = 0;
  double focal_sigma_share = 0;  ///< Above zero if it gives only a field of view, or not even that.
  std::string name;

  [[nodiscard]] nav::Lens lensAt(double zoom, int mount_number) const {
    return {camera.zoomed(zoom), camera.zoomed(zoom), focal_sigma_share, zoom, readout_s, readout_s, {}, mount_number};
  }
};

/// Taken for an unknown focal length, as a share of the longer side.
constexpr double kDefaultFocalShare = 0.75;

constexpr Bounds kHeightBounds{-1000, 1e6};

/// Throws unless the file's `format` is one that this version reads.
void checkFormat(const YamlMap& file);
/// Throws an `InputError` that names `place` unless the calibration gives every pixel a ray.
void checkCalibration(const nav::Camera& camera, const std::string& place);

/// By any of the names that calibration files use. Throws an `InputError` that names `place`.
nav::LensModel::Kind lensModelNamed(const std::string& name, const std::string& place);

/// It must give a focal length or a field of view.
CameraSection readCameraSection(const YamlMap& section);
/// A flight's `camera`, or each of its `cameras`. The image's size is enough for these.
std::vector<CameraSection> readRig(const YamlMap& flight);
/// Unless `is_ideal`, the scale error and the biases' walks that it leaves out are those usual for its biases.
nav::ImuModel readImuSection(const YamlMap& section, bool is_ideal = false);
nav::BarometerModel readBarometerSection(const YamlMap& section);
nav::Geodetic readPosition(const YamlMap& section);
/// Only the sigmas of an `initial` section.
nav::InitialState readInitialSigmas(const YamlMap& section);
nav::InitialState readInitialSection(const YamlMap& section);

std::string toYaml(const CameraSection& section);

/// A `flight.yaml` for a flight that has an IMU and whose terrain, if any, lies beside it.
std::string toFlightYaml(const Flight& flight, const CameraSection& camera);

/// From a 4 by 4 matrix, row by row. Throws an `InputError` that names `place`.
nav::Pose rigidTransformOf(const std::vector<double>& values, const std::string& place);

}  // namespace triptych::app
