#include "app/results/verdict.h"

#include <fmt/core.h>

#include "nav/aids/registry.h"

namespace triptych::app {
namespace {

using Use = nav::GroundPointFit::Use;

std::string onTheGrade(const Trust& trust) {
  if (!trust.grade) return "";
  std::string text =
      std::array{"The result is sound: it passed every check that the data allows.", "The result is doubtful.",
                 "The run failed: no solution passed the checks, so no mosaic is drawn."}
          .at(static_cast<std::size_t>(*trust.grade));
  for (const Check& check : trust.checks) text += check.passed() ? "" : " " + check.text;
  return text;
}

std::string onTheTrack(const Trust& trust) {
  const Accuracy& accuracy = trust.accuracy;
  if (!accuracy.track_ce90_m || !accuracy.track_le90_m) return "No accuracy can be stated.";
  return fmt::format(
      "Nine tenths of the track lie within {} of the truth across the ground (CE90), and within {} in height (LE90).",
      lengthText(*accuracy.track_ce90_m), lengthText(*accuracy.track_le90_m));
}

bool filterIsUnaided(const Solution& solution) {
  return !solution.filtered.empty() && std::ranges::none_of(solution.updates, [](const auto& update) {
    return update.accepted && nav::entryOf(update.kind).holds_track;
  });
}

std::string onItsFooting(const Results& results) {
  const Solution& solution = results.solution;
  const ControlErrors control(solution.refinement.control, Use::kControl);
  if (control.points == 0 && filterIsUnaided(solution))
    return "Nothing aids the IMU, so the track drifts, and by more than that if the IMU is worse than it is taken for.";
  if (!solution.world.isOnEarth())
    return "It is in a local frame: its shape can be trusted, but not its place or its north.";
  std::vector<std::string> anchors;
  if (control.points > 0) anchors.push_back(countOf(control.points, "control point"));
  if (solution.filtered.empty() && results.aids.find("gnss") != std::string::npos)
    anchors.emplace_back("the recorded positions");
  for (const auto& [kind, name] : {std::pair(nav::Aid::kGnss, "GNSS"),
                                   {nav::Aid::kTerrain, "the terrain model"},
                                   {nav::Aid::kBasemap, "the basemap"},
                                   {nav::Aid::kCooperative, "other vehicles"}}) {
    const nav::Aid wanted = kind;
    if (std::ranges::any_of(solution.updates,
                            [&](const auto& update) { return update.accepted && update.kind == wanted; }))
      anchors.emplace_back(name);
  }
  return "Its place rests on " + (anchors.empty() ? "its start alone" : listOf(anchors)) + ".";
}

std::string onTheChecks(const Results& results) {
  const ControlErrors checks(results.solution.refinement.control, Use::kCheck);
  if (checks.points == 0)
    return results.solution.world.isOnEarth() && results.mosaic ? "No check point tests that." : "";
  return "The check points are off by " + checks.text() + ".";
}

std::string onTheMosaic(const Results& results) {
  constexpr double kSoundShare = 0.9;
  const std::optional<double>& ce90_m = results.trust.accuracy.mosaic_ce90_m;
  if (!ce90_m) return "";
  const Solution& solution = results.solution;
  const std::size_t loose = solution.count(FrameStatus::kNavigationOnly);
  const bool is_joined = static_cast<double>(loose) <= (1 - kSoundShare) * static_cast<double>(solution.frames.size());
  return fmt::format("Nine tenths of the mosaic lie within {} (CE90){}.", lengthText(*ce90_m),
                     is_joined ? ""
                               : fmt::format(", and may not meet where {} not matched",
                                             loose == 1 ? "1 frame is" : std::to_string(loose) + " frames are"));
}

}  // namespace

ControlErrors::ControlErrors(std::span<const ControlResult> all, Use use) {
  double heights = 0;
  double squared_height = 0;
  for (const ControlResult& point : all) {
    if (point.fit.use != use || !point.fit.error) continue;
    ++points;
    across_m += point.fit.error->head<2>().squaredNorm();
    if (std::isnan(point.fit.error->z())) continue;
    ++heights;
    squared_height += square(point.fit.error->z());
  }
  if (points > 0) across_m = std::sqrt(across_m / static_cast<double>(points));
  if (heights > 0) height_m = std::sqrt(squared_height / heights);
}

std::string ControlErrors::text() const {
  return fmt::format("{} across{} (RMS of {})", lengthText(across_m),
                     height_m ? " and " + lengthText(*height_m) + " in height" : "", countOf(points, "point"));
}

std::vector<std::string> verdictOn(const Results& results) {
  if (results.solution.best.empty()) return {};
  std::vector<std::string> sentences{onTheGrade(results.trust), onTheTrack(results.trust), onTheMosaic(results),
                                     onItsFooting(results), onTheChecks(results)};
  if (results.solution.filtered.empty() && !results.solution.world.isOnEarth()) {
    sentences = {onTheGrade(results.trust),
                 "With no positions and no IMU, it is in a local frame: its shape can be trusted, but not its place, "
                 "its scale or its north. Its sigmas are mostly those of the scale and the north.",
                 onTheChecks(results)};
  }
  if (results.trust.grade == Trust::Grade::kFailed) sentences.resize(1);
  if (const std::size_t count = results.findings.warnings.size(); count > 0)
    sentences.push_back(
        fmt::format("Read the {} before you rely on it.", count == 1 ? "warning" : countOf(count, "warning")));
  std::erase(sentences, "");
  return sentences;
}

double roundStep(double most) {
  const double decade = std::pow(10, std::floor(std::log10(most)));
  return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

std::string lengthText(double metres) {
  if (metres >= 1000) return fmt::format("{:.{}f} km", metres / 1000, metres < 1e5 ? 2 : 0);
  return fmt::format("{:.{}f} m", metres, metres < 10 ? 2 : metres < 100 ? 1 : 0);
}

}  // namespace triptych::app
