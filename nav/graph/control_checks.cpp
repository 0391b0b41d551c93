#include "nav/graph/control_checks.h"

#include <numeric>
#include <utility>

#include "nav/geometry/statistics.h"
#include "nav/graph/consistency.h"
#include "nav/graph/posterior.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

using Use = GroundPointFit::Use;

constexpr double kGateSigmas = 4.5;
constexpr double kUnknownHeight = 1e3;  // m

/// The largest reprojection residual, in sigmas, of the point triangulated from these marks.
double disagreementOf(const Block& block, const std::vector<ImagePoint>& marks) {
  const std::optional<Vector3d> position = intersect(block, marks);
  double worst = 0;
  for (const ImagePoint& mark : position ? marks : std::vector<ImagePoint>())
    worst = std::max(worst, residualPx(block, {*position}, mark) / mark.sigma_px);
  return worst;
}

/// Views with no tie points in common may have different errors, so only grossly inconsistent marks are dropped.
bool dropWrongMarks(const Block& block, std::vector<ImagePoint>& marks, std::vector<int>& wrong) {
  constexpr double kWrongSigmas = 5;
  while (disagreementOf(block, marks) > kWrongSigmas) {
    if (marks.size() <= 2) return false;
    const auto worst = std::ranges::min_element(marks, {}, [&](const ImagePoint& mark) {
      std::vector<ImagePoint> others = marks;
      others.erase(others.begin() + (&mark - marks.data()));
      return disagreementOf(block, others);
    });
    wrong.push_back(worst->view);
    marks.erase(worst);
  }
  return true;
}

/// Marks are as good as the hand that made them, so their sigmas are raised to what most points show.
void weighMarks(const Block& block, std::vector<GroundPoint>& points) {
  constexpr std::size_t kFewestPoints = 3;
  constexpr double kTypicalWorst = 1.5;  // In sigmas, among a point's marks.
  constexpr double kLargestFactor = 10;
  std::vector<double> worst;
  for (const GroundPoint& point : points) {
    if (point.marks.size() >= 2) worst.push_back(disagreementOf(block, point.marks));
  }

  if (worst.size() < kFewestPoints) return;
  const double factor = std::clamp(median(std::move(worst)) / kTypicalWorst, 1.0, kLargestFactor);
  for (GroundPoint& point : points) {
    for (ImagePoint& mark : point.marks) mark.sigma_px *= factor;
  }
}

/// One account of the points' residuals: all are `scale` times worse than declared, and some are blunders.
struct ControlAccount {
  double scale = 1;
  std::vector<Blunder> blunders;
  double cost = 0;               ///< The negative log likelihood.
  std::vector<int> kept;         ///< The rows of the sound points.
  Eigen::LDLT<MatrixXd> factor;  ///< Of their covariance.

  /// `residuals` and `predicted` are in declared sigmas of `sigma_m`.
  ControlAccount(double own_scale, const VectorXd& residuals, const MatrixXd& predicted, double sigma_m)
      : scale(own_scale) {
    constexpr double kInflation = 2;     // A block deforms more than its sigmas say, as no lens model is complete.
    constexpr double kBlunderSpan = 30;  // m
    MatrixXd covariance = square(kInflation) * predicted;
    covariance.diagonal().array() += square(scale);
    MatrixXd tolerant = covariance;
    tolerant.diagonal().array() += square(kInflation) - 1;
    blunders = findBlunders(residuals, tolerant, 3, kGateSigmas);
    kept.resize(residuals.size());
    std::iota(kept.begin(), kept.end(), 0);
    std::erase_if(kept, [&](int row) { return std::ranges::count(blunders, row / 3, &Blunder::group) > 0; });
    factor.compute(covariance(kept, kept));
    const VectorXd own = residuals(kept);

    cost = (own.dot(factor.solve(own)) + factor.vectorD().array().log().sum()) / 2 +
           static_cast<double>(blunders.size()) * 3 * std::log(std::max(kBlunderSpan / sigma_m, 10 * scale));
  }

  /// By sound point, its residual against the prediction from the others.
  [[nodiscard]] std::map<int, Vector3d> leftOut(const VectorXd& residuals) const {
    const VectorXd own = residuals(kept);
    const MatrixXd information = factor.solve(MatrixXd::Identity(own.size(), own.size()));
    std::map<int, Vector3d> left_out;
    for (Eigen::Index row = 0; row < own.size(); row += 3)
      left_out[kept[row] / 3] =
          Matrix3d(information.block<3, 3>(row, row)).inverse() * (information.middleRows<3>(row) * own);
    return left_out;
  }
};

