#include "app/pipeline/graph/graph_results.h"

#include "app/pipeline/graph/ground_points.h"
#include "app/results/calibration_text.h"
#include "nav/aids/cooperative/cooperation.h"
#include "nav/aids/gnss/gnss_factors.h"
#include "nav/aids/loop/loop_factors.h"
#include "nav/graph/tie_points.h"
#include "nav/sensors/narrow_view.h"

namespace triptych::app {
namespace {

/// A frame between keyframes has a gimbal error of its own, which only the filter has seen.
void turnAsFiltered(const GraphPart& part, Solution& solution) {
  const Flight& flight = part.job().flight;
  std::vector<Quaterniond> corrections(flight.mounts.size(), Quaterniond::Identity());
  for (const int frame : part.frames) {
    const int mount = flight.mountOf(frame);
    Quaterniond& rotation = solution.frames[frame].world_from_camera.value().rotation;
    const Quaterniond filtered = part.solution().frames[frame].world_from_camera.value().rotation;
    if (part.viewOf(frame)) {
      corrections[mount] = rotation * filtered.conjugate();
    } else if (solution.frames[frame].status == FrameStatus::kMatched && flight.mounts[mount].gimbal_sigma > 0) {
      rotation = corrections[mount] * filtered;
    }
  }
}

constexpr double kEncoderOffsetSigma = radians(0.1);

/// A moving gimbal's encoders have offsets. A narrow view cannot tell those from a shift of the ground, unless a map or
/// control holds it, so they are consider parameters: they are in the covariance, though they are not estimated.
bool hasUnseenGimbalOffset(const GraphPart& part, int frame) {
  const Flight& flight = part.job().flight;
  return nav::isNarrowView(flight.cameraOf(frame)) && flight.scan && part.job().plan.ground_points.empty() &&
         part.handover().basemap_ties.empty();
}

void takeFrames(const GraphPart& part, const nav::FactorGraph& graph, std::span<const nav::SolvedCamera> cameras,
                Solution& solution) {
  const int fewest_points = part.chain ? 6 : 1;  // The schedule leaves a view with no IMU enough points, or none.
  const nav::Pose from_graph = part.from(graph.world);
  const MatrixXd turn = nav::turnOfErrors(from_graph, 1);
  const std::vector<int> counts = nav::pointsPerView(graph.block);
  const std::vector<double> residuals = nav::rmsPerView(graph.block);
  solution.refinement.residuals_px.resize(solution.frames.size());
  for (std::size_t i = 0; i < part.frames.size(); ++i) {
    const int number = part.frames[i];
    const nav::Lens& lens = graph.block.lenses[part.first_lens + part.job().flight.frames[number].lens];
    FrameResult& frame = solution.frames[number];
    frame.camera = lens.camera;
    frame.world_from_camera = from_graph * cameras[i].world_from_camera;
    frame.covariance = turn * cameras[i].covariance * turn.transpose();
    if (part.chain && hasUnseenGimbalOffset(part, number))
      frame.covariance.diagonal().segment<3>(nav::kAttitude).array() += square(kEncoderOffsetSigma);
    frame.shutter = part.chain ? cameras[i].motion.scaled(lens.readout_s) : graph.block.shutterOf(number);
    const std::optional<int> view = part.viewOf(number);
    if (!view || counts[*view] < fewest_points) continue;
    frame.status = FrameStatus::kMatched;
    frame.tie_points = counts[*view];
    solution.refinement.residuals_px[number] = residuals[*view];
  }
  if (part.chain && !part.views.empty()) turnAsFiltered(part, solution);
}

void takePoints(const GraphPart& part, const nav::FactorGraph& graph, Solution& solution) {
  std::vector<nav::TiePoint> own;
  for (const nav::TiePoint& point : graph.block.points) {
    if (part.owns(graph.block.views[point.seen.back().view]) && point.seen.size() >= 2) own.push_back(point);
  }
  const nav::Pose from_graph = part.from(graph.world);
  solution.tie_points.clear();
  for (const nav::TiePoint& point : own) {
    // One that no parallax ranges shows the ground only where a prior gives its height.
    if (point.guessed_range == 0 || graph.block.views[point.seen.front().view].height_prior)
      solution.tie_points.push_back(from_graph * point.position);
  }
  solution.reprojection_rms_px = nav::reprojectionRms(graph.block, own);
}

void takeCalibration(const GraphPart& part, const nav::FactorGraph& graph, const nav::Solved& solved,
                     Solution& solution) {
  const Flight& flight = part.job().flight;
  Refinement& refinement = solution.refinement;
  for (nav::CalibrationEstimate estimate : solved.calibration) {
    const bool is_of_lens = estimate.part < nav::CalibrationPart::kBoresight;
    estimate.owner -= is_of_lens ? part.first_lens : part.first_mount;
    if (estimate.owner >= 0 && estimate.owner < (is_of_lens ? std::ssize(flight.lenses) : std::ssize(flight.mounts)))
      refinement.calibration.push_back(estimate);
  }
  if (part.chain ? part.views.empty() : !solution.reprojection_rms_px) return;
  std::vector<nav::MountCorrection> corrections;
  for (std::size_t i = 0; part.chain && i < flight.mounts.size(); ++i)
    corrections.push_back(graph.mounts[part.first_mount + i].correction);
  refinement.calibration_file =
      toCalibrationFile(flight, std::span(graph.block.lenses).subspan(part.first_lens, flight.lenses.size()),
                        corrections, refinement.calibration);
}

void takeFaults(const GraphPart& part, const nav::FactorGraph& graph, Refinement& refinement) {
  for (const nav::PositionFactors* positions : graph.aidsOf<nav::PositionFactors>()) {
    if (positions->chain() == part.chain)
      std::ranges::copy(positions->faults, std::back_inserter(refinement.gnss_faults));
  }
  std::ranges::sort(refinement.gnss_faults, {}, &nav::GnssFault::from_t);
  for (const auto& [closure, name] : part.closure_names) {
    if (graph.aidsOf<nav::LoopFactors>().at(0)->closures()[closure].contradicted_by_m)
      refinement.dropped_loops.push_back(name);
  }
}

/// With no IMU, there is a row for each frame.
nav::Trajectory trackOfFrames(const Flight& flight, const Solution& solution) {
  nav::Trajectory track;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const FrameResult& frame = solution.frames[i];
    track.push_back(nav::report(solution.world, frame.t,
                                frame.world_from_camera.value() * flight.bodyFromCamera(i).inverse(),
                                frame.covariance));
  }
  return track;
}

}  // namespace

void takeSolved(const GraphPart& part, const nav::FactorGraph& graph, const nav::Solved& solved) {
  Solution& solution = part.run->results().solution;
  Refinement& refinement = solution.refinement;
  takeFrames(part, graph, part.chain ? solved.tracks[*part.chain].cameras : solved.views, solution);
  if (part.chain) {
    refinement.method = Refinement::Method::kSmoother;
    refinement.keyframes = static_cast<int>(part.views.size());
    solution.best = solved.tracks[*part.chain].trajectory;
  } else {
    refinement.method = Refinement::Method::kAdjustment;
    refinement.halves_apart_m = solved.halves_apart_m;
    solution.world = graph.world;
    solution.best = trackOfFrames(part.job().flight, solution);
  }
  takePoints(part, graph, solution);
  takeCalibration(part, graph, solved, solution);
  takeFaults(part, graph, refinement);
  refinement.control = controlResultsOf(
      part.job(), graph.world, std::span(solved.ground_points).subspan(part.first_ground_point), part.viewFinder());
}

}  // namespace triptych::app
