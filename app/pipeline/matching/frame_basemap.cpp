#include "app/pipeline/matching/frame_basemap.h"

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
std::optional<LayingGround> layingGround(const Job& job, const nav::WorldFrame& world, const nav::Pose& pose,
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
  if (above_model > 0) {
    const auto level = std::make_shared<terrain::LevelGround>(*model);
    return LayingGround{std::make_shared<terrain::FilledGround>(job.plan.terrain, level), kNearShare,
                        uncertainty.height_m / above_model};
  }
  const double height = place.height_m - job.flight.ground_height_m.value_or(place.height_m);
  if (height <= 0) return std::nullopt;
  return LayingGround{std::make_shared<terrain::LevelGround>(*job.flight.ground_height_m), kUnknownRelief,
                      std::hypot(uncertainty.height_m / height, kUnknownRelief)};
}

}  // namespace

FrameBasemap::FrameBasemap(const Job& job, CameraOfFrame camera_of, const nav::Geodetic& place)
    : job_(job), camera_of_(std::move(camera_of)), pixel_m_(job.plan.basemap->pixelSizeAt(place)) {}

double FrameBasemap::shiftSigma() const {
  constexpr double kDefaultSigma = 2;  // m
  return job_.plan.basemap_sigma_m.value_or(std::max(pixel_m_ / 2, kDefaultSigma));
}

nav::Registration FrameBasemap::locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                       std::span<const Vector3d> landmarks, const Vector3d& shift,
                                       const nav::GroundSigmas& uncertainty) const {
  job_.progress.throwIfCancelled();
  if (frames.empty()) return {.record = {.reason = "none of its frames is matched"}};
  const auto ground = layingGround(job_, world, frames.rbegin()->second, landmarks, uncertainty);
  if (!ground) return {.record = {.reason = "the ground's height is unknown"}};
  std::vector<int> numbers;
  std::vector<mosaic::PlacedFrame> placed;
  for (const auto& [frame, pose] : frames) {
    std::vector<Vector3d> footprint = mosaic::footprintOf(world, *ground->surface, camera_of_(frame), pose);
    if (footprint.empty()) continue;
    numbers.push_back(frame);
    placed.push_back({job_.flight.frames[frame].file, camera_of_(frame), pose, std::move(footprint)});
  }
  if (placed.empty()) return {.record = {.reason = "the camera does not look at the ground"}};
  nav::Registration found = mosaic::registerOnMap(*job_.plan.basemap, world, *ground->surface, placed, shift.head<2>(),
                                                  {uncertainty.place_m, uncertainty.heading, ground->scale_sigma});
  found.height_sigma_m = ground->height_share * placed[0].groundResolution() * placed[0].camera.fx;
  for (nav::MapMatch& match : found.matches) match.seen.frame = numbers[match.seen.frame];
  return found;
}

}  // namespace triptych::app
