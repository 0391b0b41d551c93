#include "app/pipeline/checks/checks.h"

#include <numbers>

#include <fmt/core.h>

#include "app/pipeline/checks/dome_check.h"
#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

using MaybeCheck = std::optional<Check>;
using Use = nav::GroundPointFit::Use;

/// Catches a block that has shrunk or bent. Control and maps may move all positions together, so their median offset
/// does not count.
MaybeCheck againstPositions(const Job& job, const Solution& solution) {
  constexpr std::size_t kFewest = 5;
  constexpr double kQuantile = 0.68;
  constexpr double kRadiusAtQuantile = 1.51;  // For a circular error of unit sigma.
  constexpr double kSigmas = 3;
  constexpr double kClockError = 0.4;  // s. Photos' positions lag their shutters, and times are cut to whole seconds.
  const std::vector<Departure> departures = departuresOf(job, solution);
  if (departures.size() < kFewest) return std::nullopt;
  Vector2d offset;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> along;
    for (const Departure& departure : departures) along.push_back(departure.ned[axis]);
    offset[axis] = nav::median(std::move(along));
  }
  std::vector<double> distances;
  std::vector<double> sigmas;
  for (const Departure& departure : departures) {
    distances.push_back((departure.ned.head<2>() - offset).norm());
    sigmas.push_back(departure.sigma.x());
  }
  std::vector<double> speeds{0};
  for (std::size_t i = 1; !job.flight.hasImu() && i < solution.best.size(); ++i) {
    const double step_m =
        (solution.world.toWorld(solution.best[i].position) - solution.world.toWorld(solution.best[i - 1].position))
            .norm();
    speeds.push_back(step_m / std::max(solution.best[i].t - solution.best[i - 1].t, 1.0));
  }
  constexpr double kFastestPhotos = 25;  // m/s
  const double lag_m = kClockError * std::min(nav::median(std::move(speeds)), kFastestPhotos);
  const double distance_m = nav::quantile(std::move(distances), kQuantile);
  const double limit_m = std::hypot(kSigmas * kRadiusAtQuantile * nav::median(std::move(sigmas)), lag_m);
  return Check{
      "positions", distance_m, limit_m,
      fmt::format("Two thirds of the solved positions lie within {} of the recorded ones, whose accuracy allows {}.",
                  lengthText(distance_m), lengthText(limit_m)),
      distance_m};
}

/// Catches a focal length that has absorbed another error.
MaybeCheck againstStatedLens(const Job& job, const Solution& solution) {
  constexpr double kSigmas = 4;
  constexpr double kLeastLimit = 0.1;
  MaybeCheck worst;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const nav::Lens& lens = job.flight.lenses[job.flight.frames[i].lens];
    const nav::Camera& solved = solution.frames[i].camera;
    if (solution.frames[i].status != FrameStatus::kMatched || lens.focal_sigma_share >= nav::kUnknownFocalSigma ||
        solved.model != lens.prior.model)
      continue;
    const double change = std::abs(solved.fx / lens.prior.fx - 1);
    const double limit = std::max(kSigmas * lens.focal_sigma_share, kLeastLimit);
    if (worst && change / limit <= worst->value / worst->limit) continue;
    worst = Check{"lens", change, limit,
                  fmt::format("The focal length is solved as {:.0f} px, which is {:.0f}% from the stated {:.0f} px.",
                              solved.fx, 100 * change, lens.prior.fx)};
  }
  return worst;
}

/// Catches a boresight that has absorbed another error.
MaybeCheck againstStatedMount(const Solution& solution) {
  constexpr double kLargestDeg = 5;
  std::optional<double> turn_deg;
  for (const nav::CalibrationEstimate& estimate : solution.refinement.calibration) {
    if (estimate.part == nav::CalibrationPart::kBoresight &&
        estimate.verdict == nav::CalibrationEstimate::Verdict::kRefined)
      turn_deg = std::max(turn_deg.value_or(0), degrees(estimate.value.norm()));
  }
  if (!turn_deg) return std::nullopt;
  return Check{"mount", *turn_deg, kLargestDeg,
               fmt::format("The camera's mount is solved as {:.1f}° from the stated one.", *turn_deg)};
}

