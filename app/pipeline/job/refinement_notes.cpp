#include "app/pipeline/job/refinement_notes.h"

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/import/photos/photo_folder.h"
#include "app/results/calibration_text.h"
#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

using Use = nav::GroundPointFit::Use;

/// Names the frames within a GNSS fault. With no IMU the fixes are the frames' own positions, which users know by name.
std::string framesIn(const Flight& flight, const nav::GnssFault& fault) {
  std::vector<std::string> names;
  for (const Frame& frame : flight.hasImu() ? std::span<const Frame>() : flight.frames) {
    if (fault.holds(frame.t)) names.push_back(frame.name);
  }
  if (names.empty()) return "";
  return ", so the images place " + (names.size() == 1 ? names.front() : names.front() + " to " + names.back());
}

void noteFaults(const Job& job, const Refinement& refinement) {
  constexpr std::array kWhat{"jump by up to", "are frozen, and fall behind by up to",
                             "are pulled away steadily, by up to"};
  constexpr std::size_t kMostNamed = 5;
  std::vector<nav::GnssFault> faults = refinement.gnss_faults;
  std::ranges::stable_sort(faults, std::greater(), &nav::GnssFault::fixes);
  for (const nav::GnssFault& fault : std::span(faults).first(std::min(faults.size(), kMostNamed))) {
    const double from = fault.from_t - job.flight.startTime();
    job.findings.warn("gnss-fault",
                      fault.fixes == 1
                          ? phrase("The GNSS fix at {:.0f} s is a {} one, {} off, and is left out{}.", from,
                                   fault.kind == nav::GnssFault::Kind::kFrozen ? "frozen" : "stray",
                                   lengthText(fault.size_m), framesIn(job.flight, fault))
                          : phrase("From {:.0f} to {:.0f} s the GNSS fixes {} {}. Those {} are left out{}.", from,
                                   fault.to_t - job.flight.startTime(), kWhat.at(static_cast<std::size_t>(fault.kind)),
                                   lengthText(fault.size_m), fault.fixes, framesIn(job.flight, fault)));
  }
  if (faults.size() > kMostNamed)
    job.findings.warn("more-gnss-faults",
                      phrase("The report lists {} of GNSS.", countOf(faults.size() - kMostNamed, "shorter fault")));
}

std::string ownerOf(const Flight& flight, const nav::CalibrationEstimate& estimate) {
  if (flight.mounts.size() == 1) return "The camera's";
  const bool is_of_lens = estimate.part < nav::CalibrationPart::kBoresight;
  return "The camera " + flight.mounts.at(is_of_lens ? flight.lenses.at(estimate.owner).mount : estimate.owner).name +
         "'s";
}

void noteCalibration(const Job& job, const Refinement& refinement, bool may_advise) {
  const char* advice = may_advise ? "; to use it again, give calibration.yaml with --camera" : "";
  for (const nav::CalibrationEstimate& estimate : refinement.calibration) {
    const bool was_rough =
        estimate.part <= nav::CalibrationPart::kReadout && job.flight.lenses.at(estimate.owner).focal_sigma_share > 0;
    // A rough focal length is expected to change, but a tagged one not by over 20%.
    const bool is_far = was_rough && estimate.part == nav::CalibrationPart::kFocalLength &&
                        job.flight.lenses[estimate.owner].focal_sigma_share < nav::kUnknownFocalSigma &&
                        std::abs(estimate.value[0] / estimate.declared[0] - 1) > 0.2;
    if (estimate.verdict != nav::CalibrationEstimate::Verdict::kRefined || (was_rough && !is_far)) continue;
    job.findings.warn("calibration-corrected",
                      phrase("{} {} is {}, and not {} as declared. That is allowed for{}.",
                             ownerOf(job.flight, estimate), lowerCase(labelOf(estimate.part)), valueText(estimate),
                             declaredText(estimate), std::exchange(advice, " too")));
  }
}

