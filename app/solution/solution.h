#pragma once

#include <filesystem>

#include "app/flight/flight_clock.h"
#include "app/solution/refinement.h"
#include "mosaic/image/image_file.h"
#include "mosaic/temporary/temporary_mosaic.h"
#include "nav/aids/cooperative/cooperation.h"
#include "nav/aids/registry.h"
#include "nav/filter/trajectory.h"
#include "nav/filter/update_record.h"
#include "nav/sensors/camera.h"
#include "terrain/surface/height_field.h"

namespace triptych::app {

enum class FrameStatus { kMatched, kNavigationOnly, kRejected };

/// As `cameras.csv` has it.
inline const char* nameOf(FrameStatus status) {
  return std::array{"matched", "navigation-only", "rejected"}.at(static_cast<std::size_t>(status));
}

struct FrameResult {
  std::string name;
  std::filesystem::path file;
  double t = 0;
  nav::Camera camera;
  FrameStatus status = FrameStatus::kNavigationOnly;
  std::string note;  ///< Why it was rejected.
  std::optional<nav::Pose> world_from_camera;
  Matrix6d covariance = Matrix6d::Zero();
  int tie_points = 0;
  std::vector<Vector3d> footprint;
  nav::Shutter shutter;
  mosaic::Samples samples = mosaic::Samples::kPicture;  ///< For the mosaic, and not stored.

  /// The frame must have a pose.
  [[nodiscard]] nav::PosedCamera posed() const { return {camera, world_from_camera.value(), shutter}; }
};

struct PairResult {
  int first = 0;
  int second = 0;
  int inliers = 0;
  std::string key;  ///< The key of its matches in the frame repository.
};

/// The ground on a coarse grid, row by row, for display.
struct Relief {
  int columns = 0;
  std::vector<Vector3d> points;
  /// The dense surface, if the mosaic was drawn on one. It is stored as a file of its own.
  std::shared_ptr<const terrain::HeightField> dense;
};

/// What a run has estimated. Poses and points are in `world`.
struct Solution {
  nav::WorldFrame world;
  nav::Trajectory best;
  nav::Trajectory filtered;  ///< This and the next are empty without an IMU.
  nav::Trajectory inertial;  ///< Dead reckoning from the same start, with no aids.
  std::vector<nav::UpdateRecord> updates;
  std::vector<FrameResult> frames;
  std::vector<PairResult> pairs;
  std::vector<Vector3d> tie_points;
  std::optional<double> reprojection_rms_px;
  Relief relief;
  std::vector<mosaic::TemporaryMosaic> temporary_mosaics;  ///< In order of time.
  std::optional<nav::Traffic> traffic;                     ///< If it flew among other vehicles.
  Refinement refinement;
  FlightClock clock;

  [[nodiscard]] std::size_t count(FrameStatus status) const {
    return std::ranges::count(frames, status, &FrameResult::status);
  }
};

/// The solution must outlive the result.
inline std::function<mosaic::FrameSource(int)> sourcesIn(const Solution& solution) {
  return [&solution](int frame) {
    return mosaic::FrameSource{solution.frames[frame].file, solution.frames[frame].camera};
  };
}

}  // namespace triptych::app
