#pragma once

#include "app/files/yaml_map.h"
#include "app/flight/flight.h"

/// The sections of `flight.yaml`. Scenarios share them.
namespace triptych::app {

struct CameraSection {
  nav::Camera camera;
  Vector3d lever_arm = Vector3d::Zero();
  Quaterniond mount = Quaterniond::Identity();
  double gimbal_sigma = 0;
  double time_offset_s = 0;
  double readout_s = 0;
};

constexpr Bounds kHeightBounds{-1000, 1e6};

/// Throws unless the file's `format` is one that this version reads.
void checkFormat(const YamlMap& file);
/// Throws an `InputError` that names `place` unless the calibration gives every pixel a ray.
void checkCalibration(const nav::Camera& camera, const std::string& place);

CameraSection readCameraSection(const YamlMap& section);
nav::ImuModel readImuSection(const YamlMap& section);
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
