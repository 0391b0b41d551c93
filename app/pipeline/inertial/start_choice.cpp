#include "app/pipeline/inertial/start_choice.h"

#include <fmt/core.h>

#include "app/pipeline/inertial/camera_on_imu.h"
#include "app/settings/options.h"
#include "nav/geometry/statistics.h"
#include "nav/init/visual_inertial_start.h"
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
    if (!resting.empty() && job.flight.frames[i].lens != job.flight.frames[resting[0]].lens) continue;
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

InputError noStart(const Flight& flight, const Plan& plan, const char* more) {
  const bool has_map = plan.uses(Aid::kBasemap);
  return {"starts-in-motion", flight.source.string(),
          phrase("the flight starts in motion, with no initial state and no GNSS to start from{}{}",
                 has_map ? ", and its start is not found on the basemap" : "", more),
          flight.fixes.size() >= 2 ? "Let --deny-gnss begin later, or add an initial section to flight.yaml"
          : has_map                ? "Add an initial section to flight.yaml or a gnss.csv, or record from rest"
                    : "Add an initial section to flight.yaml or a gnss.csv, give --basemap, or record from rest"};
}

nav::Start startFromFixes(const Flight& flight, Findings& findings, std::span<const nav::GnssFix> fixes,
                          const std::vector<nav::RestSpell>& rest) {
  nav::Start start = nav::startFromGnss(flight.imu_samples, flight.imu, fixes, rest);
  findings.assume("starts-at-first-fix", phrase("No initial state is given, so the flight starts {} at its first fix, "
                                                "and the first minute of travel suggests its heading.",
                                                rest.empty() ? "in motion" : "at rest"));
  if (const double lost = start.state.t - flight.startTime(); lost > 2)
    findings.warn("start-not-solved", phrase("The first {:.0f} s come before any fix, and are not solved.", lost));
  return start;
}

nav::Start startFromFrames(const Job& job, const std::vector<FrameResult>& frames) {
  const Flight& flight = job.flight;
  for (int lens = 0; job.plan.followsFrames() && lens < std::ssize(flight.lenses); ++lens) {
    const std::optional<nav::Start> start = nav::startFromImages(cameraOnImu(job, frames, lens), job.progress);
    if (!start) continue;
    job.findings.assume("starts-from-images",
                        "The flight starts in motion, with no initial state and no GNSS. The frames and the IMU give "
                        "its speed and its attitude.");
    if (const double lost = start->state.t - flight.startTime(); lost > 2)
      job.findings.warn("start-not-solved",
                        phrase("The first {:.0f} s show too little to start from, and are not solved.", lost));
    return *start;
  }
  throw noStart(
      flight, job.plan,
      job.plan.followsFrames()
          ? ". Its frames would give a start, but its velocity changes too little for the IMU to show their scale"
          : "");
}

nav::InitialState movedToStart(nav::InitialState initial, const Plan& plan) {
  if (!plan.start) return initial;
  initial.position = {plan.start->lat_deg, plan.start->lon_deg, initial.position.height_m};
  initial.sigma_height = std::exchange(initial.sigma_position, plan.startSigma());
  return initial;
}

/// A start from rest or from the images shows no north, and one from a fix keeps its height.
void putAtStart(const Flight& flight, const Plan& plan, Findings& findings, nav::Start& start) {
  constexpr double kUnknownHeading = 1;  // rad
  // With nothing to show north, so wide a sigma would only spoil the filter's linearisation.
  if (!start.world.isOnEarth() && !plan.uses(Aid::kBasemap) && !plan.uses(Aid::kTerrain) && plan.edits.pins.empty()) {
    findings.warn("option-has-no-effect",
                  "--start has no effect, as nothing shows where north is. Give --basemap too, or an initial section "
                  "in flight.yaml.");
    return;
  }
  nav::Geodetic place = *plan.start;
  place.height_m = start.world.origin().height_m;
  start.covariance.diagonal().segment<2>(nav::kPosition).array() += square(plan.startSigma());
  if (!start.world.isOnEarth()) {
    const bool is_at_rest = start.state.velocity.isZero();
    place.height_m = plan.roughGroundAt(flight, place) + (is_at_rest ? 0 : plan.settings.flying_height_m);
    start.covariance(nav::kPosition + 2, nav::kPosition + 2) +=
        square(plan.roughGroundSigma(flight)) + (is_at_rest ? 0 : square(2 * plan.settings.flying_height_m));
    nav::InertialVector by_turn = nav::InertialVector::Unit(nav::kAttitude + 2);
    by_turn.segment<3>(nav::kVelocity) = Vector3d::UnitZ().cross(start.state.velocity);
    start.covariance += square(kUnknownHeading) * by_turn * by_turn.transpose();
  }
  start.world = nav::WorldFrame(place);
}

/// `job` is null if the frames cannot be looked at.
StartChoice choose(const Flight& flight, const Plan& plan, Findings& findings, const Job* job,
                   const std::vector<FrameResult>& frames) {
  StartChoice choice{.readings = flight};
  std::vector<nav::GnssFix>& fixes = choice.readings.fixes = usableFixes(flight, plan);
  std::vector<nav::RestSpell>& rest = choice.readings.rest = restToConfirm(flight);
  // Withheld fixes still show that the flight was moving, and nothing is estimated from them.
  const std::vector<nav::GnssFix>& witnesses = fixes.size() >= 2 ? fixes : flight.fixes;
  if (!rest.empty() &&
      (nav::fixesShowMotion(witnesses, rest) || (job != nullptr && framesShowMotion(*job, frames, rest.back().t))))
    rest.clear();

  if (flight.initial) {
    choice.start = nav::startFromState(movedToStart(*flight.initial, plan), flight.imu);
  } else if (fixes.size() >= 2) {
    if (!rest.empty() && fixes.front().t > rest.back().t) rest.clear();
    choice.start = startFromFixes(flight, findings, fixes, rest);
    fixes.erase(fixes.begin());
  } else if (!rest.empty()) {
    findings.assume("starts-at-rest",
                    phrase("The flight starts at rest, for {:.1f} s.", rest.back().t - flight.startTime()));
    choice.start = nav::startAtRest(flight.imu_samples, flight.imu, rest);
  } else if (job != nullptr) {
    choice.start = startFromFrames(*job, frames);
  } else {
    throw noStart(flight, plan, "");
  }
  if (!choice.start.world.isOnEarth()) fixes.clear();
  if (plan.start && !flight.initial) putAtStart(flight, plan, findings, choice.start);
  nav::dropReadings(choice.readings, [&](Aid aid, double t) {
    return (nav::entryOf(aid).isChosen() && !plan.uses(aid)) || plan.edits.isOff(aid, t) || t < choice.start.state.t ||
           t > flight.endTime();
  });
  return choice;
}

}  // namespace

std::vector<nav::RestSpell> restToConfirm(const Flight& flight) {
  return flight.initial ? std::vector<nav::RestSpell>() : nav::findInitialRest(flight.imu_samples, flight.imu);
}

StartChoice chooseStart(const Job& job, const std::vector<FrameResult>& frames) {
  return choose(job.flight, job.plan, job.findings, &job, frames);
}

StartChoice chooseStart(const Flight& flight, const Plan& plan) {
  Findings unheard;
  return choose(flight, plan, unheard, nullptr, {});
}

}  // namespace triptych::app
