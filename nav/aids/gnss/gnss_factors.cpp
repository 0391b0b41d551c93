#include "nav/aids/gnss/gnss_factors.h"

#include "nav/aids/gnss/gnss_aid.h"
#include "nav/aids/gnss/gnss_integrity.h"
#include "nav/geometry/statistics.h"
#include "nav/solver/not_solved.h"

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
    const LinearTerm in_metres = term.weighted(fixes_[i].sigmas().asDiagonal() * position_rows);
    if (errors_.lasts()) {
      const double share = scale_ * errors_.lasting;
      term.append(lastingErrorAt(i, -term.now().head<3>() / share, problem), share * position_rows.transpose());
      noise.diagonal().head<3>().array() -= square(scale_) * (1 - square(errors_.white));
    }
    problem.termsOf(*this).terms.push_back({in_metres, problem.add(term.whitened(noise), true)});
  }
}

Unknown GnssFactors::lastingErrorAt(std::size_t fix, const Vector3d& first_guess, GraphProblem& problem) const {
  std::vector<Unknown>& own = problem.termsOf(*this).unknowns;
  const double second = std::floor(fixes_[fix].t);
  const double since = fix > 0 ? second - std::floor(fixes_[fix - 1].t) : 1;
  if (since == 0) return own.back();
  const Unknown error = problem.allot(lasting_.contains(second) ? lasting_.at(second) : first_guess);
  const double kept = fix > 0 ? GnssErrors::keptOver(since) : 0;
  LinearTerm step{{error}, Matrix3d::Identity(), Vector3d::Zero()};
  if (fix > 0) step.append(own.back(), -kept * Matrix3d::Identity());
  problem.add(step.weighted(Matrix3d::Identity() / std::sqrt(1 - square(kept))), fix > 0);
  return own.emplace_back(error);
}

void GnssFactors::takeFrom(const GraphProblem& problem) {
  lasting_.clear();
  const std::vector<Unknown>& own = problem.termsOf(*this).unknowns;
  for (const GnssFix& fix : errors_.lasts() ? fixes_ : std::span<const GnssFix>()) {
    if (!lasting_.contains(std::floor(fix.t))) lasting_.emplace(std::floor(fix.t), own[lasting_.size()].data());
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
  std::set<TermId> left_out = problem.termsThatMayBeFalse();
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
