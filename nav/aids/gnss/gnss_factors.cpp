#include "nav/aids/gnss/gnss_factors.h"

#include "nav/aids/gnss/gnss_aid.h"
#include "nav/aids/gnss/gnss_integrity.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/not_solved.h"

namespace triptych::nav {
namespace {

std::vector<TestedFix> testedOf(const std::vector<GnssFix>& fixes, const GraphProblem::AidTerms& own) {
  std::vector<TestedFix> tested;
  tested.reserve(fixes.size());
  for (const GnssFix& fix : fixes) tested.push_back({fix.t, fix.sigmas(), own.terms[tested.size()].term});
  return tested;
}

}  // namespace

void GnssFactors::addTo(GraphProblem& problem) const {
  const FactorGraph& graph = problem.graph();
  const auto rowsOf = [&](std::size_t i, const InertialState& state) {
    return gnssRows(graph.world, state, rateAt(graph.chains[chain_].samples, state), fixes_[i]);
  };
  std::vector<GraphProblem::NodeTerm> terms = problem.termsAt(chain_, timesOf(fixes_), rowsOf);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    auto& [term, noise] = terms[i];
    const MatrixXd position_rows = MatrixXd::Identity(3, noise.rows());
    if (shift_)
      term.append(problem.shift(*shift_), -position_rows.transpose() * fixes_[i].sigmas().cwiseInverse().asDiagonal());
    noise.diagonal().array() += square(scale_) - 1;
    problem.termsOf(*this).terms.push_back(
        {term.weighted(fixes_[i].sigmas().asDiagonal() * position_rows), problem.add(term.whitened(noise), true)});
  }
}

bool GnssFactors::drop(const std::vector<GnssFault>& found) {
  std::vector<double> sound = timesOf(fixes_);
  for (const GnssFault& fault : found) recordFault(fault, sound, faults);
  std::erase_if(fixes_, [&](const GnssFix& fix) { return !std::ranges::binary_search(sound, fix.t); });
  return !found.empty();
}

bool GnssFactors::dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) {
  constexpr std::size_t kOneIn = 10;
  if (fixes_.empty()) return false;
  GraphProblem problem(graph, options);
  std::set<ceres::ResidualBlockId> left_out = problem.termsThatMayBeFalse();
  for (const GraphProblem::Added& fix : problem.termsOf(*this).terms) left_out.insert(fix.id);
  const std::size_t before = fixes_.size();
  const bool has_any =
      drop(findFaultySpans(testedOf(fixes_, problem.termsOf(*this)), scale_, Posterior(problem, left_out, progress)));
  // Only a stretch in which all agree shows that it is the fixes that are wrong, and not the rest.
  if (kOneIn * fixes_.size() < before)
    throw NotSolved("the GNSS fixes disagree with the rest of the flight nearly throughout");
  return has_any;
}

bool GnssFactors::reweigh(Block& /*block*/, const GraphProblem& problem) {
  constexpr double kWorthScaling = 1.3;
  constexpr double kStraySigmas = 4.5;
  if (fixes_.empty()) return false;
  const std::vector<TestedFix> tested = testedOf(fixes_, problem.termsOf(*this));
  const double scale = residualScaleOf(tested);
  const double before = std::exchange(scale_, scale > kWorthScaling ? scale : 1);
  std::vector<GnssFault> strays;
  for (const auto& [t, sigma, residual] : tested) {
    if ((residual.now().cwiseQuotient(sigma) / scale_).squaredNorm() > chiSquareBound(3, kStraySigmas))
      strays.push_back({GnssFault::Kind::kJump, t, t, 1, residual.now().norm()});
  }
  return drop(strays) || scale_ > kWorthScaling * before;
}

void GnssFactors::allowForControl(Block& block) {
  if (!fixes_.empty()) shift_ = block.addShift(fixes_[0].sigmas());
}

}  // namespace triptych::nav
