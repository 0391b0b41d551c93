#pragma once

#include "nav/filter/trajectory.h"
#include "nav/graph/factor_graph.h"

/// The one schedule by which every factor graph is solved: `solveAfresh`, `diagnose`, and then `solve`. Each throws
/// `Cancelled`, or `NotSolved` with a reason.
namespace triptych::nav {

struct SolvedCamera {
  Pose world_from_camera;
  Matrix6d covariance;
  Shutter motion;  ///< In one second.
};

struct SmoothedTrack {
  Trajectory trajectory;
  std::vector<SolvedCamera> cameras;  ///< One for each exposure.
};

struct Solved {
  std::vector<SmoothedTrack> tracks;  ///< One for each chain.
  std::vector<SolvedCamera> views;    ///< Of a graph with no chains.
  std::vector<CalibrationEstimate> calibration;
  std::vector<GroundPointFit> ground_points;
  std::optional<double> halves_apart_m;  ///< See `halvesApart`. Only for a graph with no chains.
};

constexpr std::size_t kDiagnosisSteps = 2;
constexpr std::size_t kSolutionSteps = 4;

/// Triangulates the tracks from the poses as they are, and solves the graph roughly.
void solveAfresh(FactorGraph& graph, const Progress& progress);

/// One solution of the graph as it stands, after a move that was too large for `solve` to begin from.
void adjust(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress);

/// Takes the readings and loop closures that the rest contradicts out of a roughly solved graph, and refines what is
/// wrong with the calibration that a filter ran on. Advances `progress` by `kDiagnosisSteps`.
void diagnose(FactorGraph& graph, Progress& progress);

/// Drops outliers, learns the sensors' noises, tests the calibration, takes in the ground control, and solves the graph
/// to the end. It frees the graph's tracks. `times` are those of each chain's rows. Advances `progress` by
/// `kSolutionSteps`.
Solved solve(FactorGraph& graph, const std::vector<std::vector<double>>& times, Progress& progress);

}  // namespace triptych::nav
