#include "nav/correlation/split_error.h"

#include <algorithm>
#include <utility>

namespace triptych::nav {

void SplitError::addToRest(int origin, MatrixXd covariance) {
  MatrixXd& part = rest[origin];
  if (part.size() == 0) {
    part = std::move(covariance);
  } else {
    part += covariance;
  }
}

void SplitError::giveUp(const std::map<int, int>& numbers) {
  for (const auto& [vehicle, number] : numbers) {
    if (number <= 0) continue;
    given_up[vehicle] = std::max(given_up[vehicle], number);
    const auto end = by_event.upper_bound({vehicle, number});
    for (auto at = by_event.lower_bound({vehicle, 1}); at != end; at = by_event.erase(at))
      addToRest(vehicle, at->second * at->second.transpose());
  }
}

MatrixXd SplitError::covariance(Eigen::Index size) const {
  MatrixXd sum = knownCross(*this, *this, size, size);
  for (const auto& entry : rest) sum += entry.second;
  return sum;
}

SplitError SplitError::mapped(const MatrixXd& map) const {
  SplitError result{.given_up = given_up};
  for (const auto& [event, weights] : by_event)
    result.by_event.emplace_hint(result.by_event.end(), event, map * weights);
  for (const auto& [origin, noise] : rest) result.rest[origin] = MatrixXd(map * noise) * map.transpose();
  return result;
}

SplitError summed(SplitError first, SplitError second, const OriginWeights& weights) {
  first.giveUp(second.given_up);
  second.giveUp(first.given_up);
  for (const auto& [event, part] : second.by_event) {
    if (const auto [at, is_new] = first.by_event.try_emplace(event, part); !is_new) at->second += part;
  }
  for (const auto& [origin, noise] : second.rest) {
    const double weight = weights.contains(origin) ? weights.at(origin) : 0.5;
    if (const auto [at, is_new] = first.rest.try_emplace(origin, noise); !is_new)
      at->second = at->second / weight + noise / (1 - weight);
  }
  return first;
}

MatrixXd knownCross(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns) {
  MatrixXd cross = MatrixXd::Zero(rows, columns);
  for (const auto& [event, part] : first.by_event) {
    if (const auto other = second.by_event.find(event); other != second.by_event.end())
      cross.noalias() += part * other->second.transpose();
  }
  return cross;
}

}  // namespace triptych::nav
