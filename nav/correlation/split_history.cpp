#include "nav/correlation/split_history.h"

#include <algorithm>
#include <utility>

#include <Eigen/Cholesky>

namespace triptych::nav {
namespace {



MatrixXd through(const MatrixXd& map, const MatrixXd& covariance) {
  return MatrixXd(map * covariance) * map.transpose();
}

MatrixXd rootOf(const MatrixXd& covariance) {
  const Eigen::LDLT<MatrixXd> parts(covariance);
  return parts.transpositionsP().transpose() *
         MatrixXd(MatrixXd(parts.matrixL()) * parts.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal());
}

/// The weights that leave the inertial errors' covariance the least determinant after the probe. For given gains a
/// source adds a / w + b / (1 - w), which is least at a w of sqrt(a) / (sqrt(a) + sqrt(b)); gains and weights take
/// turns.
SourceWeights chooseWeights(const SplitError& inertial, const SplitError& stored, const MatrixXd& stored_covariance,
                      const Probe& probe) {
  constexpr int kTurns = 6;
  constexpr double kLeast = 0.02;  // The probe is rough, so no part of the present error is given up altogether.
  constexpr double kMost = 0.9999;
  SourceWeights weights;
  for (const auto& entry : inertial.noises) {
    if (stored.noises.contains(entry.first)) weights[entry.first] = 0.5;
  }
  const Eigen::Index size = probe.inertial_covariance.rows();
  const MatrixXd cross = sharedStart(inertial, stored, size, stored_covariance.rows());
  for (int turn = 0; turn < kTurns && !weights.empty(); ++turn) {
    MatrixXd own = probe.inertial_covariance;
    MatrixXd other = stored_covariance;
    for (const auto& [source, weight] : weights) {
      own += (1 / weight - 1) * inertial.noises.at(source);
      other += (1 / (1 - weight) - 1) * stored.noises.at(source);
    }
    const MatrixXd with_own = probe.on_inertial * own + probe.on_stored * cross.transpose();
    const MatrixXd with_other = probe.on_inertial * cross + probe.on_stored * other;
    MatrixXd innovation = with_own * probe.on_inertial.transpose() + with_other * probe.on_stored.transpose();
    innovation.diagonal().array() += 1;
    const MatrixXd gain = innovation.ldlt().solve(with_own).transpose();
    const Eigen::LDLT<MatrixXd> after(MatrixXd(own - gain * with_own));
    const MatrixXd kept = MatrixXd::Identity(size, size) - gain * probe.on_inertial;
    const MatrixXd taken = gain * probe.on_stored;
    const MatrixXd own_price = kept.transpose() * MatrixXd(after.solve(kept));
    const MatrixXd other_price = taken.transpose() * MatrixXd(after.solve(taken));
    const auto rootCost = [](const MatrixXd& price, const MatrixXd& noise) {
      return std::sqrt(std::fmax(price.cwiseProduct(noise).sum(), 1e-12));
    };
    for (auto& [source, weight] : weights) {
      const double own_cost = rootCost(own_price, inertial.noises.at(source));
      weight = std::clamp(own_cost / (own_cost + rootCost(other_price, stored.noises.at(source))), kLeast, kMost);
    }
  }
  return weights;
}

}  // namespace

NoiseSource SplitHistory::freshSource() const {
constexpr NoiseSource kMaps{-1, 0, 0};
return uses_maps_ ? kMaps : NoiseSource{vehicle_, anchor_step_, step_};
}

SplitError SplitHistory::splitOf(const MatrixXd& map) const {
const MatrixXd from_anchor = map * from_anchor_;
SplitError split = anchor_.mapped(from_anchor);
const MatrixXd fresh = through(map, covariance_) - through(from_anchor, anchor_covariance_);
split.addNoise(freshSource(), (fresh + fresh.transpose()) / 2);
return split;
}

// Others have seldom heard of a vehicle's latest noise, so keeping that apart spares most of the intersection's loss.
void SplitHistory::setAnchor(SplitError split) {
static const int kOwnParts = atoi(getenv("OWN"));
static const int kOthersParts = atoi(getenv("OTH"));
anchor_ = std::move(split);
for (const auto& entry : anchor_.by_start) anchor_.thin(entry.first, entry.first == vehicle_ ? kOwnParts : kOthersParts);
anchor_covariance_ = anchor_.covariance(covariance_.rows());
from_anchor_.setIdentity(covariance_.rows(), covariance_.rows());
anchor_step_ = step_;
}

void SplitHistory::advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) {
const Eigen::Index size = covariance_.rows();
const MatrixXd from_stored = fold.rightCols(fold.cols() - size);
std::optional<SplitError> anchor;
if (size == 0) {
anchor = {{{vehicle_, rootOf(covariance)}}, {}};
} else if (recalled && !isExact(*recalled)) {
const Stored& stored = stored_.at(*std::exchange(recalled, std::nullopt));
anchor = summed(splitOf(fold.leftCols(size)), stored.split.mapped(from_stored), stored.weights);
exact_ = {};
}
++step_;
covariance_ = covariance;
from_anchor_ = fold.leftCols(size) * from_anchor_;
if (recalled) from_anchor_ += from_stored * stored_.at(*recalled).from_anchor;
if (anchor) setAnchor(std::move(*anchor));
exact_.advance(fold, covariance, recalled);
}

