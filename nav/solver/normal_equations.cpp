#include "nav/solver/normal_equations.h"

#include <algorithm>

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include "nav/solver/ordered_sum.h"
#include "nav/solver/partial_equations.h"

namespace triptych::nav {

NormalEquations::NormalEquations(LeastSquares& problem, const std::set<TermId>& left_out)
    : problem_(problem), matrix_(problem.sizes(), cutIntoParts(left_out)) {}

Cliques NormalEquations::cutIntoParts(const std::set<TermId>& left_out) {
  constexpr std::size_t kTermsInPart = 128;
  constexpr std::size_t kPointsInPart = 256;
  Cliques cliques;
  std::vector<std::pair<int, std::size_t>> points;  // By their last unknown, so that a part's points share most.
  for (std::size_t point = 0; point < problem_.points().size(); ++point) {
    std::vector<int>& members = cliques.members;
    problem_.addUnknownsOfPoint(point, members);
    const auto first = members.begin() + static_cast<std::ptrdiff_t>(cliques.firsts.back());
    std::sort(first, members.end());
    points.emplace_back(first == members.end() ? 0 : members.back(), point);
    members.erase(std::unique(first, members.end()), members.end());
    cliques.close();
  }
  for (TermId id = 0; id < problem_.termCount(); ++id) {
    if (problem_.term(id).is_on_point || left_out.contains(id)) continue;
    if (parts_.empty() || parts_.back().terms.size() == kTermsInPart) parts_.emplace_back();
    parts_.back().terms.push_back(id);
    for (const Unknown unknown : problem_.term(id).linear.unknowns)
      cliques.members.push_back(problem_.indexOf(unknown));
    cliques.close();
  }
  std::ranges::sort(points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i % kPointsInPart == 0) parts_.emplace_back();
    parts_.back().points.push_back(points[i].second);
  }
  return cliques;
}

void NormalEquations::sum(double damping, const Progress& progress) {
  using Reduced = std::shared_ptr<PartialEquations>;
  damping_ = damping;
  matrix_.setZero();
  gradient_.setZero(problem_.values().size());
  VectorXd diagonal = gradient_;
  std::size_t next = 0;
  const auto cut = [&](tbb::flow_control& control) {
    progress.throwIfCancelled();
    if (next == parts_.size()) control.stop();
    return next++;
  };
  const auto reduce = [&](std::size_t part) {
    auto equations = std::make_shared<PartialEquations>(problem_);
    for (const TermId id : parts_[part].terms) equations->addTerm(problem_.term(id));
    PointRows rows;
    for (const std::size_t point : parts_[part].points) {
      problem_.linearisePoint(point, rows);
      equations->addPoint(rows, damping);
    }
    return equations;
  };
  const auto join = [&](const Reduced& equations) { equations->addTo(matrix_, gradient_, diagonal); };
  tbb::parallel_pipeline(std::size_t{4} * tbb::this_task_arena::max_concurrency(),
                         tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, cut) &
                             tbb::make_filter<std::size_t, Reduced>(tbb::filter_mode::parallel, reduce) &
                             tbb::make_filter<Reduced, void>(tbb::filter_mode::serial_in_order, join));
  damped_ = dampingOf(diagonal, damping);
  matrix_.addToDiagonal(damped_);
}

double NormalEquations::take(const VectorXd& step) {
  VectorXd padded = VectorXd::Zero(step.size() + PointRows::kWidest);
  padded.head(step.size()) = step;
  const double by_points = orderedSum(problem_.points().size(), [&](std::size_t index) {
    thread_local PointRows rows;
    problem_.linearisePoint(index, rows);
    const PointEquations point(rows, damping_);
    Vector3d gradient = point.gradient;
    for (std::size_t at = 0; const PointRows::Pair& pair : rows.pairs) {
      for (; at < pair.parts_end; ++at) {
        const auto& [unknown, jacobian] = rows.parts[at];
        gradient +=
            pair.by_point * (jacobian.transpose() * padded.segment<PointRows::kWidest>(problem_.columnOf(unknown)));
      }
    }
    const Vector3d move = -point.whitening.transpose() * (point.whitening * gradient);
    problem_.points()[index] += move;
    return (point.whitening * point.gradient).squaredNorm() + move.cwiseAbs2().dot(point.damped);
  });
  problem_.values() += step;
  problem_.update();
  return (by_points + step.cwiseAbs2().dot(damped_) - step.dot(gradient_)) / 2;
}

}  // namespace triptych::nav
