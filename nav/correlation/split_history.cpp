#include "nav/correlation/split_history.h"

#include <algorithm>
#include <utility>

#include <Eigen/Cholesky>

namespace triptych::nav {
namespace {

using Weights = std::map<int, double>;

MatrixXd through(const MatrixXd& map, const MatrixXd& covariance) {
  return MatrixXd(map * covariance) * map.transpose();
}

SplitError mapped(const MatrixXd& map, const SplitError& error) {
  SplitError result;
  for (const auto& [vehicle, weights] : error.by_start) result.by_start[vehicle] = map * weights;
  for (const auto& [origin, noise] : error.noises) result.noises[origin] = through(map, noise);
  return result;
}

/// An origin that both have and `weights` lacks is shared equally.
SplitError summed(SplitError first, const SplitError& second, const Weights& weights) {
  for (const auto& [vehicle, part] : second.by_start) {
    if (const auto [at, is_new] = first.by_start.emplace(vehicle, part); !is_new) at->second += part;
  }
  for (const auto& [origin, noise] : second.noises) {
    const double weight = weights.contains(origin) ? weights.at(origin) : 0.5;
    if (const auto [at, is_new] = first.noises.emplace(origin, noise); !is_new)
      at->second = at->second / weight + noise / (1 - weight);
  }
  return first;
}

MatrixXd sharedStart(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns) {
  MatrixXd cross = MatrixXd::Zero(rows, columns);
  for (const auto& [vehicle, part] : first.by_start) {
    if (second.by_start.contains(vehicle)) cross += part * second.by_start.at(vehicle).transpose();
  }
  return cross;
}

MatrixXd totalOf(const SplitError& error, Eigen::Index size) {
  MatrixXd covariance = sharedStart(error, error, size, size);
  for (const auto& entry : error.noises) covariance += entry.second;
  return covariance;
}

MatrixXd rootOf(const MatrixXd& covariance) {
  const Eigen::LDLT<MatrixXd> parts(covariance);
  return parts.transpositionsP().transpose() *
         MatrixXd(MatrixXd(parts.matrixL()) * parts.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal());
}

/// The weights that leave the inertial errors' covariance the least determinant after the probe. For given gains an
/// origin adds a / w + b / (1 - w), which is least at a w of sqrt(a) / (sqrt(a) + sqrt(b)); gains and weights take
/// turns.
Weights chooseWeights(const SplitError& inertial, const SplitError& stored, const MatrixXd& stored_covariance,
                      const Probe& probe) {
  constexpr int kTurns = 6;
  constexpr double kLeast = 0.02;  // The probe is rough, so no part of the present error is given up altogether.
  constexpr double kMost = 0.9999;
  Weights weights;
  for (const auto& entry : inertial.noises) {
    if (stored.noises.contains(entry.first)) weights[entry.first] = 0.5;
  }
  const Eigen::Index size = probe.inertial_covariance.rows();
  const MatrixXd cross = sharedStart(inertial, stored, size, stored_covariance.rows());
  for (int turn = 0; turn < kTurns && !weights.empty(); ++turn) {
    MatrixXd own = probe.inertial_covariance;
    MatrixXd other = stored_covariance;
    for (const auto& [origin, weight] : weights) {
      own += (1 / weight - 1) * inertial.noises.at(origin);
      other += (1 / (1 - weight) - 1) * stored.noises.at(origin);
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
    for (auto& [origin, weight] : weights) {
      const double own_cost = rootCost(own_price, inertial.noises.at(origin));
      weight = std::clamp(own_cost / (own_cost + rootCost(other_price, stored.noises.at(origin))), kLeast, kMost);
    }
  }
  return weights;
}

}  // namespace

SplitError SplitHistory::splitOf(const MatrixXd& map) const {
  SplitError split = mapped(map * from_anchor_, anchor_);
  const MatrixXd own = through(map, covariance_) - totalOf(split, map.rows());
  split.noises[origin_] = (own + own.transpose()) / 2;
  return split;
}

void SplitHistory::setAnchor(SplitError split) {
  anchor_ = std::move(split);
  anchor_.noises.erase(origin_);
  from_anchor_.setIdentity(covariance_.rows(), covariance_.rows());
}

void SplitHistory::advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) {
  const Eigen::Index size = std::exchange(covariance_, covariance).rows();
  const MatrixXd from_stored = fold.rightCols(fold.cols() - size);
  from_anchor_ = fold.leftCols(size) * from_anchor_;
  if (size == 0) setAnchor({{{vehicle_, rootOf(covariance)}}, {}});
  if (recalled && isExact(*recalled)) {
    from_anchor_ += from_stored * stored_.at(*recalled).from_anchor;
  } else if (recalled) {
    const Stored& stored = stored_.at(*std::exchange(recalled, std::nullopt));
    setAnchor(summed(mapped(from_anchor_, anchor_), mapped(from_stored, stored.split), stored.weights));
    exact_ = {};
  }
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
  const Eigen::Index size = covariance_.rows();
  const SplitError present = splitOf(MatrixXd::Identity(size, size));
  stored.weights = chooseWeights(mapped(probe.inertial_from_present, present), stored.split, stored.covariance, probe);
  JointBound bound{stored.covariance, sharedStart(present, stored.split, size, stored.covariance.rows())};
  if (!stored.weights.empty()) bound.widening.setZero(size, size);
  for (const auto& [origin, weight] : stored.weights) {
    bound.widening += (1 / weight - 1) * present.noises.at(origin);
    bound.covariance += (1 / (1 - weight) - 1) * stored.split.noises.at(origin);
  }
  return bound;
}

std::map<int, MatrixXd> SplitHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses = exact_.crossesOf(map);
  const SplitError present = mapped(map * from_anchor_, {anchor_.by_start, {}});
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
    split = summed(std::move(split), mapped(maps[i], errors[i].error->split), {});
  MatrixXd covariance = totalOf(split, maps.front().rows());
  stored_[key] = {std::move(covariance), std::move(split)};
}

}  // namespace triptych::nav