/// Control may lift a flight by any amount, as the recorded heights may have any datum. But no geoid explains 120 m.
void noteLift(const Job& job, const Solution& solution) {
  constexpr double kBeyondAnyGeoid = 120;  // m
  constexpr double kLeastTelling = 20;     // m
  constexpr double kFoot = 0.3048;         // m
  std::vector<double> lifts;
  std::vector<double> heights;
  for (std::size_t i = 0; i < solution.frames.size(); ++i) {
    const std::optional<nav::Geodetic>& recorded = job.flight.frames[i].telemetry.position;
    if (const auto& pose = solution.frames[i].world_from_camera; pose && recorded)
      lifts.push_back(solution.world.toGeodetic(pose->position).height_m - recorded->height_m);
  }
  for (const ControlResult& point : solution.refinement.control) {
    if (point.fit.use == Use::kControl && std::isfinite(point.place.height_m)) heights.push_back(point.place.height_m);
  }
  if (lifts.empty() || heights.empty()) return;
  const double lift = nav::median(lifts);
  const double unexplained = std::abs(lift - (1 - kFoot) * nav::median(heights));
  const bool is_beyond = std::abs(lift) > kBeyondAnyGeoid;
  const bool fits_feet = unexplained < std::abs(lift) * (is_beyond ? 0.5 : 0.1);
  if (!is_beyond && !(fits_feet && std::abs(lift) > kLeastTelling)) return;
  job.findings.warn(
      "control-moves-heights",
      phrase("The control moves the flight by {:+.0f} m in height from where it was recorded. {}", lift,
             fits_feet ? "Its heights are likely in feet: give them in metres."
                       : "Check its heights and their datum, unless the recorded ones count from take-off."));
}

void noteControl(const Job& job, const Solution& solution) {
  std::vector<std::string> unmarked;
  double sigma_m = 0;
  for (const ControlResult& point : solution.refinement.control) sigma_m = std::max(sigma_m, point.fit.sigma_m);
  if (sigma_m > 2 * job.plan.control_sigma_m)
    job.findings.assume("control-sigma-found",
                        phrase("The control points agree with the images and with each other to about {}, and are "
                               "weighted so. If their error is known, set --gcp-sigma.",
                               lengthText(sigma_m)));
  for (const ControlResult& point : solution.refinement.control) {
    std::vector<std::string> frames;
    for (const int frame : point.fit.wrong_marks) frames.push_back(solution.frames[frame].name);
    if (point.fit.use == Use::kUnmarked) unmarked.push_back(point.name);
    if (point.fit.use == Use::kRefused && !point.fit.residual_px && !point.fit.error) {
      job.findings.warn(
          "control-marks-disagree",
          phrase("Ground point {} is left out: its marks in {} disagree. Mend one, or mark it in more frames.",
                 point.name, listOf(frames)));
    } else if (!frames.empty()) {
      job.findings.warn("control-mismarked",
                        phrase("Ground point {} is mismarked in {}, which is left out.", point.name, listOf(frames)));
    }
    if (point.fit.use != Use::kRefused || !(point.fit.error || point.fit.residual_px)) continue;
    const Vector3d error = point.fit.error.value_or(Vector3d::Zero());
    job.findings.warn(
        "control-point-wrong",
        phrase("Ground point {} is left out: the rest of the flight puts it {} from its coordinates. It is mismarked, "
               "or they are wrong.",
               point.name, lengthText(std::hypot(error.head<2>().norm(), std::isnan(error.z()) ? 0 : error.z()))));
  }
  if (!unmarked.empty())
    job.findings.warn(
        "control-unmarked",
        phrase("No usable frame has a mark of {}. Mark them in the window's Control workspace.", listOf(unmarked)));
}

}  // namespace

void noteRefinement(const Job& job, const Solution& solution, bool has_passed_checks) {
  noteFaults(job, solution.refinement);
  if (const auto& loops = solution.refinement.dropped_loops; !loops.empty())
    job.findings.warn("loop-dropped", phrase("The rest of the flight contradicts the {} {}, which the smoother leaves "
                                             "out. Its ground may only look alike.",
                                             loops.size() == 1 ? "loop" : "loops", listOf(loops)));
  noteCalibration(job, solution.refinement, has_passed_checks);
  noteControl(job, solution);
  noteLift(job, solution);
}

}  // namespace triptych::app
