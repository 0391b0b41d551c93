#include "nav/smoother/gnss_integrity.h"

#include <numeric>

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Kind = GnssFault::Kind;

Vector3d sigmasOf(const GnssFix& fix) {
  return {fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m};
}

/// A fault of the samples from `first` to `last`: one offset, or one that grows steadily from the sample before.
struct Suspect {
  Kind kind = Kind::kJump;
  int first = 0;
  int last = 0;
  double score = 0;
  Vector3d size;  ///< In metres, or in metres a second.
};

/// The generalised likelihood ratio of every such fault. `information` is the inverse of the misses' covariance.
Suspect likeliestFault(const std::vector<double>& times, const VectorXd& misses, const MatrixXd& information) {
  // If nothing else says where the flight was, either side of a jump may be the wrong one. Then it is the later.
  constexpr double kBenefitOfTheStart = 12;
  const auto count = static_cast<int>(times.size());
  const VectorXd pulls = information * misses;
  Suspect best;
  for (int first = 0; first < count; ++first) {
    for (const Kind kind : {Kind::kJump, Kind::kPullOff}) {
      if (kind == Kind::kPullOff && first == 0) continue;
      Eigen::MatrixX3d weighed = Eigen::MatrixX3d::Zero(misses.size(), 3);  // The information times the fault's shape.
      Matrix3d own = Matrix3d::Zero();
      Vector3d pull = Vector3d::Zero();
      for (int last = first; last < (first == 0 ? count / 2 : count); ++last) {
        const double shape = kind == Kind::kJump ? 1 : times[last] - times[first - 1];
        const Matrix3d with_earlier = weighed.middleRows<3>(3 * last);
        own += shape * (with_earlier + with_earlier.transpose() + shape * information.block<3, 3>(3 * last, 3 * last));
        weighed += shape * information.middleCols<3>(3 * last);
        pull += shape * pulls.segment<3>(3 * last);
        const Vector3d size = own.ldlt().solve(pull);
        const double score = size.dot(pull) - (first == 0 ? kBenefitOfTheStart : 0);
        if (score > best.score) best = {kind, first, last, score, size};
      }
    }
  }
  return best;
}

/// A sound receiver's error wanders too, and the rest of the survey is less certain than it believes.
MatrixXd covarianceOfSound(const Prediction& rest, const Chain& chain, const std::vector<std::size_t>& sampled) {
  constexpr double kWanderSeconds = 60;
  constexpr double kDoubt = 1.5;
  MatrixXd covariance = square(kDoubt) * rest.covariance;
  for (Eigen::Index i = 0; i < std::ssize(sampled); ++i) {
    for (Eigen::Index j = 0; j < std::ssize(sampled); ++j) {
      const GnssFix& first = chain.fixes[sampled[i]];
      const GnssFix& second = chain.fixes[sampled[j]];
      const double share = std::exp(-std::abs(first.t - second.t) / kWanderSeconds) + (i == j ? 1 : 0);
      covariance.block<3, 3>(3 * i, 3 * j).diagonal() +=
          share * square(chain.gnss_scale) * sigmasOf(first).cwiseProduct(sigmasOf(second));
    }
  }
  return covariance;
}

/// It reaches to the sound samples on either side, and a pull-off back to where it was still within the fixes' noise.
GnssFault faultOf(const Suspect& suspect, const std::vector<double>& times, double sigma_m) {
  constexpr double kLongestReach = 30;  // s
  constexpr double kJustPast = 1e-3;
  const double before = suspect.first > 0 ? times[suspect.first - 1] : times[0] - 1;
  const double after =
      suspect.last + 1 < std::ssize(times) ? times[suspect.last + 1] : std::numeric_limits<double>::infinity();
  GnssFault fault{suspect.kind, before + kJustPast, after - kJustPast, 0, suspect.size.norm()};
  if (suspect.kind == Kind::kJump) return fault;
  fault.from_t -= std::min(2 * sigma_m / suspect.size.norm(), kLongestReach);
  fault.size_m *= times[suspect.last] - before;
  return fault;
}

