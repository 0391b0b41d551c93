#include "nav/correlation/split_error.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace triptych::nav {

void SplitError::addNoise(const NoiseSource& source, MatrixXd covariance) {
  MatrixXd& part = noises[source];
  if (part.size() == 0) {
    part = std::move(covariance);
  } else {
    part += covariance;
  }
}

MatrixXd SplitError::covariance(Eigen::Index size) const {
  MatrixXd sum = sharedStart(*this, *this, size, size);
  for (const auto& entry : noises) sum += entry.second;
  return sum;
}

SplitError SplitError::mapped(const MatrixXd& map) const {
  SplitError result;
  for (const auto& [vehicle, weights] : by_start) result.by_start[vehicle] = map * weights;
  for (const auto& [source, noise] : noises) result.noises[source] = MatrixXd(map * noise) * map.transpose();
  return result;
}

void SplitError::thin(int origin, int most) {
  const auto begin = [&] { return noises.lower_bound({origin, 0, 0}); };
  for (auto count = std::distance(begin(), noises.lower_bound({origin + 1, 0, 0})); count > most; --count) {
    const auto oldest = noises.extract(begin());
    auto next = noises.extract(begin());
    next.key().first = oldest.key().first;
    next.mapped() += oldest.mapped();
    noises.insert(std::move(next));
  }
}

CommonSources::CommonSources(const SplitError& first, const SplitError& second) {
  std::set<NoiseSource> all;
  for (const SplitError* error : {&first, &second}) {
    for (const auto& entry : error->noises) all.insert(entry.first);
  }
  for (auto at = all.begin(); at != all.end();) {
    NoiseSource joined = *at;
    for (; at != all.end() && at->origin == joined.origin && at->first <= joined.last; ++at)
      joined.last = std::max(joined.last, at->last);
    sources_.insert(joined);
  }
}

NoiseSource CommonSources::around(const NoiseSource& source) const {
  return *std::prev(sources_.upper_bound({source.origin, source.first, std::numeric_limits<int>::max()}));
}

SplitError CommonSources::rewritten(SplitError error) const {
  for (auto& [source, noise] : std::exchange(error.noises, {})) error.addNoise(around(source), std::move(noise));
  return error;
}

SplitError summed(SplitError first, SplitError second, const SourceWeights& weights) {
  const CommonSources common(first, second);
  SplitError sum = common.rewritten(std::move(first));
  const SplitError other = common.rewritten(std::move(second));
  for (const auto& [vehicle, part] : other.by_start) {
    if (const auto [at, is_new] = sum.by_start.emplace(vehicle, part); !is_new) at->second += part;
  }
  for (const auto& [source, noise] : other.noises) {
    const double weight = weights.contains(source) ? weights.at(source) : 0.5;
    if (const auto [at, is_new] = sum.noises.emplace(source, noise); !is_new)
      at->second = at->second / weight + noise / (1 - weight);
  }
  return sum;
}

MatrixXd sharedStart(const SplitError& first, const SplitError& second, Eigen::Index rows, Eigen::Index columns) {
  MatrixXd cross = MatrixXd::Zero(rows, columns);
  for (const auto& [vehicle, part] : first.by_start) {
    if (second.by_start.contains(vehicle)) cross += part * second.by_start.at(vehicle).transpose();
  }
  return cross;
}

}  // namespace triptych::nav
