#include "nav/maps/robust_fit.h"

#include <map>

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr double kFullWeightSigmas = 2.5;
constexpr double kMapOutlierSigmas = 4;

double misfitOf(const VectorXd& residuals) {
  std::vector<double> sizes;
  for (const double residual : residuals) {
    if (std::isfinite(residual)) sizes.push_back(std::abs(residual));
  }
  return sizes.empty() ? 0 : median(std::move(sizes)) / kMedianNorm1d;
}

/// The variance inflation for correlated residuals, from their sums by tract. It is 1 unless the excess is significant.
double clumping(const VectorXd& residuals, double most, const std::vector<RowWorth>& worths) {
  std::map<std::pair<long, long>, Vector2d> tracts;  // The sum and the count.
  for (int i = 0; i < residuals.size(); ++i) {
    if (std::abs(residuals[i]) < most)
      tracts.try_emplace(worths[i].tract, Vector2d::Zero()).first->second += Vector2d(residuals[i], 1);
  }
  double chi_square = 0;
  for (const auto& entry : tracts) chi_square += square(entry.second.x()) / entry.second.y();
  const int count = static_cast<int>(tracts.size());
  return count > 0 && chi_square > chiSquareBound(count, 2) ? chi_square / count : 1;
}

/// Square roots of the rows' weights.
VectorXd weigh(const std::vector<RowWorth>& worths, RobustFit& fit) {
  fit.misfit = misfitOf(fit.residuals);
  // The median of a few residuals is often too high by chance, so it is discounted.
  const double scale = std::max(fit.misfit / (1 + 1.5 / std::sqrt(static_cast<double>(worths.size()))), 1.0);
  const double variance = std::max(square(scale), clumping(fit.residuals, kMapOutlierSigmas * scale, worths));
  VectorXd roots = VectorXd::Zero(fit.residuals.size());
  fit.inliers = 0;
  for (int i = 0; i < roots.size(); ++i) {
    const double size = std::abs(fit.residuals[i]) / scale;
    if (!(size < kMapOutlierSigmas)) continue;
    ++fit.inliers;
    roots[i] = std::sqrt(worths[i].share / variance) * std::min(1.0, kFullWeightSigmas / size);
  }
  return roots;
}

}  // namespace

RobustFit fitRobustly(const MatrixXd& covariance, const VectorXd& start, const RowsAt& rows_at,
                      const std::vector<RowWorth>& worths) {
  constexpr int kFewestSteps = 3;
  constexpr int kMostSteps = 8;
  constexpr double kGateSigmas = 4.5;
  const MatrixXd root = rootOf(covariance);
  RobustFit fit{start};
  VectorXd weights = VectorXd::Ones(std::ssize(worths));
  MatrixXd information;
  for (int step = 1; step <= kMostSteps; ++step) {
    const Rows rows = rows_at(fit.error);
    const VectorXd about_zero = rows.residual + rows.jacobian * fit.error;
    const auto is_known = about_zero.array().isFinite();
    weights = is_known.select(weights, 0);
    fit.rows = {{}, weights.asDiagonal() * rows.jacobian, is_known.select(weights.cwiseProduct(about_zero), 0)};
    const MatrixXd by_unit = fit.rows.jacobian * root;
    information = MatrixXd::Identity(root.cols(), root.cols());
    information.selfadjointView<Eigen::Lower>().rankUpdate(by_unit.transpose());
    const VectorXd unit = choleskySolve(information, by_unit.transpose() * fit.rows.residual);
    const VectorXd error = root * unit;
    const double gain = (fit.rows.jacobian * (error - fit.error)).squaredNorm();
    fit.error = error;
    fit.chi_square = unit.squaredNorm();
    fit.residuals = about_zero - rows.jacobian * error;
    weights = weigh(worths, fit);
    if (step >= kFewestSteps && gain < 1) break;
  }
  const MatrixXd left = choleskySolve(information, MatrixXd::Identity(root.cols(), root.cols()));
  fit.covariance = root * left * root.transpose();
  const double freedoms = static_cast<double>(root.cols()) - left.trace();
  fit.gate = chiSquareBound(std::max(3, static_cast<int>(std::ceil(freedoms))), kGateSigmas);
  return fit;
}

Rows RobustFit::rowsOn(std::vector<BlockId> blocks) const {
  Eigen::Index shared = 0;
  for (const BlockId block : blocks) shared += block.size();
  const Eigen::Index own = error.size() - shared;
  MatrixXd information = rows.jacobian.transpose() * rows.jacobian;
  const VectorXd gradient = rows.jacobian.transpose() * rows.residual;
  information.diagonal().tail(own).array() += 1;
  const MatrixXd coupling = information.bottomLeftCorner(own, shared);
  const MatrixXd gain = choleskySolve(information.bottomRightCorner(own, own), coupling).transpose();
  return rowsFromInformation(std::move(blocks), information.topLeftCorner(shared, shared) - gain * coupling,
                             gradient.head(shared) - gain * gradient.tail(own));
}

void MapFix::check(Gate gate, const std::string& failure, Outcome if_it_fails) {
  const bool is_first = record.reason.empty();
  if (!record.check(std::move(gate), failure) && is_first) outcome = if_it_fails;
}

void MapFix::holdAsHypothesis() {
  check(Gate::atLeast("confirmations by other ground", 0, 1), "the fit is doubtful, and no other ground confirms it",
        Outcome::kInconclusive);
  record.accepted = false;
}

void MapFix::conclude() {
  record.chi_square = fit.chi_square;
  record.gate = fit.gate;
  check(Gate::atMost("correction (chi-square)", fit.chi_square, fit.gate),
        "the map asks for a correction far beyond the position's uncertainty", Outcome::kContradicted);
  record.accepted = record.reason.empty();
  if (record.accepted) outcome = Outcome::kAccepted;
}

}  // namespace triptych::nav
