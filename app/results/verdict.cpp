#include "app/results/verdict.h"

#include <fmt/core.h>

#include "nav/aids/registry.h"

namespace triptych::app {
namespace {

using Use = nav::GroundPointFit::Use;

std::string onTheTrack(const Solution& solution) {
  constexpr double kAlike = 1.1;
  constexpr double kFarWorse = 3;
  const auto reach = [](const nav::TrajectoryPoint* point) { return 3 * point->positionSigma().head<2>().maxCoeff(); };
  const bool is_by_frame = solution.filtered.empty() && solution.frames.size() == solution.best.size();
  std::vector<const nav::TrajectoryPoint*> points;
  for (std::size_t i = 0; i < solution.best.size(); ++i) {
    if (!is_by_frame || solution.frames[i].status != FrameStatus::kRejected) points.push_back(&solution.best[i]);
  }
  if (points.empty()) return "";
  std::ranges::sort(points, {}, reach);
  const double typical = reach(points[points.size() / 2]);
  const double worst = reach(points.back());
  const double height = 3 * points[points.size() / 2]->positionSigma().z();
  const std::string claim = "By its own 3σ, the track is good to ";
  const std::string on_height =
      height > kFarWorse * worst ? " Its height is good only to " + lengthText(height) + "." : "";
  if (worst < kAlike * typical || lengthText(worst) == lengthText(typical))
    return claim + lengthText(worst) + " across the ground." + on_height;
  return fmt::format("{}{} across the ground at most times, and to {} at its worst, {:.0f} s in.{}", claim,
                     lengthText(typical), lengthText(worst), points.back()->t - solution.best.front().t, on_height);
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
  constexpr double kTolerated = 3;
  const ControlErrors checks(results.solution.refinement.control, Use::kCheck);
  if (checks.points == 0)
    return results.solution.world.isOnEarth() && results.mosaic ? "No check point tests that." : "";
  const bool is_worse =
      results.mosaic && checks.across_m > kTolerated * std::max(results.mosaic->sigma_m, results.mosaic->gsd_m);
  return "The checks miss by " + checks.text() +
         (is_worse ? ". That is more than its own sigmas allow: trust the checks." : ".");
}

std::string onTheMosaic(const Results& results) {
  constexpr double kSoundShare = 0.9;
  if (!results.mosaic) return "";
  const Solution& solution = results.solution;
  const std::size_t loose = solution.count(FrameStatus::kNavigationOnly);
  const bool is_joined = static_cast<double>(loose) <= (1 - kSoundShare) * static_cast<double>(solution.frames.size());
  return fmt::format("The mosaic's pixels lie within about {} (RMS){}.", lengthText(results.mosaic->sigma_m),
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
  std::vector<std::string> sentences{onTheTrack(results.solution), onTheMosaic(results), onItsFooting(results),
                                     onTheChecks(results)};
  if (results.solution.filtered.empty() && !results.solution.world.isOnEarth()) {
    sentences = {
        "With no positions and no IMU, it is in a local frame: its shape can be trusted, but not its place, "
        "its scale or its north. Its sigmas are mostly those of the scale and the north.",
        onTheChecks(results)};
  }
  if (const std::size_t count = results.findings.warnings.size(); count > 0)
    sentences.push_back(
        fmt::format("Read the {} before you rely on it.", count == 1 ? "warning" : countOf(count, "warning")));
  std::erase(sentences, "");
  return sentences;
}

std::string lengthText(double metres) {
  if (metres >= 1000) return fmt::format("{:.{}f} km", metres / 1000, metres < 1e5 ? 2 : 0);
  return fmt::format("{:.{}f} m", metres, metres < 10 ? 2 : metres < 100 ? 1 : 0);
}

}  // namespace triptych::app
