#include "app/pipeline/photos/view_choice.h"

#include <fmt/core.h>

#include "app/import/photo_folder.h"
#include "nav/adjustment/view_fit.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

void chooseView(const Job& job, std::span<const nav::ViewPair> pairs, nav::Block& block) {
  constexpr double kGainOverGuess = 1.15;
  constexpr double kGainOverRecord = 2;
  constexpr double kGrossTilt = radians(25);
  const std::vector<Frame>& frames = job.flight.frames;
  const bool is_recorded =
      std::ranges::any_of(frames, [](const Frame& frame) { return frame.telemetry.sigma_heading.has_value(); });
  const bool has_focal = std::ranges::any_of(
      block.lenses, [](const nav::Lens& lens) { return lens.focal_sigma_share < kUnknownFocalSigma; });
  const nav::ViewFit fit = nav::fitView(block, pairs, !has_focal && !is_recorded);
  std::vector<double> tilts;
  for (const nav::View& view : block.views)
    tilts.push_back(std::acos(std::clamp((view.attitude_prior.world_from_camera * Vector3d::UnitZ()).z(), -1.0, 1.0)));
  const double given = nav::median(std::move(tilts));
  if (fit.gain < (is_recorded ? kGainOverRecord : kGainOverGuess) ||
      (is_recorded && std::abs(fit.tilt - given) < kGrossTilt))
    return;

  for (nav::View& view : block.views) {
    const Vector3d right = view.attitude_prior.world_from_camera * Vector3d::UnitX();
    view.attitude_prior.world_from_camera =
        nav::expRotation({0, 0, std::atan2(-right.x(), right.y())}) * nav::panTiltRotation(0, fit.tilt);
    view.attitude_prior.sigma_tilt = Telemetry().sigma_tilt;
  }
  for (nav::Lens& lens : block.lenses) lens.camera = lens.prior = lens.prior.zoomed(fit.focal_factor);
  if (is_recorded) {
    job.findings.warn(
        fmt::format("The recorded angles have the camera {:.0f}° from straight down, and the images {:.0f}°. The "
                    "images decide. Check whether a pitch of 0 means down or ahead.",
                    degrees(given), degrees(fit.tilt)));
  } else {
    job.findings.assume(
        fmt::format("The images show a camera about {:.0f}° from straight down, with a view about {:.2g}° wide.",
                    degrees(fit.tilt), 2 * degrees(std::atan(block.lenses[0].camera.halfWidth()))));
  }
}

}  // namespace triptych::app