/// Catches a wrong focal length, zoom or datum.
MaybeCheck againstRanges(const Job& job, const Solution& solution) {
  constexpr double kShare = 0.1;  // Of the height. The laser may meet a crown where the tie points lie on the ground.
  constexpr double kSpotShare = 0.05;  // The tie points within this share of the height are taken to be at the spot.
  std::vector<double> misses;
  std::vector<double> heights;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const Telemetry& telemetry = job.flight.frames[i].telemetry;
    if (!telemetry.is_ranged || solution.frames[i].status != FrameStatus::kMatched) continue;
    const nav::Ray axis = solution.frames[i].posed().ray(solution.frames[i].camera.centre());
    const double height_m = heights.emplace_back(telemetry.height_above_target_m.value());
    const Vector3d spot = axis.at(height_m / axis.direction.z());
    std::vector<double> grounds;
    for (const Vector3d& point : solution.tie_points) {
      if ((point - spot).head<2>().norm() < kSpotShare * height_m) grounds.push_back(point.z());
    }
    if (!grounds.empty()) misses.push_back(std::abs(nav::median(std::move(grounds)) - spot.z()));
  }
  if (misses.empty()) return std::nullopt;
  const double off_m = nav::median(std::move(misses));
  return Check{"laser-range", off_m, kShare * nav::median(std::move(heights)),
               fmt::format("The solved ground lies {} from where the laser ranges put it.", lengthText(off_m))};
}

/// Catches a block that has collapsed or is smeared. Ground may lie well above or below the take-off, so a height over
/// that says less than one over the frame's own target.
MaybeCheck againstFootprints(const Job& job, const Solution& solution) {
  constexpr double kMostOverTarget = 1.3;
  constexpr double kMostOverTakeOff = 2.5;
  constexpr double kLowestHeight = 10;  // m
  if (job.flight.hasImu() || solution.tie_points.empty()) return std::nullopt;
  std::vector<double> grounds;
  for (const Vector3d& point : solution.tie_points) grounds.push_back(point.z());
  const double ground = nav::median(std::move(grounds));
  std::vector<double> ratios;
  double limit = kMostOverTarget;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const FrameResult& frame = solution.frames[i];
    const Telemetry& telemetry = job.flight.frames[i].telemetry;
    const nav::Lens& lens = job.flight.lenses[job.flight.frames[i].lens];
    if (frame.status != FrameStatus::kMatched || !(telemetry.heightAboveGround() > kLowestHeight) ||
        lens.focal_sigma_share >= nav::kUnknownFocalSigma)
      continue;
    const double solved = (ground - frame.world_from_camera.value().position.z()) / frame.camera.fx;
    ratios.push_back(solved / (telemetry.heightAboveGround().value() / lens.prior.fx));
    if (!telemetry.height_above_target_m) limit = kMostOverTakeOff;
  }
  if (ratios.empty()) return std::nullopt;
  const double ratio = std::max(nav::median(std::move(ratios)), 0.01);
  return Check{"footprints", std::max(ratio, 1 / ratio), limit,
               fmt::format("The frames' footprints are {:.2f} times as wide as their telemetry makes them.", ratio)};
}

/// The root of the sum of the track's two variances across the ground, halfway through (m).
double typicalSigmaOf(const Solution& solution) {
  return solution.best[solution.best.size() / 2].positionSigma().head<2>().norm();
}

/// Catches an ill-posed solution, or an error that it has absorbed.
MaybeCheck betweenHalves(const Solution& solution) {
  constexpr double kSigmas = 3;
  constexpr double kShareOfRange = 0.01;  // Relief moves the ground by as much.
  const std::optional<double> apart_m = solution.refinement.halves_apart_m;
  if (!apart_m || solution.tie_points.empty()) return std::nullopt;
  const double range_m = std::abs(solution.tie_points[solution.tie_points.size() / 2].z() -
                                  solution.world.toWorld(solution.best[solution.best.size() / 2].position).z());
  return Check{"halves", *apart_m, std::hypot(kSigmas * typicalSigmaOf(solution), kShareOfRange * range_m),
               fmt::format("Solved apart, the inner and the outer tie points put the ground {} from each other.",
                           lengthText(*apart_m)),
               *apart_m / 2};
}

/// Catches control that only fits because the block bends to meet it.
MaybeCheck leavingControlOut(const Solution& solution) {
  constexpr std::size_t kFewest = 4;
  constexpr double kSigmas = 3;
  constexpr double kMarkError = 0.1;  // m
  std::vector<double> errors;
  double own_sigma_m = 0;
  for (const ControlResult& point : solution.refinement.control) {
    if (point.fit.use != Use::kControl || !point.fit.left_out_m) continue;
    errors.push_back(*point.fit.left_out_m);
    own_sigma_m = std::numbers::sqrt2 * point.fit.sigma_m;
  }
  if (errors.size() < kFewest) return std::nullopt;
  const double error_m = nav::median(std::move(errors));
  return Check{
      "control-left-out", error_m, kSigmas * std::hypot(typicalSigmaOf(solution), own_sigma_m, kMarkError),
      fmt::format("Left out in turn, half of the control points are missed by {} or more.", lengthText(error_m)),
      error_m};
}