/// A variance component: points from a hand-held receiver are all a little off, and none of them is wrong.
ControlAccount likeliestAccount(const Prediction& prediction, double sigma_m) {
  constexpr double kLargestSigma = 10;    // m
  constexpr double kTrustInDeclared = 2;  // A log likelihood ratio.
  constexpr double kStep = 1.25;
  ControlAccount best(1, prediction.residuals, prediction.covariance, sigma_m);
  best.cost -= kTrustInDeclared;
  for (int step = 1; std::pow(kStep, step) * sigma_m < kLargestSigma; ++step) {
    if (ControlAccount other(std::pow(kStep, step), prediction.residuals, prediction.covariance, sigma_m);
        other.cost < best.cost)
      best = std::move(other);
  }
  return best;
}

Vector3d sigmasOf(const GroundPoint& point) {
  return {point.sigma_m, point.sigma_m, point.has_height ? 2 * point.sigma_m : kUnknownHeight};
}

/// A ground point as the images alone place it. With a single mark, it gets a guessed range along the ray.
TiePoint tiePointOf(const Block& block, const GroundPoint& point) {
  if (const auto position = intersect(block, point.marks))
    return {.position = *position, .seen = point.marks, .is_marked = true};
  const Ray ray = rayOf(block, point.marks.front());
  const double range =
      point.has_height || block.points.empty() ? (point.position - ray.origin).norm() : medianRange(block);
  return {.position = ray.at(range), .seen = point.marks, .guessed_range = range, .is_marked = true};
}

/// A point that cannot be triangulated is placed on its ray at the surveyed height, so its height error is unknown.
std::optional<Vector3d> errorOf(const Block& block, const GroundPoint& point) {
  constexpr double kLeastDescent = 0.1;
  std::optional<Vector3d> measured = intersect(block, point.marks);
  const bool has_height = measured && point.has_height;
  const Ray ray = rayOf(block, point.marks.front());
  if (!measured && point.has_height && ray.direction.z() > kLeastDescent)
    measured = ray.at((point.position.z() - ray.origin.z()) / ray.direction.z());
  if (!measured) return std::nullopt;
  Vector3d error = *measured - point.position;
  if (!has_height) error.z() = std::numeric_limits<double>::quiet_NaN();
  return error;
}

}  // namespace

std::vector<GroundPointFit> screenMarks(const Block& block, std::vector<GroundPoint>& points) {
  std::vector<GroundPointFit> fits;
  weighMarks(block, points);
  for (GroundPoint& point : points) {
    GroundPointFit& fit = fits.emplace_back();
    if (point.marks.empty()) continue;
    fit.use = point.is_check ? Use::kCheck : Use::kControl;
    if (dropWrongMarks(block, point.marks, fit.wrong_marks)) continue;
    fit.use = Use::kRefused;
    for (const ImagePoint& mark : std::exchange(point.marks, {})) fit.wrong_marks.push_back(mark.view);
  }
  return fits;
}

void addControl(FactorGraph& graph, std::vector<GroundPointFit>& fits, const AdjustmentOptions& options,
                const Progress& progress) {
  Block& block = graph.block;
  std::vector<GroundPoint>& points = graph.ground_points;
  const std::size_t first = block.points.size();
  std::vector<std::size_t> offered;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (fits[i].use != Use::kControl) continue;
    offered.push_back(i);
    block.points.push_back(tiePointOf(block, points[i]));
  }
  if (offered.empty()) return;
  GraphProblem problem(graph, options);
  std::vector<LinearTerm> terms;
  for (const std::size_t i : offered) {
    const LinearTerm term{{problem.point(first + terms.size())}, Matrix3d::Identity(), -points[i].position};
    terms.push_back(term.weighted(sigmasOf(points[i]).cwiseInverse().asDiagonal()));
  }
  const Prediction prediction = Posterior(problem, {}, progress).predict(terms);
  const ControlAccount account = likeliestAccount(prediction, points[offered[0]].sigma_m);
  for (const Blunder& blunder : account.blunders) fits[offered[blunder.group]].use = Use::kRefused;
  for (const auto& [group, residual] : account.leftOut(prediction.residuals))
    fits[offered[group]].left_out_m = points[offered[group]].sigma_m * residual.head<2>().norm();
  for (const std::size_t i : offered) fits[i].sigma_m = points[i].sigma_m *= account.scale;
  for (std::size_t k = 0; k < offered.size(); ++k) {
    const GroundPoint& point = points[offered[k]];
    if (fits[offered[k]].use == Use::kControl)
      block.points[first + k].control = {point.position, sigmasOf(point).cwiseInverse().asDiagonal()};
  }
  std::erase_if(block.points, [](const TiePoint& point) { return point.is_marked && !point.control; });
}

void measureErrors(const Block& block, std::span<const GroundPoint> points, std::vector<GroundPointFit>& fits) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (points[i].marks.empty()) continue;
    fits[i].error = errorOf(block, points[i]);
    if (!points[i].has_height) continue;
    double squared_px = 0;
    for (const ImagePoint& mark : points[i].marks) squared_px += square(residualPx(block, {points[i].position}, mark));
    if (std::isfinite(squared_px))
      fits[i].residual_px = std::sqrt(squared_px / static_cast<double>(points[i].marks.size()));
  }
}

}  // namespace triptych::nav
