#include "app/pipeline/photos/photo_run.h"

#include <fmt/core.h>

#include "app/pipeline/block_results.h"
#include "app/pipeline/photos/block_matching.h"
#include "app/pipeline/photos/block_placing.h"
#include "app/pipeline/photos/block_refining.h"
#include "app/pipeline/photos/tag_review.h"
#include "app/pipeline/triplets/triplet_checks.h"
#include "app/settings/options.h"
#include "nav/adjustment/bundle_adjustment.h"
#include "nav/adjustment/reconstruction.h"
#include "nav/adjustment/tie_points.h"

namespace triptych::app {
namespace {

/// Each frame's part in the adjustment, in the form of the filter's records.
std::vector<nav::UpdateRecord> recordsOf(const Job& job, const nav::Block& block, std::span<const int> usable) {
  std::vector<std::set<int>> partners(block.views.size());
  const std::vector<double> residuals = residualsOf(block);
  for (const nav::TiePoint& point : block.points) {
    for (const nav::ImagePoint& seen : point.seen) {
      for (const nav::ImagePoint& other : point.seen) partners[seen.view].insert(other.view);
    }
  }
  const std::vector<int> counts = nav::pointsPerView(block);
  std::vector<nav::UpdateRecord> records;
  for (const int view : usable) {
    partners[view].insert(view);
    nav::UpdateRecord& record = records.emplace_back(nav::UpdateRecord{job.flight.frames[view].t,
                                                                       nav::UpdateKind::kSequential,
                                                                       {partners[view].begin(), partners[view].end()},
                                                                       counts[view],
                                                                       counts[view] > 0});
    if (record.accepted) {
      record.residual_px = residuals[view];
    } else {
      record.reason = fmt::format("fewer than {} points fit with other frames", nav::kFewestPointsPerView);
    }
  }
  return records;
}

void takeTiePoints(const nav::Block& block, Solution& solution) {
  for (const nav::TiePoint& point : block.points) {
    if (point.seen.size() >= 2) solution.tie_points.push_back(point.position);  // Others are patches of the basemap.
  }
  solution.reprojection_rms_px = nav::reprojectionRms(block, block.points);
  solution.refinement.residuals_px = residualsOf(block);
}

void takeViews(const Job& job, const nav::Block& block, const Vector3d& shared, Solution& solution) {
  const std::vector<Matrix6d> covariances = nav::poseCovariances(block, job.progress);
  const std::vector<int> counts = nav::pointsPerView(block);
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    const nav::View& view = block.views[i];
    FrameResult& frame = solution.frames[i];
    frame.camera = block.lenses[view.lens].camera;
    frame.world_from_camera = view.world_from_camera;
    frame.shutter = block.shutterOf(static_cast<int>(i));
    frame.covariance = covariances[i];
    frame.covariance.diagonal().segment<3>(nav::kPosition) += shared.cwiseAbs2();
    frame.tie_points = counts[i];
    if (counts[i] > 0) {
      frame.status = FrameStatus::kMatched;
    } else if (!view.position_prior.is_measured && frame.status != FrameStatus::kRejected) {
      frame.status = FrameStatus::kRejected;
      frame.note = "it has no position, and matches no other frame";
    }
    const nav::Pose body_from_camera{job.flight.frames[i].body_from_camera, job.flight.lever_arm};
    solution.best.push_back(
        nav::report(solution.world, frame.t, view.world_from_camera * body_from_camera.inverse(), frame.covariance));
  }
}

std::vector<int> usableFrames(const Job& job, const Solution& solution) {
  std::vector<int> usable;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    if (solution.frames[i].status != FrameStatus::kRejected && !job.plan.edits.image_updates_off.sequential.contains(i))
      usable.push_back(i);
  }
  return usable;
}

void adjustOnImages(const Job& job, std::span<const int> usable, TelemetryBlock& scene, Solution& solution) {
  const BlockMatches matches = matchAndAdjust(job, usable, usableTriplets(job, solution), scene);
  solution.pairs = matches.pairs;
  for (const BlockLoop& loop : matches.loops) {
    solution.updates.push_back(loop.record);
    if (loop.is_named) noteTriplet(job, loop.record, {});
  }
  if (!job.plan.followsFrames()) return;
  std::ranges::move(recordsOf(job, scene.block, usable), std::back_inserter(solution.updates));
  reportWrongTags(job, scene.block);
}

}  // namespace

Solution solveWithoutImu(const Job& job, std::vector<FrameResult> frames) {
  TelemetryBlock scene = blockFromTelemetry(job.flight, job.plan);
  Solution solution{.frames = std::move(frames)};
  const std::vector<int> usable = usableFrames(job, solution);
  if (job.plan.usesImages()) adjustOnImages(job, usable, scene, solution);
  if (std::ranges::any_of(scene.block.lenses, [](const nav::Lens& lens) { return lens.readout_s != 0; })) {
    setMotions(job.flight, scene.block);
    nav::adjust(scene.block, {}, job.progress);
  }
  // Control is far better than any map, and the block's covariance then holds all its errors.
  const Vector3d shared_sigma =
      holdOnGround(job, scene, solution) ? Vector3d::Zero() : placeOnMaps(job, usable, scene, solution);
  calibrateBlock(job, scene.block, solution.refinement);
  solution.refinement.method = Refinement::Method::kAdjustment;
  solution.world = scene.world;
  takeTiePoints(scene.block, solution);
  takeViews(job, scene.block, shared_sigma, solution);
  return solution;
}

}  // namespace triptych::app
