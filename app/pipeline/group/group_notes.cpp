#include "app/pipeline/group/group_notes.h"

#include <fmt/core.h>

#include "app/settings/options.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Each footprint's north-east bounding box in `world`, enlarged by three sigma of its camera's position.
std::vector<Eigen::AlignedBox2d> groundSeen(const Solution& solution, const nav::WorldFrame& world) {
  std::vector<Eigen::AlignedBox2d> boxes;
  const nav::Pose from_own = world.from(solution.world);
  for (const FrameResult& frame : solution.frames) {
    Eigen::AlignedBox2d box;
    for (const Vector3d& point : frame.footprint) box.extend((from_own * point).head<2>());
    const Vector2d margin = 3 * frame.covariance.diagonal().segment<2>(nav::kPosition).cwiseSqrt();
    if (!box.isEmpty()) boxes.emplace_back(box.min() - margin, box.max() + margin);
  }
  return boxes;
}

bool maySeeSameGround(const Solution& first, const Solution& second) {
  const auto own = groundSeen(first, first.world);
  const auto others = groundSeen(second, first.world);
  return std::ranges::any_of(own, [&](const auto& box) {
    return std::ranges::any_of(others, [&](const auto& other) { return box.intersects(other); });
  });
}

std::string whyAlone(FlightRun& run, std::deque<FlightRun>& runs) {
  const Solution& own = run.results().solution;
  bool shares_ground = false;
  std::size_t tried = 0;
  for (FlightRun& other : runs) {
    const Solution& solution = other.results().solution;
    shares_ground |= &other != &run && solution.traffic && maySeeSameGround(own, solution);
    for (const nav::UpdateRecord& record : solution.updates) {
      if (std::ranges::count(record.vehicles, run.results().name) == 0) continue;
      if (record.accepted) return "";
      ++tried;
    }
  }
  if (tried > 0)
    return fmt::format("Of {} with other vehicles, none was accepted (updates.csv says why)",
                       countOf(tried, "triplet"));
  if (!shares_ground) return "It shares no ground with another vehicle";
  if (own.traffic->lost + own.traffic->out_of_range > own.traffic->received)
    return fmt::format("Few messages reached it: {} were out of range and {} lost", own.traffic->out_of_range,
                       own.traffic->lost);
  return "It may share ground with another vehicle, but no frames matched that came earlier and were better placed";
}

/// A GCP file names an image by its file name alone, so flights that share one must not share image names.
void checkMarksAreTheirOwn(const std::deque<FlightRun>& runs) {
  std::map<std::pair<fs::path, fs::path>, const FlightRun*> owners;
  for (const FlightRun& run : runs) {
    const fs::path& file = run.project().settings.gcp;
    Findings told_already;
    for (const SurveyedPoint& point : readGroundPoints({.gcp = file, .gcp_heights = run.project().settings.gcp_heights},
                                                       run.flight(), told_already)) {
      for (const auto& mark : point.marks) {
        const fs::path image = run.flight().frames[mark.first].file.filename();
        if (owners.try_emplace({file, image}, &run).first->second != &run)
          throw InputError("image-name-ambiguous", file.string(),
                           phrase("several flights have an image named {}", image.string()),
                           "Give each its own control, with --vehicle");
      }
    }
  }
}

}  // namespace

void checkGroup(std::deque<FlightRun>& runs) {
  checkMarksAreTheirOwn(runs);
  for (FlightRun& run : runs) {
    for (const Aid aid : parseSettings(run.project().settings).aids.value_or(Aids())) {
      if (std::ranges::none_of(runs, [&](const FlightRun& other) { return other.plan().uses(aid); }))
        throw InputError("aid-unavailable", "--aid",
                         phrase("none of the flights has what the {} aid needs", nameOf(aid)),
                         "Leave that aid out. `triptych info` says what a flight holds");
    }
    const std::string& own_name = run.flight().name;
    if (run.results().name == own_name) continue;
    const bool is_shared =
        std::ranges::count(runs, own_name, [](const FlightRun& other) { return other.flight().name; }) > 1;
    const Phrase words =
        phrase("The flight in {} is named \"{}\"{}. Here it is called {}.", run.flight().source.string(), own_name,
               is_shared ? ", and another has the same name" : "", run.results().name);
    is_shared ? run.results().findings.warn("vehicle-renamed", words)
              : run.results().findings.assume("vehicle-renamed", words);
  }
}

void noteCooperation(std::deque<FlightRun>& runs) {
  for (FlightRun& run : runs) {
    if (!run.results().solution.traffic || !run.plan().uses(Aid::kCooperative)) continue;
    if (const std::string why = whyAlone(run, runs); !why.empty())
      run.results().findings.warn("no-cooperation", phrase("{}, so its result is its own.", why));
  }
}

}  // namespace triptych::app