void SplitHistory::store(int key, const MatrixXd& map) {
  exact_.store(key, map);
  stored_[key] = {through(map, covariance_), splitOf(map), map * from_anchor_};
  followed_.insert(key);
}

void SplitHistory::letGo(int key) {
  exact_.forget(key);
  followed_.erase(key);
}

void SplitHistory::forget(int key) {
  letGo(key);
  stored_.erase(key);
}

JointBound SplitHistory::bound(int key, const Probe& probe) {
  if (isExact(key)) return exact_.bound(key, probe);
  Stored& stored = stored_.at(key);
  const SplitError inertial = splitOf(probe.inertial_from_present);
const CommonSources common(inertial, stored.split);
const SplitError other = common.rewritten(stored.split);
stored.weights = chooseWeights(common.rewritten(inertial), other, stored.covariance, probe);
JointBound bound{stored.covariance, from_anchor_ * sharedStart(anchor_, other, from_anchor_.cols(), stored.covariance.rows())};
if (stored.weights.empty()) return bound;

for (const auto& [source, weight] : stored.weights) bound.covariance += (1 / (1 - weight) - 1) * other.noises.at(source);
const auto excessOf = [&](const NoiseSource& source) {
const auto weight = stored.weights.find(common.around(source));
return weight == stored.weights.end() ? 0 : 1 / weight->second - 1;
};
const double fresh_excess = excessOf(freshSource());
MatrixXd at_anchor = -fresh_excess * anchor_covariance_;
for (const auto& [source, noise] : anchor_.noises) at_anchor += excessOf(source) * noise;
bound.widening = fresh_excess * covariance_ + through(from_anchor_, at_anchor);
return bound;
}

std::map<int, MatrixXd> SplitHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses = exact_.crossesOf(map);
  const SplitError present = SplitError{anchor_.by_start, {}}.mapped(map * from_anchor_);
  for (const int key : followed_) {
    const Stored& stored = stored_.at(key);
    if (!isExact(key)) crosses[key] = sharedStart(present, stored.split, map.rows(), stored.covariance.rows());
  }
  return crosses;
}

SharedError SplitHistory::share(int key, const ErrorGraph::Held& /*held*/) const {
  return {covarianceOf(key), stored_.at(key).split};
}

void SplitHistory::adopt(int key, std::span<const BorrowedError> errors) {
  const std::vector<MatrixXd> maps = stackedMaps(errors);
  SplitError split;
  for (std::size_t i = 0; i < errors.size(); ++i)
    split = summed(std::move(split), errors[i].error->split.mapped(maps[i]), {});
  MatrixXd covariance = split.covariance(maps.front().rows());
  stored_[key] = {std::move(covariance), std::move(split)};
}

}  // namespace triptych::nav
