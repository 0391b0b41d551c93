#include "app/pipeline/photos/block_refining.h"

#include "app/pipeline/block_results.h"
#include "app/results/calibration_text.h"
#include "nav/adjustment/bundle_adjustment.h"
#include "nav/adjustment/tie_points.h"

namespace triptych::app {

bool holdOnGround(const Job& job, TelemetryBlock& scene, Solution& solution) {
  if (job.plan.ground_points.empty()) return false;
  const std::vector<int> counts = nav::pointsPerView(scene.block);
  const ViewOfFrame view_of = [&](int frame) { return counts[frame] > 0 ? std::optional(frame) : std::nullopt; };
  const nav::WorldFrame world =
      scene.world.isOnEarth() ? scene.world : nav::WorldFrame(job.plan.ground_points.front().place);
  job.progress.begin("Holding the frames on the control", 1);
  std::vector<nav::GroundPointFit> fits =
      nav::holdOnControl(scene.block, groundPointsOf(job, world, view_of), !scene.scale_height, job.progress);
  const auto holding = std::ranges::count(fits, nav::GroundPointFit::Use::kControl, &nav::GroundPointFit::use);
  if (holding > 0) scene.world = world;
  if (holding > 0 && holding < 3 && scene.scale_height)
    job.findings.warn("too-little-control",
                      phrase("With no positions, three control points are needed. {} of the result is a guess.",
                             std::string(holding == 1 ? "The size, north and level" : "The level")));
  for (nav::GroundPointFit& fit : scene.world.isOnEarth() ? std::span<nav::GroundPointFit>() : fits)
    fit = {fit.use, fit.wrong_marks};
  solution.refinement.control = controlResultsOf(job, world, fits, view_of);
  return holding > 0;
}

// Times are often in whole seconds, so a speed is taken over several frames of a straight run. In a turn it is unknown.
void setMotions(const Flight& flight, nav::Block& block) {
  constexpr int kReach = 3;
  constexpr double kStraight = 0.95;  // The cosine of the most that it may turn.
  const auto count = static_cast<int>(block.views.size());
  const auto at = [&](int view) -> const Vector3d& { return block.views[view].world_from_camera.position; };
  const auto runsOn = [&](int view) {
    return view > 0 && view + 1 < count &&
           (at(view) - at(view - 1)).normalized().dot((at(view + 1) - at(view)).normalized()) > kStraight;
  };
  for (int view = 0; view < count; ++view) {
    int first = view - (runsOn(view) || runsOn(view - 1) ? 1 : 0);
    int last = view + (runsOn(view) || (first == view && runsOn(view + 1)) ? 1 : 0);
    while (first < view && first > view - kReach && runsOn(first)) --first;
    while (last > view && last < view + kReach && runsOn(last)) ++last;
    const double seconds = flight.frames[last].t - flight.frames[first].t;
    if (seconds > 0)
      block.views[view].motion.shift =
          block.views[view].world_from_camera.rotation.conjugate() * (at(last) - at(first)) / seconds;
  }
}

void calibrateBlock(const Job& job, nav::Block& block, Refinement& refinement) {
  constexpr double kWorthwhile = 0.97;  // Of the residuals. The speeds are rough, so a slight gain shows nothing.
  if (!nav::reprojectionRms(block, block.points)) return;
  job.progress.begin("Calibrating", 1);
  nav::Block rolling = block;
  if (job.plan.calibrates && job.plan.doubts_lenses) {
    setMotions(job.flight, rolling);
    for (nav::Lens& lens : rolling.lenses) {
      lens.freedom.tested = {nav::CalibrationPart::kReadout};
      if (lens.focal_sigma_share == 0 && !job.flight.zooms())
        lens.freedom.tested.insert(nav::CalibrationPart::kDistortion);
    }
  }
  refinement.calibration = nav::calibrateLenses(rolling, job.progress);
  if (nav::reprojectionRms(rolling, rolling.points) < kWorthwhile * nav::reprojectionRms(block, block.points).value()) {
    block = std::move(rolling);
  } else if (!std::ranges::all_of(rolling.lenses, [](const nav::Lens& lens) { return lens.freedom.refined.empty(); })) {
    refinement.calibration = nav::calibrateLenses(block, job.progress);
  }
  refinement.calibration_file = toCalibrationFile(job.flight, block.lenses, {}, refinement.calibration);
}

}  // namespace triptych::app
