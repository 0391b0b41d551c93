#include "app/pipeline/inertial/start_choice.h"

#include <fmt/core.h>

#include "app/settings/options.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// An IMU cannot tell rest from steady flight, but the view can: at rest, the first and last frames are alike.
bool framesShowMotion(const Job& job, const std::vector<FrameResult>& frames, double until) {
  constexpr double kStillShare = 0.01;  // Of the image's diagonal.
  std::vector<int> resting;
  for (int i = 0; i < std::ssize(frames) && frames[i].t <= until; ++i) {
    if (frames[i].status == FrameStatus::kRejected) continue;
    const auto turn = [&] {
      return job.flight.frames[i].body_from_camera.angularDistance(job.flight.frames[resting[0]].body_from_camera);
    };
    if (resting.empty() || turn() * frames[i].camera.fx < kStillShare * frames[i].camera.diagonal() / 2)
      resting.push_back(i);
  }
  if (resting.size() < 2) return false;
  const nav::Camera& camera = frames[resting[0]].camera;
  // Frames far apart in steady flight share nothing, which would prove nothing; so try ever nearer ones.
  for (std::size_t other = resting.size() - 1; other > 0; other /= 2) {
    std::vector<double> shifts;
    for (const mosaic::Match& match : job.library.match(resting[0], resting[other], {camera, camera}).matches) {
      if (match.is_inlier != 0) shifts.push_back((match.second.pixel() - match.first.pixel()).norm());
    }
    if (!shifts.empty()) return nav::median(shifts) > kStillShare * camera.diagonal();
  }
  return false;
}

std::vector<nav::GnssFix> usableFixes(const Flight& flight, const Plan& plan) {
  std::vector<nav::GnssFix> fixes = flight.fixes;
  std::erase_if(fixes, [&](const nav::GnssFix& fix) {
    return plan.isDenied(fix.t) || fix.t < flight.startTime() || fix.t > flight.endTime();
  });
  return fixes;
}

nav::Start startFromFixes(const Flight& flight, Findings& findings, std::span<const nav::GnssFix> fixes,
                          std::vector<nav::RestSpell> rest) {
  nav::Start start = nav::startFromGnss(flight.imu_samples, flight.imu, fixes, std::move(rest));
  findings.assume("starts-at-first-fix", phrase("No initial state is given, so the flight starts {} at its first fix, "
                                                "and the first minute of travel suggests its heading.",
                                                start.rest.empty() ? "in motion" : "at rest"));
  if (const double lost = start.state.t - flight.startTime(); lost > 2)
    findings.warn("start-not-solved", phrase("The first {:.0f} s come before any fix, and are not solved.", lost));
  return start;
}

}  // namespace

std::vector<nav::RestSpell> restToConfirm(const Flight& flight) {
  return flight.initial ? std::vector<nav::RestSpell>() : nav::findInitialRest(flight.imu_samples, flight.imu);
}

StartChoice chooseStart(const Flight& flight, const Plan& plan, Findings& findings,
                        const std::function<bool(double until)>& view_moves) {
  const std::vector<nav::GnssFix> fixes = usableFixes(flight, plan);
  const auto applied = [&](std::ptrdiff_t first) {
    return plan.uses(Aid::kGnss) ? std::vector(fixes.begin() + first, fixes.end()) : std::vector<nav::GnssFix>();
  };
  if (flight.initial) return {nav::startFromState(*flight.initial, flight.imu), applied(0)};

  std::vector<nav::RestSpell> rest = restToConfirm(flight);
  if (!rest.empty() && (nav::fixesShowMotion(fixes, rest) || view_moves(rest.back().end_t))) rest.clear();
  if (fixes.size() >= 2) return {startFromFixes(flight, findings, fixes, std::move(rest)), applied(1)};
  // Withheld fixes still show that the flight was moving, and a refusal estimates nothing from them.
  if (rest.empty() || nav::fixesShowMotion(flight.fixes, rest)) {
    throw InputError("starts-in-motion", flight.source.string(),
                     "the flight starts in motion, with no initial state and no GNSS to start from",
                     flight.fixes.size() < 2
                         ? "Add an initial section to flight.yaml, or a gnss.csv, or record from rest"
                         : "Let --deny-gnss begin later, or add an initial section to flight.yaml");
  }
  findings.assume("starts-at-rest",
                  phrase("The flight starts at rest, for {:.1f} s.", rest.back().end_t - flight.startTime()));
  return {nav::startAtRest(flight.imu_samples, flight.imu, std::move(rest))};
}

StartChoice chooseStart(const Job& job, const std::vector<FrameResult>& frames) {
  return chooseStart(job.flight, job.plan, job.findings,
                     [&](double until) { return framesShowMotion(job, frames, until); });
}

}  // namespace triptych::app
