#include "nav/correlation/split_history.h"

#include <algorithm>
#include <utility>

#include <Eigen/Cholesky>

#include "nav/filter/rows.h"
#include "nav/geometry/dense_solvers.h"

namespace triptych::nav {
namespace {

MatrixXd through(const MatrixXd& map, const MatrixXd& covariance) {
  return MatrixXd(map * covariance) * map.transpose();
}

/// A square root of `noise`, limited to its `most` largest eigenvectors after scaling by the sigmas of `whole`.
MatrixXd strongestOf(const MatrixXd& noise, const MatrixXd& whole, Eigen::Index most) {
  const VectorXd sigmas = whole.diagonal().cwiseMax(1e-30).cwiseSqrt();
  const SymmetricEigen parts = symmetricEigenOf(noise.cwiseQuotient(sigmas * sigmas.transpose()));
  const Eigen::Index rank = std::min(most, sigmas.size());
  return sigmas.asDiagonal() * parts.vectors.rightCols(rank) *
         parts.values.tail(rank).cwiseMax(0).cwiseSqrt().asDiagonal();
}

/// The covariance intersection weights that minimise the determinant of the inertial covariance after the probe. For
/// fixed gains an origin adds a / w + b / (1 - w), which is least at w = sqrt(a) / (sqrt(a) + sqrt(b)), so the gains
/// and the weights are solved for alternately.
OriginWeights chooseWeights(const SplitError& inertial, const SplitError& stored, const MatrixXd& stored_covariance,
                            const Probe& probe) {
  constexpr int kTurns = 6;
  constexpr double kLeast = 0.02;  // The probe is approximate, so the present error always keeps some weight.
  constexpr double kMost = 0.9999;
  OriginWeights weights;
  for (const auto& entry : inertial.rest) {
    if (stored.rest.contains(entry.first)) weights[entry.first] = 0.5;
  }
  const Eigen::Index size = probe.inertial_covariance.rows();
  const MatrixXd cross = knownCross(inertial, stored, size, stored_covariance.rows());
  for (int turn = 0; turn < kTurns && !weights.empty(); ++turn) {
    MatrixXd own = probe.inertial_covariance;
    MatrixXd other = stored_covariance;
    for (const auto& [origin, weight] : weights) {
      own += (1 / weight - 1) * inertial.rest.at(origin);
      other += (1 / (1 - weight) - 1) * stored.rest.at(origin);
    }
    const MatrixXd with_own = probe.on_inertial * own + probe.on_stored * cross.transpose();
    const MatrixXd with_other = probe.on_inertial * cross + probe.on_stored * other;
    MatrixXd innovation = with_own * probe.on_inertial.transpose() + with_other * probe.on_stored.transpose();
    innovation.diagonal().array() += 1;
    const MatrixXd gain = ldltSolve(innovation, with_own).transpose();
    const MatrixXd after = own - gain * with_own;
    const MatrixXd kept = MatrixXd::Identity(size, size) - gain * probe.on_inertial;
    const MatrixXd taken = gain * probe.on_stored;
    const MatrixXd own_price = kept.transpose() * ldltSolve(after, kept);
    const MatrixXd other_price = taken.transpose() * ldltSolve(after, taken);
    const auto rootCost = [](const MatrixXd& price, const MatrixXd& noise) {
      return std::sqrt(std::fmax(price.cwiseProduct(noise).sum(), 1e-12));
    };
    for (auto& [origin, weight] : weights) {
      const double own_cost = rootCost(own_price, inertial.rest.at(origin));
      weight = std::clamp(own_cost / (own_cost + rootCost(other_price, stored.rest.at(origin))), kLeast, kMost);
    }
  }
  return weights;
}

}  // namespace

int SplitHistory::origin() const {
  constexpr int kMaps = -1;
  return uses_maps_ ? kMaps : vehicle_;
}

SplitError SplitHistory::splitOf(const MatrixXd& map) const {
  const MatrixXd from_anchor = map * from_anchor_;
  SplitError recent = recent_.mapped(map);
  const MatrixXd own =
      through(map, covariance_) - through(from_anchor, anchor_covariance_) - recent.covariance(map.rows());
  SplitError split = anchor_.mapped(from_anchor);
  split.by_event.merge(recent.by_event);
  split.addToRest(origin(), (own + own.transpose()) / 2);
  return split;
}

void SplitHistory::setAnchor(SplitError split, Eigen::Index size) {
  anchor_ = std::move(split);
  anchor_covariance_ = anchor_.covariance(size);
  from_anchor_.setIdentity(size, size);
  recent_ = {};
  unstored_.setZero(size, size);
  exact_ = {};
}

void SplitHistory::carry(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) {
  const MatrixXd from_present = transition.leftCols(covariance_.rows());
  from_anchor_ = from_present * from_anchor_;
  recent_ = recent_.mapped(from_present);
  if (!recalled) {
    unstored_ = covariance - through(from_present, covariance_ - unstored_);
    return;
  }
  const Stored& stored = stored_.at(*recalled);
  const MatrixXd from_stored = transition.rightCols(stored.covariance.rows());
  unstored_ = through(from_present, unstored_);
  from_anchor_ += from_stored * stored.from_anchor;
  for (auto& [event, weights] : recent_.by_event) {
    if (stored.split.by_event.contains(event)) weights += from_stored * stored.split.by_event.at(event);
  }
}

void SplitHistory::advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) {
  const Eigen::Index size = covariance_.rows();
  if (size == 0) {
    setAnchor({{{{vehicle_, 0}, rootOf(covariance)}}}, covariance.rows());
  } else if (recalled && !isExact(*recalled)) {
    const Stored& stored = stored_.at(*std::exchange(recalled, std::nullopt));
    setAnchor(summed(splitOf(transition.leftCols(size)),
                     stored.split.mapped(transition.rightCols(transition.cols() - size)), stored.weights),
              covariance.rows());
  } else {
    carry(transition, covariance, recalled);
  }
  covariance_ = covariance;
  exact_.advance(transition, covariance, recalled);
}

