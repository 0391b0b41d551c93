#include "app/pipeline/block/block_notes.h"

#include <set>

#include <fmt/core.h>

#include "app/pipeline/job/fix_notes.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

constexpr double kWrongHeading = radians(40);

/// The frames whose tags are wrong in one way, and by how much.
class WrongTags {
 public:
  void add(const std::string& name, double size) {
    names_.push_back(name);
    sizes_.push_back(size);
  }

  void report(Findings& findings, const char* tag, const char* unit) const {
    constexpr std::size_t kMostNames = 12;
    if (names_.empty()) return;
    findings.warn("tags-wrong",
                  phrase("The tagged {} of {} is wrong by about {:.0f}{}: {}. The images decide instead.", tag,
                         countOf(names_.size(), "frame"), nav::median(sizes_), unit, listOf(names_, kMostNames)));
  }

 private:
  std::vector<std::string> names_;
  std::vector<double> sizes_;
};

}  // namespace

void noteStart(const Job& job, const nav::TelemetryBlock& scene, const nav::StartSearch& search,
               std::optional<double> mounting) {
  if (search.tilt && scene.has_recorded_attitudes) {
    job.findings.warn("recorded-tilt-wrong",
                      phrase("The recorded angles have the camera {:.0f}° from straight down, and the images {:.0f}°. "
                             "The images decide. Check whether a pitch of 0 means down or ahead.",
                             degrees(search.tilt->given), degrees(search.tilt->found)));
  } else if (search.tilt) {
    job.findings.assume(
        "tilt-found",
        phrase("The images show a camera about {:.0f}° from straight down, with a view about {:.2g}° wide.",
               degrees(search.tilt->found), 2 * degrees(std::atan(scene.block.lenses[0].camera.halfWidth()))));
  }
  if (scene.uses_relative_poses)
    job.findings.assume("starts-from-relative-poses",
                        "The frames do not fit level ground as they were first taken to look at it. Their attitudes "
                        "are found from how each lies against the others.");
  if (search.found_fisheye)
    job.findings.assume(
        "fisheye-found",
        "Nothing declares the lens's model. The images fit an equidistant fisheye best, and it is taken as one.");
  if (mounting && scene.has_recorded_attitudes)
    job.findings.warn(
        "yaw-offset",
        phrase(
            "Throughout, the images show the camera's yaw {:.0f}° from the recorded one. It is taken to be mounted so.",
            degrees(*mounting)));
}

void notePlacing(const Job& job, const nav::BlockPlacing& placing, double height) {
  constexpr double kWorthWarning = 10;  // m
  for (const nav::MapRecovery& recovery : placing.recoveries) noteRecovery(job, recovery);
  if (!placing.raised_m) return;
  const Phrase words = phrase(
      "{}All heights are moved by {:+.1f} m, so that the ground in the frames meets the terrain model.",
      *placing.raised_m > height ? "The recorded altitudes put the camera underground. " : "", *placing.raised_m);
  std::abs(*placing.raised_m) > kWorthWarning ? job.findings.warn("heights-moved", words)
                                              : job.findings.assume("heights-moved", words);
}

void leaveOutLost(const Job& job, std::span<const int> lost, Solution& solution) {
  std::vector<std::string> names;
  for (const int number : lost) {
    FrameResult& frame = solution.frames[number];
    if (frame.status != FrameStatus::kMatched) continue;
    frame.status = FrameStatus::kRejected;
    frame.world_from_camera.reset();
    frame.note = "it shares no ground with the frames that the map has placed, and was not found itself";
    names.push_back(frame.name);
  }
  if (!names.empty())
    job.findings.warn("frames-not-found", phrase("Left out, as they were not found on the map and share no ground with "
                                                 "those that were: {}. A fix by hand would place them.",
                                                 listOf(names)));
}

std::vector<nav::UpdateRecord> recordsOf(const Job& job, const nav::Block& block, std::span<const int> usable) {
  std::vector<std::set<int>> partners(block.views.size());
  const std::vector<double> residuals = nav::rmsPerView(block);
  for (const nav::TiePoint& point : block.points) {
    for (const nav::ImagePoint& seen : point.seen) {
      for (const nav::ImagePoint& other : point.seen) partners[seen.view].insert(other.view);
    }
  }
  const std::vector<int> counts = nav::pointsPerView(block);
  std::vector<nav::UpdateRecord> records;
  for (const int view : usable) {
    partners[view].insert(view);
    nav::UpdateRecord& record = records.emplace_back(nav::UpdateRecord{job.flight.frames[view].t,
                                                                       nav::Aid::kSequential,
                                                                       {partners[view].begin(), partners[view].end()},
                                                                       counts[view],
                                                                       counts[view] > 0});
    if (record.accepted) {
      record.residual_px = residuals[view];
    } else {
      record.reason = fmt::format("fewer than {} points fit with other frames", nav::kFewestPointsPerView);
    }
  }
  return records;
}

void reportWrongTags(const Job& job, const nav::Block& block) {
  constexpr double kWrongSigmas = 5;
  constexpr double kLeastWrongTilt = radians(10);
  constexpr double kLeastWrongPosition = 10;  // m
  const std::vector<int> counts = nav::pointsPerView(block);
  WrongTags headings;
  WrongTags tilts;
  WrongTags positions;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    if (counts[i] == 0) continue;
    const nav::View& view = block.views[i];
    const Frame& frame = job.flight.frames[i];
    const nav::AttitudeResidual residual = nav::attitudeResidual(view);
    if (frame.telemetry.sigma_heading && std::abs(residual.heading) > kWrongHeading)
      headings.add(frame.name, degrees(std::abs(residual.heading)));
    if (residual.tilt > std::max(kWrongSigmas * view.attitude_prior.sigma_tilt, kLeastWrongTilt))
      tilts.add(frame.name, degrees(residual.tilt));
    const nav::PositionPrior& prior = view.position_prior;
    const double distance = (view.world_from_camera.position - block.shiftedPrior(static_cast<int>(i))).norm();
    // A narrow view is no witness of its own position.
    if (prior.is_measured && !block.isNarrow(view) &&
        distance > std::max(kWrongSigmas * std::hypot(prior.sigma_h, prior.sigma_v), kLeastWrongPosition))
      positions.add(frame.name, distance);
  }
  headings.report(job.findings, "yaw", "°");
  tilts.report(job.findings, "pitch or roll", "°");
  positions.report(job.findings, "position", " m");
}

}  // namespace triptych::app