/// Takes its fixes out, and joins it to a fault that no sound fix parts it from.
void record(GnssFault fault, Chain& chain) {
  const auto first = std::ranges::lower_bound(chain.fixes, fault.from_t, {}, &GnssFix::t);
  const auto end = std::ranges::upper_bound(chain.fixes, fault.to_t, {}, &GnssFix::t);
  if (first == end) return;
  const double sound_before =
      first == chain.fixes.begin() ? -std::numeric_limits<double>::infinity() : std::prev(first)->t;
  const double sound_after = end == chain.fixes.end() ? std::numeric_limits<double>::infinity() : end->t;
  fault = {fault.kind, first->t, std::prev(end)->t, static_cast<int>(end - first), fault.size_m};
  chain.fixes.erase(first, end);
  for (GnssFault& other : chain.faults) {
    if (other.from_t < sound_before || other.to_t > sound_after || other.kind == Kind::kFrozen) continue;
    other = {other.kind, std::min(other.from_t, fault.from_t), std::max(other.to_t, fault.to_t),
             other.fixes + fault.fixes, std::max(other.size_m, fault.size_m)};
    return;
  }
  chain.faults.insert(std::ranges::upper_bound(chain.faults, fault.from_t, {}, &GnssFault::from_t), fault);
}

}  // namespace

bool dropFaultySpans(Chain& chain, const SurveyProblem::Terms& terms, const Posterior& without) {
  constexpr std::size_t kMostSamples = 160;
  constexpr std::size_t kFewestSamples = 6;
  constexpr double kGate = 50;  // Chance reaches it once in a million flights, over all the faults that are tried.
  std::vector<std::size_t> sampled;
  std::vector<LinearTerm> rows;
  std::vector<double> times;
  for (std::size_t i = 0; i < chain.fixes.size(); i += 1 + chain.fixes.size() / kMostSamples) {
    sampled.push_back(i);
    rows.push_back(terms.fixes[i].term);
    times.push_back(chain.fixes[i].t);
  }
  if (times.size() < kFewestSamples) return false;
  const Prediction rest = without.predict(rows);
  const MatrixXd covariance = covarianceOfSound(rest, chain, sampled);
  const double sigma_m = chain.fixes[chain.fixes.size() / 2].sigma_h_m;
  std::vector<int> sound(rest.misses.size());
  std::iota(sound.begin(), sound.end(), 0);
  bool has_any = false;
  while (times.size() >= kFewestSamples) {
    const MatrixXd own = covariance(sound, sound);
    const Suspect suspect =
        likeliestFault(times, rest.misses(sound), choleskySolve(own, MatrixXd::Identity(own.rows(), own.cols())));
    if (suspect.score < kGate) break;
    has_any = true;
    record(faultOf(suspect, times, sigma_m), chain);
    times.erase(times.begin() + suspect.first, times.begin() + suspect.last + 1);
    sound.erase(sound.begin() + 3L * suspect.first, sound.begin() + 3L * (suspect.last + 1));
  }
  return has_any;
}

bool dropStrayFixes(Chain& chain, const SurveyProblem::Terms& terms) {
  constexpr double kMedianOfSpaceMiss = 1.538;
  constexpr double kWorthScaling = 1.3;
  if (chain.fixes.empty()) return false;
  std::vector<double> sigmas;
  for (std::size_t i = 0; i < chain.fixes.size(); ++i)
    sigmas.push_back(terms.fixes[i].term.now().cwiseQuotient(sigmasOf(chain.fixes[i])).norm());
  const double scale = median(sigmas) / kMedianOfSpaceMiss;
  chain.gnss_scale = scale > kWorthScaling ? scale : 1;
  std::vector<GnssFault> strays;
  for (std::size_t i = 0; i < sigmas.size(); ++i) {
    if (square(sigmas[i] / chain.gnss_scale) > chiSquareBound(3, 4.5))
      strays.push_back({Kind::kJump, chain.fixes[i].t, chain.fixes[i].t, 1, terms.fixes[i].term.now().norm()});
  }
  for (const GnssFault& stray : strays) record(stray, chain);
  return !strays.empty();
}

}  // namespace triptych::nav
