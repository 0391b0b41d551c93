#include "nav/graph/self_calibration.h"

#include <utility>

#include <Eigen/Cholesky>

#include "nav/filter/rows.h"
#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Verdict = CalibrationEstimate::Verdict;
using Calibration = GraphProblem::Calibration;

/// Each part minus its declared value, in sigmas of its prior.
std::vector<LinearTerm> departuresOf(const std::vector<Calibration>& parts) {
  std::vector<LinearTerm> terms;
  for (const Calibration& part : parts) {
    LinearTerm term{{part.unknown}, MatrixXd::Zero(part.sigma.size(), std::ssize(part.unknown)), -part.declared};
    term.jacobian.middleCols(part.first, part.sigma.size()).setIdentity();
    terms.push_back(term.weighted(part.sigma.cwiseInverse().asDiagonal()));
  }
  return terms;
}

void holdAtZero(Prediction& joint, Eigen::Index first, Eigen::Index size) {
  const MatrixXd rows = joint.covariance.middleRows(first, size);
  const MatrixXd gain = ldltSolve(rows.middleCols(first, size), rows).transpose();
  joint.residuals -= gain * VectorXd(joint.residuals.segment(first, size));
  joint.covariance -= gain * rows;
}

}  // namespace

std::vector<CalibrationEstimate> estimateCalibration(GraphProblem& problem, const Progress& progress) {
  constexpr double kRefiningSigmas = 5;  // Real errors are neither white nor all modelled.
  constexpr double kObservedShare = 0.5;
  const std::vector<Calibration>& parts = problem.calibrations();
  if (parts.empty()) return {};
  Prediction joint = Posterior(problem, {}, progress).predict(departuresOf(parts));
  std::vector<CalibrationEstimate> estimates;
  std::map<std::size_t, Eigen::Index> refined;  // By part, its first row.
  const auto estimate = [&](std::size_t i, Verdict verdict) {
    const auto rows = Eigen::seqN(refined.at(i), parts[i].sigma.size());
    const VectorXd shares = joint.covariance.diagonal()(rows).cwiseMax(0).cwiseSqrt();
    // A part that needs no test is free already, and has the value that the results rest on.
    const VectorXd value = parts[i].is_required
                               ? VectorXd(Eigen::Map<const VectorXd>(&parts[i].unknown[parts[i].first], shares.size()))
                               : parts[i].declared + parts[i].sigma.cwiseProduct(joint.residuals(rows));
    return CalibrationEstimate{
        parts[i].part,     parts[i].owner, shares.minCoeff() < kObservedShare ? verdict : Verdict::kUnobservable,
        parts[i].declared, value,          std::sqrt(parts[i].redundancy) * parts[i].sigma.cwiseProduct(shares)};
  };
  for (Eigen::Index first = 0; const Calibration& part : parts) {
    refined[estimates.size()] = std::exchange(first, first + part.sigma.size());
    estimates.emplace_back();
  }
  const auto significance = [&](const auto& entry) {
    const auto [i, first] = entry;
    const auto size = static_cast<int>(parts[i].sigma.size());
    if (parts[i].is_required) return std::numeric_limits<double>::infinity();
    return squaredMahalanobis(joint.residuals.segment(first, size), joint.covariance.block(first, first, size, size)) /
           chiSquareBound(size, kRefiningSigmas);
  };
  while (!refined.empty()) {
    const auto least = std::ranges::min_element(refined, {}, significance);
    if (significance(*least) > 1) break;
    estimates[least->first] = estimate(least->first, Verdict::kAgrees);
    holdAtZero(joint, least->second, parts[least->first].sigma.size());
    refined.erase(least);
  }
  for (const auto& entry : refined) estimates[entry.first] = estimate(entry.first, Verdict::kRefined);
  return estimates;
}

bool follow(const CalibrationEstimate& estimate, CalibrationFreedom& freedom) {
  if (!freedom.tested.contains(estimate.part)) return false;
  return estimate.verdict == Verdict::kRefined ? freedom.refined.insert(estimate.part).second
                                               : freedom.refined.erase(estimate.part) > 0;
}

void takeValues(const std::vector<CalibrationEstimate>& later, std::vector<CalibrationEstimate>& estimates) {
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    estimates[i].value = later.at(i).value;
    estimates[i].sigma = later.at(i).sigma;
  }
}

}  // namespace triptych::nav
