#include "nav/aids/loop/loop_factors.h"

#include "nav/geometry/statistics.h"
#include "nav/graph/consistency.h"
#include "nav/graph/graph_problem.h"
#include "nav/graph/posterior.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

constexpr double kHarmlessAngle = 0.01;  // rad, or that share of the range.
constexpr double kClosureGateSigmas = 4;

}  // namespace

int LoopFactors::close(Block& block, int view) {
  closures_.push_back({view, static_cast<int>(block.views.size())});
  block.views.push_back(block.views[view]);
  return closures_.back().twin;
}

void LoopFactors::relinearise(FactorGraph& graph) {
  for (const Closure& closure : closures_)
    graph.block.views[closure.twin].motion = graph.block.views[closure.view].motion;
}

void LoopFactors::addTo(GraphProblem& problem) const {
  const std::vector<View>& views = problem.graph().block.views;
  GraphProblem::AidTerms& own = problem.termsOf(*this);
  own.may_be_false = true;
  for (const Closure& closure : closures_) {
    const LinearTerm term =
        LinearTerm::around({problem.pose(closure.view), problem.pose(closure.twin)},
                           (MatrixXd(6, 12) << -Matrix6d::Identity(), Matrix6d::Identity()).finished(),
                           errorOf(views[closure.view].world_from_camera, views[closure.twin].world_from_camera));
    own.terms.push_back({term, problem.add(term.whitened(jointCovariance()))});
  }
}

/// Marks the closures that the robust loss has rejected: their last frame disagrees with the points triangulated from
/// the other two.
void LoopFactors::markIgnored(const FactorGraph& graph) {
  const Block& block = graph.block;
  std::map<int, std::vector<double>> angles;
  for (const Closure& closure : closures_) angles[closure.twin];
  for (const TiePoint& track : graph.tracks) {
    const auto own = angles.find(track.seen.back().view);
    const auto position =
        own != angles.end() && track.seen.size() == 3 ? intersect(block, std::span(track.seen).first(2)) : std::nullopt;
    if (!position) continue;
    const Ray ray = rayOf(block, track.seen.back());
    own->second.push_back(((*position - ray.origin).normalized() - ray.direction).norm());
  }
  const double range = medianRange(block);
  for (Closure& closure : closures_) {
    const std::vector<double>& own = angles[closure.twin];
    if (!own.empty() && quantile(own, 0.25) > kClosureGateSigmas * kHarmlessAngle)
      closure.contradicted_by_m = median(own) * range;
  }
}

/// Marks the closures that have distorted the trajectory: without them, their last frame would lie elsewhere.
void LoopFactors::markStraining(const FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) {
  constexpr std::size_t kMostTogether = 40;
  constexpr std::size_t kNeighbours = 3;
  constexpr double kInflation = 2;
  GraphProblem problem(graph, options);
  const Posterior without(problem, problem.termsThatMayBeFalse(), progress);
  const Vector6d harmless =
      kHarmlessAngle * (Vector6d() << Vector3d::Constant(medianRange(graph.block)), 1, 1, 1).finished();
  const std::vector<GraphProblem::Added>& all = problem.termsOf(*this).terms;
  // Each closure costs six solutions of the whole graph, so only those that ask for a move are tested, beside a few
  // that share their drift.
  std::set<std::size_t> wanted;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (without.residualsOf(all[i].term).cwiseQuotient(harmless).norm() < kClosureGateSigmas / 2) continue;
    for (std::size_t near = i - std::min(i, kNeighbours); near < std::min(i + kNeighbours + 1, all.size()); ++near)
      wanted.insert(near);
  }
  const std::vector<std::size_t> tested(wanted.begin(), wanted.end());
  for (std::size_t first = 0; first < tested.size(); first += kMostTogether) {
    std::vector<LinearTerm> terms;
    for (std::size_t i = first; i < std::min(first + kMostTogether, tested.size()); ++i)
      terms.push_back(all[tested[i]].term);
    auto [residuals, covariance] = without.predict(terms);
    covariance *= square(kInflation);
    covariance.diagonal() += harmless.cwiseAbs2().replicate(std::ssize(terms), 1);
    for (const auto& [group, residual] : findBlunders(residuals, covariance, 6, kClosureGateSigmas))
      closures_[tested[first + group]].contradicted_by_m = residual.head<3>().norm();
  }
}

bool LoopFactors::dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) {
  if (closures_.empty() || graph.block.points.empty()) return false;
  markStraining(graph, options, progress);
  markIgnored(graph);
  std::set<int> wrong_twins;
  for (const Closure& closure : closures_) {
    if (closure.contradicted_by_m) wrong_twins.insert(closure.twin);
  }
  std::erase_if(graph.tracks, [&](const TiePoint& track) { return wrong_twins.contains(track.seen.back().view); });
  return !wrong_twins.empty();
}

}  // namespace triptych::nav
