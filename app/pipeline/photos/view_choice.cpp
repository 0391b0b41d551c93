#include "app/pipeline/photos/view_choice.h"

#include <fmt/core.h>

#include "app/import/photo_folder.h"
#include "nav/adjustment/tie_points.h"
#include "nav/adjustment/view_fit.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

double usualTilt(const nav::Block& block) {
  std::vector<double> tilts;
  for (const nav::View& view : block.views)
    tilts.push_back(std::acos(std::clamp((view.attitude_prior.world_from_camera * Vector3d::UnitZ()).z(), -1.0, 1.0)));
  return nav::median(std::move(tilts));
}

void take(const nav::ViewFit& fit, nav::Block& block) {
  for (nav::View& view : block.views) {
    const Vector3d right = view.attitude_prior.world_from_camera * Vector3d::UnitX();
    view.attitude_prior.world_from_camera =
        nav::expRotation({0, 0, std::atan2(-right.x(), right.y())}) * nav::panTiltRotation(0, fit.tilt);
    view.attitude_prior.sigma_tilt = Telemetry().sigma_tilt;
  }
  for (nav::Lens& lens : block.lenses) lens.camera = lens.prior = lens.prior.zoomed(fit.focal_factor);
}

bool isClearlyBetter(const nav::Block& block, const nav::Block& other) {
  constexpr double kMargin = 0.8;
  const auto missOf = [](const nav::Block& one) { return nav::reprojectionRms(one, one.points).value_or(1e9); };
  return missOf(block) < kMargin * missOf(other) &&
         static_cast<double>(block.points.size()) > kMargin * static_cast<double>(other.points.size());
}

}  // namespace

void reconstructInBestView(const Job& job, std::span<const nav::ViewPair> pairs,
                           const std::function<void(TelemetryBlock&)>& reconstruct, TelemetryBlock& scene) {
  constexpr double kGainOverGuess = 1.15;
  constexpr double kGainOverRecord = 2;
  constexpr double kGrossTilt = radians(25);
  const bool is_recorded = std::ranges::any_of(
      job.flight.frames, [](const Frame& frame) { return frame.telemetry.sigma_heading.has_value(); });
  const bool has_focal = std::ranges::any_of(
      scene.block.lenses, [](const nav::Lens& lens) { return lens.focal_sigma_share < kUnknownFocalSigma; });
  const nav::ViewFit fit = nav::fitView(scene.block, pairs, !has_focal && !is_recorded);
  const double given = usualTilt(scene.block);
  TelemetryBlock fitted = scene;
  reconstruct(scene);
  if (fit.gain < (is_recorded ? kGainOverRecord : kGainOverGuess) ||
      (is_recorded && std::abs(fit.tilt - given) < kGrossTilt))
    return;

  // The fit takes the ground as level and the camera as steady, so relief and banking can fool it.
  take(fit, fitted.block);
  reconstruct(fitted);
  if (isClearlyBetter(scene.block, fitted.block)) return;
  scene = std::move(fitted);
  if (is_recorded) {
    job.findings.warn("recorded-tilt-wrong",
                      phrase("The recorded angles have the camera {:.0f}° from straight down, and the images {:.0f}°. "
                             "The images decide. Check whether a pitch of 0 means down or ahead.",
                             degrees(given), degrees(fit.tilt)));
  } else {
    job.findings.assume(
        "tilt-found",
        phrase("The images show a camera about {:.0f}° from straight down, with a view about {:.2g}° wide.",
               degrees(fit.tilt), 2 * degrees(std::atan(scene.block.lenses[0].camera.halfWidth()))));
  }
}

}  // namespace triptych::app