// A vehicle with GNSS has errors that decorrelate quickly, so others gain by averaging many of its frames. Covariance
// intersection would lose that gain, and also the cancellation of its noise between two vehicles that both share it.
void SplitHistory::makeEventFor(const MatrixXd& map) {
  constexpr double kLeastShare = 0.01;  // Of the trace, which for poses is that of the positions.
  constexpr int kMostEvents = 128;
  constexpr Eigen::Index kRank = 9;  // Position, velocity and attitude.
  const MatrixXd noise = std::exchange(unstored_, MatrixXd::Zero(unstored_.rows(), unstored_.cols()));
  if (uses_maps_ || through(map, noise - kLeastShare * covariance_).trace() <= 0) return;
  recent_.by_event[{vehicle_, ++events_}] = strongestOf(noise, covariance_, kRank);
  recent_.by_event.erase({vehicle_, events_ - kMostEvents});
  anchor_.giveUp({{vehicle_, events_ - kMostEvents}});
}

void SplitHistory::store(int key, const MatrixXd& map) {
  makeEventFor(map);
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

MatrixXd SplitHistory::knownCrossWith(const Stored& stored) const {
  const Eigen::Index columns = stored.covariance.rows();
  return from_anchor_ * knownCross(anchor_, stored.split, from_anchor_.cols(), columns) +
         knownCross(recent_, stored.split, covariance_.rows(), columns);
}

JointBound SplitHistory::bound(int key, const Probe& probe) {
  if (isExact(key)) return exact_.bound(key, probe);
  Stored& stored = stored_.at(key);
  anchor_.giveUp(stored.split.given_up);
  stored.split.giveUp(anchor_.given_up);
  stored.weights = chooseWeights(splitOf(probe.inertial_from_present), stored.split, stored.covariance, probe);
  JointBound bound{stored.covariance, knownCrossWith(stored)};
  if (stored.weights.empty()) return bound;

  const double own_excess = stored.weights.contains(origin()) ? 1 / stored.weights.at(origin()) - 1 : 0;
  MatrixXd at_anchor = -own_excess * anchor_covariance_;
  for (const auto& [origin, weight] : stored.weights) {
    if (anchor_.rest.contains(origin)) at_anchor += (1 / weight - 1) * anchor_.rest.at(origin);
    bound.covariance += (1 / (1 - weight) - 1) * stored.split.rest.at(origin);
  }
  bound.inflation =
      own_excess * (covariance_ - recent_.covariance(covariance_.rows())) + through(from_anchor_, at_anchor);
  return bound;
}

std::map<int, MatrixXd> SplitHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses = exact_.crossesOf(map);
  for (const int key : followed_) {
    if (!isExact(key)) crosses[key] = map * knownCrossWith(stored_.at(key));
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
