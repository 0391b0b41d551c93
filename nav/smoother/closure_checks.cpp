#include "nav/smoother/closure_checks.h"

#include "nav/adjustment/consistency.h"
#include "nav/adjustment/posterior.h"
#include "nav/adjustment/tie_points.h"
#include "nav/geometry/statistics.h"
#include "nav/smoother/survey_problem.h"

namespace triptych::nav {
namespace {

constexpr double kHarmlessAngle = 0.01;  // rad, or that share of the range.
constexpr double kClosureGateSigmas = 4;

/// Those that the robust loss has given up on: their last frame no longer sees the ground that the other two place.
void markIgnored(Survey& survey) {
  const Block& block = survey.block;
  std::map<int, std::vector<double>> angles;
  for (const Closure& closure : survey.closures) angles[closure.twin];
  for (const TiePoint& track : survey.tracks) {
    const auto own = angles.find(track.seen.back().view);
    const auto position =
        own != angles.end() && track.seen.size() == 3 ? intersect(block, std::span(track.seen).first(2)) : std::nullopt;
    if (!position) continue;
    const Ray ray = rayOf(block, track.seen.back());
    own->second.push_back(((*position - ray.origin).normalized() - ray.direction).norm());
  }
  const double range = usualRange(block);
  for (Closure& closure : survey.closures) {
    const std::vector<double>& own = angles[closure.twin];
    if (!own.empty() && quantile(own, 0.25) > kClosureGateSigmas * kHarmlessAngle)
      closure.contradicted_by_m = median(own) * range;
  }
}

/// Those that have bent the flight to themselves: without them, it would put their last frame elsewhere.
void markStraining(Survey& survey, const AdjustmentOptions& options, const Progress& progress) {
  constexpr std::size_t kMostTogether = 40;
  constexpr double kDoubt = 2;
  SurveyProblem problem(survey, options);
  const Posterior without(problem, problem.closureTerms(), progress);
  const Vector6d harmless =
      kHarmlessAngle * (Vector6d() << Vector3d::Constant(usualRange(survey.block)), 1, 1, 1).finished();
  for (std::size_t first = 0; first < survey.closures.size(); first += kMostTogether) {
    std::vector<LinearTerm> terms;
    for (std::size_t i = first; i < std::min(first + kMostTogether, survey.closures.size()); ++i)
      terms.push_back(problem.closures()[i].term);
    auto [misses, covariance] = without.predict(terms);
    covariance *= square(kDoubt);
    covariance.diagonal() += harmless.cwiseAbs2().replicate(std::ssize(terms), 1);
    for (const auto& [group, miss] : findBlunders(misses, covariance, 6, kClosureGateSigmas))
      survey.closures[first + group].contradicted_by_m = miss.head<3>().norm();
  }
}

}  // namespace

bool dropWrongClosures(Survey& survey, const AdjustmentOptions& options, const Progress& progress) {
  if (survey.closures.empty() || survey.block.points.empty()) return false;
  markStraining(survey, options, progress);
  markIgnored(survey);
  std::set<int> wrong_twins;
  for (const Closure& closure : survey.closures) {
    if (closure.contradicted_by_m) wrong_twins.insert(closure.twin);
  }
  std::erase_if(survey.tracks, [&](const TiePoint& track) { return wrong_twins.contains(track.seen.back().view); });
  return !wrong_twins.empty();
}

}  // namespace triptych::nav
