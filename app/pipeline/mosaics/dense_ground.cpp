#include "app/pipeline/mosaics/dense_ground.h"

#include <fmt/core.h>

#include "app/log/log.h"
#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

void noteNoDenseSurface(const LaidFrames& laid, const std::string& why) {
  logStep(phrase("Surface: it is not dense, as {}.", why));
  if (laid.run->plan().settings.surface == "dense")
    laid.run->job().findings.warn("no-dense-surface", phrase("There is no dense surface, as {}. The ground is {}.", why,
                                                             laid.ground.description));
}

/// There an error in height moves a pixel by more than itself, and roofs would be torn.
bool areAllOblique(std::span<const mosaic::PlacedFrame> frames) {
  constexpr double kSteepest = radians(50);  // From the vertical.
  return std::ranges::all_of(frames, [](const mosaic::PlacedFrame& frame) {
    return (frame.world_from_camera.rotation * Vector3d::UnitZ()).z() < std::cos(kSteepest);
  });
}

/// Against the tie points, which the matching has not used.
double sigmaOfSurface(const Solution& solution, const mosaic::DenseSurface& surface) {
  constexpr double kWithinOneSigma = 0.68;
  std::vector<Vector3d> points = solution.tie_points;
  // In strips, so that few of its tiles are needed at a time.
  std::ranges::sort(points, {}, [&](const Vector3d& point) {
    return std::pair(std::floor(point.x() / surface.spacing() / 512), point.y());
  });
  std::vector<double> residuals{surface.spacing()};
  for (const Vector3d& point : points) {
    const nav::Geodetic place = solution.world.toGeodetic(point);
    residuals.push_back(std::abs(place.height_m - surface.heightAt(place).value()));
  }
  return nav::quantile(std::move(residuals), kWithinOneSigma);
}

}  // namespace

std::shared_ptr<mosaic::DenseSurface> planDenseSurface(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints) {
  constexpr double kCoarsestOverModel = 0.5;  // m. Coarser cells show no house, and so add little to a terrain model.
  const Plan& plan = laid.run->plan();
  const std::string& wanted = plan.settings.surface;
  if (wanted == "smooth" || wanted == "terrain") return nullptr;
  const std::span<const mosaic::PlacedFrame> frames = mainFramesOf(laid);
  mosaic::StereoPlan stereo =
      mosaic::planStereo(laid.world(), *laid.ground.surface, frames, plan.mosaic.value().boundary);
  if (stereo.pairs.empty() || laid.run->results().solution.tie_points.empty()) {
    noteNoDenseSurface(laid, "no two matched frames see the ground from far enough apart");
  } else if (wanted.empty() && plan.terrain && stereo.cell_m > kCoarsestOverModel) {
    noteNoDenseSurface(laid, "the frames are too coarse to improve on the terrain model");
  } else if (wanted.empty() && areAllOblique(frames)) {
    noteNoDenseSurface(laid, "the frames look too far to the side");
  } else {
    logStep(
        phrase("Surface: {} measure it, in cells of {:.2g} m.", countOf(stereo.pairs.size(), "pair"), stereo.cell_m));
    return std::make_shared<mosaic::DenseSurface>(
        laid.world(), laid.ground.surface, std::vector(frames.begin(), frames.end()), std::move(stereo), checkpoints);
  }
  return nullptr;
}

bool layOnDenseSurface(LaidFrames& laid, const std::shared_ptr<mosaic::DenseSurface>& surface) {
  constexpr double kFewestCells = 5000;
  constexpr int kReliefCells = 360;
  const double measured_m2 = surface->finish(laid.run->job().progress);
  const double sigma_m = sigmaOfSurface(laid.run->results().solution, *surface);
  if (measured_m2 < kFewestCells * square(surface->spacing())) {
    noteNoDenseSurface(laid, "too little of the ground could be matched");
    return false;
  }
  // Where one frame alone sees the ground, the smooth one's error remains.
  laid.smooth_sigma_m = laid.ground.sigma_m;
  laid.ground = {surface,
                 fmt::format("a dense surface in cells of {}, measured over {:.2f} ha; elsewhere {}",
                             lengthText(surface->spacing()), measured_m2 / 1e4, laid.ground.description),
                 sigma_m, true};
  const Relief relief = reliefUnder(laid.world(), *surface, laid.frames, kReliefCells);
  std::vector<FlightRun*> runs = laid.sharers;
  runs.push_back(laid.run);
  for (FlightRun* run : runs) {
    Results& results = run->results();
    results.ground = laid.ground.description;
    results.solution.relief = relief;
    results.solution.relief.dense = surface;
    const nav::Pose from_first = results.solution.world.from(laid.world());
    for (Vector3d& point : results.solution.relief.points) point = from_first * point;
  }
  return true;
}

}  // namespace triptych::app
