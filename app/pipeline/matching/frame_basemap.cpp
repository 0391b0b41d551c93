#include "app/pipeline/matching/frame_basemap.h"

#include <tbb/parallel_for.h>

#include "mosaic/basemap/registration.h"
#include "terrain/surface/fitted_surface.h"

namespace triptych::app {
namespace {

/// The surface onto which frames are projected for registration.
struct LayingGround {
  std::shared_ptr<const nav::Surface> surface;
  double height_share = 0;  ///< Its local height error, as a fraction of the flying height.
  double scale_sigma = 0;   ///< Relative sigma of the projected frames' scale, from its overall height error.
};

/// The landmarks share the poses' errors, so frames projected onto them keep their true shape however large the
/// filter's position error is. Once that error is small, the terrain model is the better surface.
std::optional<LayingGround> layingGround(const Job& job, const nav::WorldFrame& world, int frame, const nav::Pose& pose,
                                         std::span<const Vector3d> landmarks, const nav::GroundSigmas& uncertainty) {
  constexpr std::size_t kFewestLandmarks = 20;
  constexpr double kNearShare = 0.02;
  constexpr double kUnknownRelief = 0.1;
  const nav::Geodetic place = world.toGeodetic(pose.position);
  const std::optional<double> model = job.plan.terrain ? job.plan.terrain->heightAt(place) : std::nullopt;
  const double above_model = model ? place.height_m - *model : 0;
  const bool is_near = std::hypot(uncertainty.place_m, uncertainty.height_m) < kNearShare * above_model;
  if (!is_near && landmarks.size() >= kFewestLandmarks) {
    const double range = (landmarks[landmarks.size() / 2] - pose.position).norm();
    return LayingGround{std::make_shared<terrain::FittedSurface>(world, landmarks, range / 15), kNearShare,
                        uncertainty.scale};
  }
  if (above_model > 0 && std::isfinite(uncertainty.place_m)) {
    const auto level = std::make_shared<terrain::LevelGround>(*model);
    return LayingGround{std::make_shared<terrain::FilledGround>(job.plan.terrain, level), kNearShare,
                        uncertainty.height_m / above_model};
  }
  const std::optional<double> recorded = job.flight.frames[frame].telemetry.heightAboveGround();
  const double height = recorded ? *recorded
                        : job.flight.ground_height_m && !uncertainty.least_scale
                            ? place.height_m - *job.flight.ground_height_m
                        : job.flight.hasImu() ? 0
                                              : job.plan.settings.flying_height_m;
  if (height <= 0) return std::nullopt;
  return LayingGround{std::make_shared<terrain::LevelGround>(place.height_m - height), kUnknownRelief,
                      std::hypot(recorded ? 0 : uncertainty.height_m / height, kUnknownRelief)};
}

}  // namespace

FrameBasemap::FrameBasemap(const Job& job, CameraOfFrame camera_of, Progress& progress)
    : job_(job), camera_of_(std::move(camera_of)), progress_(progress) {}

nav::Registration FrameBasemap::locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                       std::span<const Vector3d> landmarks, const Vector3d& shift,
                                       const nav::GroundSigmas& uncertainty) const {
  job_.progress.throwIfCancelled();
  if (frames.empty()) return {.record = {.reason = "none of its frames is matched"}};
  const auto ground =
      layingGround(job_, world, frames.rbegin()->first, frames.rbegin()->second, landmarks, uncertainty);
  if (!ground) return {.record = {.reason = "the ground's height is unknown"}};
  std::vector<mosaic::GreyFrame> laid;
  for (const auto& [frame, pose] : frames) {
    std::vector<Vector3d> footprint = mosaic::footprintOf(world, *ground->surface, camera_of_(frame), pose);
    if (!footprint.empty())
      laid.push_back({{.file = job_.flight.frames[frame].file,
                       .camera = camera_of_(frame),
                       .world_from_camera = pose,
                       .footprint = std::move(footprint),
                       .number = frame}});
  }
  if (laid.empty()) return {.record = {.reason = "the camera does not look at the ground"}};
  tbb::parallel_for(std::size_t{0}, laid.size(), [&](std::size_t i) {
    job_.progress.throwIfCancelled();
    const mosaic::PlacedFrame& frame = laid[i].placed;
    laid[i].image = images_.get(
        frame.number, [&] { return mosaic::readImage(frame.file, mosaic::Colour::kGrey, mosaic::kRegisteredSide); });
  });
  nav::GroundSigmas sigmas = uncertainty;
  sigmas.scale = ground->scale_sigma;
  nav::Registration found =
      mosaic::registerOnMap(*job_.plan.basemap.map, world, *ground->surface, laid, shift.head<2>(), sigmas, progress_);
  found.height_sigma_m = ground->height_share * laid[0].placed.groundResolution() * laid[0].placed.camera.fx;
  return found;
}

}  // namespace triptych::app