/// Catches sigmas that are too small.
MaybeCheck againstCheckPoints(const Solution& solution) {
  constexpr double kSigmas = 3;
  constexpr double kSurveyError = 0.1;  // m
  const ControlErrors errors(solution.refinement.control, Use::kCheck);
  if (errors.points == 0 || solution.best.empty()) return std::nullopt;
  return Check{"check-points",
               errors.across_m,
               kSigmas * std::hypot(typicalSigmaOf(solution), kSurveyError),
               fmt::format("The check points are off by {}.", errors.text()),
               errors.across_m,
               errors.height_m.value_or(0)};
}

/// Catches an ill-posed solution. The smoother knows all that the filter did, so it must lie within the filter's
/// sigmas, unless it has mended a fault that misled the filter.
MaybeCheck againstFilter(const Job& job, const Solution& solution) {
  constexpr double kSigmas = 5;
  const Refinement& refinement = solution.refinement;
  if (refinement.method != Refinement::Method::kSmoother || solution.best.size() != solution.filtered.size() ||
      !refinement.gnss_faults.empty() || !refinement.dropped_loops.empty() || !refinement.control.empty() ||
      job.findings.has("calibration-corrected") || !solution.world.isOnEarth())
    return std::nullopt;
  std::vector<double> sigmas;
  std::vector<double> distances;
  for (std::size_t i = 0; i < solution.best.size(); ++i) {
    const Vector3d apart =
        solution.world.toWorld(solution.best[i].position) - solution.world.toWorld(solution.filtered[i].position);
    distances.push_back(apart.head<2>().norm());
    sigmas.push_back(distances.back() / solution.filtered[i].positionSigma().head<2>().norm());
  }
  const double apart = nav::quantile(std::move(sigmas), 0.9);
  return Check{
      "filter", apart, kSigmas,
      fmt::format("Nine tenths of the smoothed track lie within {:.1f} of the filter's sigmas from the filter's.",
                  apart),
      nav::quantile(std::move(distances), 0.68)};
}

/// A frame that is matched with no other is only as good as its recorded attitude. With none, it is a guess.
MaybeCheck onGuessedAttitudes(const Job& job, const Solution& solution) {
  constexpr double kMostShare = 0.25;
  if (job.flight.hasImu() || !job.plan.followsFrames()) return std::nullopt;
  double used = 0;
  double guessed = 0;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    used += solution.frames[i].status != FrameStatus::kRejected ? 1 : 0;
    guessed +=
        solution.frames[i].status == FrameStatus::kNavigationOnly && !job.flight.frames[i].telemetry.hasAttitude() ? 1
                                                                                                                   : 0;
  }
  if (used == 0) return std::nullopt;
  return Check{"guessed-attitudes", guessed / used, kMostShare,
               fmt::format("{} of {} frames have neither a match nor a recorded attitude.", guessed, used)};
}

}  // namespace

std::vector<Departure> departuresOf(const Job& job, const Solution& solution) {
  std::vector<Departure> departures;
  if (!job.plan.uses(Aid::kGnss) || !solution.world.isOnEarth() ||
      (solution.filtered.empty() && solution.frames.empty()))
    return departures;
  const auto add = [&](const nav::GnssFix& fix, const std::optional<Vector3d>& solved) {
    const auto holds = [&](const nav::GnssFault& fault) { return fault.holds(fix.t); };
    if (solved && !job.plan.isDenied(fix.t) && std::ranges::none_of(solution.refinement.gnss_faults, holds))
      departures.push_back(
          {fix.t, *solved - solution.world.toWorld(fix.position), fix.sigmas().array() + fix.lever_arm.norm()});
  };
  if (job.flight.hasImu()) {
    for (const nav::GnssFix& fix : job.flight.fixes) add(fix, nav::positionAt(solution.world, solution.best, fix.t));
    return departures;
  }
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const Telemetry& own = job.flight.frames[i].telemetry;
    const double sigma_h_m = std::max(own.sigma_h_m, job.plan.position_sigma_m.value_or(0));
    if (own.position && solution.frames[i].status == FrameStatus::kMatched)
      add({job.flight.frames[i].t, *own.position, sigma_h_m, own.sigma_v_m},
          solution.frames[i].world_from_camera.value().position);
  }
  return departures;
}

std::vector<Check> checksOn(const Job& job, const Solution& solution) {
  std::vector<Check> checks;
  for (const MaybeCheck& check :
       {againstPositions(job, solution), againstStatedLens(job, solution), againstStatedMount(solution),
        againstRanges(job, solution), againstFootprints(job, solution), checkDome(job.flight, solution),
        againstCheckPoints(solution), leavingControlOut(solution), betweenHalves(solution),
        againstFilter(job, solution), onGuessedAttitudes(job, solution)}) {
    if (check) checks.push_back(*check);
  }
  return checks;
}

}  // namespace triptych::app
