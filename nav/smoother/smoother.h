#pragma once

#include "nav/adjustment/not_solved.h"
#include "nav/filter/trajectory.h"
#include "nav/smoother/survey.h"

/// Solves a survey as a whole, from a filter's result. Both steps throw `Cancelled`, or `NotSolved` with a
/// reason if the survey cannot be solved.
namespace triptych::nav {

struct SmoothedCamera {
  Pose world_from_camera;
  Matrix6d covariance;
  Shutter motion;  ///< In one second.
};

struct SmoothedTrack {
  Trajectory trajectory;
  std::vector<SmoothedCamera> cameras;  ///< One for each exposure.
};

struct Smoothed {
  std::vector<SmoothedTrack> tracks;  ///< One for each chain.
  std::vector<CalibrationEstimate> calibration;
  std::vector<GroundPointFit> ground_points;
};

constexpr std::size_t kDiagnosisSteps = 3;
constexpr std::size_t kSmoothingSteps = 4;

/// Solves it roughly, takes out the fixes and closures that the rest contradicts, and refines the parts of the
/// calibration that are wrong. Advances `progress` by `kDiagnosisSteps`.
void diagnose(Survey& survey, Progress& progress);

/// After that: learns the sensors' noises, takes in the ground control, and solves it to the end. `times` are those of
/// each chain's rows. Advances `progress` by `kSmoothingSteps`.
Smoothed smooth(Survey& survey, const std::vector<std::vector<double>>& times, Progress& progress);

}  // namespace triptych::nav
