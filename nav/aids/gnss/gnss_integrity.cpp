#include "nav/aids/gnss/gnss_integrity.h"

#include <numeric>

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Kind = GnssFault::Kind;

/// A fault of the samples from `first` to `last`: one offset, or one that grows steadily from the sample before.
struct Suspect {
  Kind kind = Kind::kJump;
  int first = 0;
  int last = 0;
  double score = 0;
  Vector3d size;  ///< In metres, or in metres a second.
};

/// The generalised likelihood ratio of every such fault. `information` is the inverse of the misses' covariance.
Suspect likeliestFault(const std::vector<double>& times, const VectorXd& residuals, const MatrixXd& information) {
  // If nothing else says where the flight was, either side of a jump may be the wrong one. Then it is the later.
  constexpr double kBenefitOfTheStart = 12;
  const auto count = static_cast<int>(times.size());
  const VectorXd gradients = information * residuals;
  Suspect best;
  for (int first = 0; first < count; ++first) {
    for (const Kind kind : {Kind::kJump, Kind::kPullOff}) {
      if (kind == Kind::kPullOff && first == 0) continue;
      Eigen::MatrixX3d weighed =
          Eigen::MatrixX3d::Zero(residuals.size(), 3);  // The information times the fault's shape.
      Matrix3d own = Matrix3d::Zero();
      Vector3d gradient = Vector3d::Zero();
      for (int last = first; last < (first == 0 ? count / 2 : count); ++last) {
        const double shape = kind == Kind::kJump ? 1 : times[last] - times[first - 1];
        const Matrix3d with_earlier = weighed.middleRows<3>(3 * last);
        own += shape * (with_earlier + with_earlier.transpose() + shape * information.block<3, 3>(3 * last, 3 * last));
        weighed += shape * information.middleCols<3>(3 * last);
        gradient += shape * gradients.segment<3>(3 * last);
        const Vector3d size = own.ldlt().solve(gradient);
        const double score = size.dot(gradient) - (first == 0 ? kBenefitOfTheStart : 0);
        if (score > best.score) best = {kind, first, last, score, size};
      }
    }
  }
  return best;
}

/// A sound receiver's error wanders too, and the rest of the graph is less certain than it believes.
MatrixXd covarianceOfSound(const Prediction& rest, std::span<const TestedFix* const> sampled, double scale) {
  constexpr double kWanderSeconds = 60;
  constexpr double kInflation = 1.5;
  MatrixXd covariance = square(kInflation) * rest.covariance;
  for (Eigen::Index i = 0; i < std::ssize(sampled); ++i) {
    for (Eigen::Index j = 0; j < std::ssize(sampled); ++j) {
      const double share = std::exp(-std::abs(sampled[i]->t - sampled[j]->t) / kWanderSeconds) + (i == j ? 1 : 0);
      covariance.block<3, 3>(3 * i, 3 * j).diagonal() +=
          share * square(scale) * sampled[i]->sigma.cwiseProduct(sampled[j]->sigma);
    }
  }
  return covariance;
}

/// The test's cost grows with the cube of its fixes, so a long series is tested on an even sample. To that is added
/// each fix whose residual strays from the line between its neighbours in the sample, the worst first. So every fix is
/// either tested, or moves with those that are.
std::set<std::size_t> fixesToTest(std::span<const TestedFix> fixes, double scale, const Posterior& without) {
  constexpr std::size_t kEven = 160;
  constexpr std::size_t kMost = 2 * kEven;
  constexpr double kStraySigmas = 6;
  std::vector<Vector3d> residuals;
  for (const TestedFix& fix : fixes) residuals.emplace_back(without.residualsOf(fix.residual));
  std::set<std::size_t> chosen{fixes.size() - 1};
  for (std::size_t i = 0; i < fixes.size(); i += 1 + fixes.size() / kEven) chosen.insert(i);
  while (chosen.size() < kMost) {
    std::pair<double, std::size_t> worst{kStraySigmas * scale, 0};
    for (auto next = std::next(chosen.begin()); next != chosen.end(); ++next) {
      const std::size_t from = *std::prev(next);
      for (std::size_t i = from + 1; i < *next; ++i) {
        const double share = (fixes[i].t - fixes[from].t) / std::max(fixes[*next].t - fixes[from].t, 1e-9);
        const Vector3d stray = residuals[i] - residuals[from] - share * (residuals[*next] - residuals[from]);
        worst = std::max(worst, {stray.cwiseQuotient(fixes[i].sigma).norm(), i});
      }
    }
    if (!chosen.insert(worst.second).second) break;
  }
  return chosen;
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

}  // namespace

std::vector<GnssFault> findFaultySpans(std::span<const TestedFix> fixes, double scale, const Posterior& without) {
  constexpr std::size_t kFewestSamples = 6;
  constexpr double kGate = 50;  // Chance reaches it once in a million flights, over all the faults that are tried.
  if (fixes.size() < kFewestSamples) return {};
  std::vector<const TestedFix*> sampled;
  std::vector<LinearTerm> rows;
  std::vector<double> times;
  for (const std::size_t i : fixesToTest(fixes, scale, without)) {
    sampled.push_back(&fixes[i]);
    rows.push_back(fixes[i].residual);
    times.push_back(fixes[i].t);
  }

  const Prediction rest = without.predict(rows);
  const MatrixXd covariance = covarianceOfSound(rest, sampled, scale);
  std::vector<int> sound(rest.residuals.size());
  std::iota(sound.begin(), sound.end(), 0);
  std::vector<GnssFault> faults;
  while (times.size() >= kFewestSamples) {
    const MatrixXd own = covariance(sound, sound);
    const Suspect suspect =
        likeliestFault(times, rest.residuals(sound), choleskySolve(own, MatrixXd::Identity(own.rows(), own.cols())));
    if (suspect.score < kGate) break;
    faults.push_back(faultOf(suspect, times, fixes[fixes.size() / 2].sigma.x()));
    times.erase(times.begin() + suspect.first, times.begin() + suspect.last + 1);
    sound.erase(sound.begin() + 3L * suspect.first, sound.begin() + 3L * (suspect.last + 1));
  }
  return faults;
}

double residualScaleOf(std::span<const TestedFix> fixes) {
  std::vector<double> sigmas;
  for (const TestedFix& fix : fixes) sigmas.push_back(fix.residual.now().cwiseQuotient(fix.sigma).norm());
  return median(std::move(sigmas)) / kMedianNorm3d;
}

void recordFault(GnssFault fault, std::vector<double>& times, std::vector<GnssFault>& faults) {
  const auto first = std::ranges::lower_bound(times, fault.from_t);
  const auto end = std::ranges::upper_bound(times, fault.to_t);
  if (first >= end) return;
  const double sound_before = first == times.begin() ? -std::numeric_limits<double>::infinity() : *std::prev(first);
  const double sound_after = end == times.end() ? std::numeric_limits<double>::infinity() : *end;
  fault = {fault.kind, *first, *std::prev(end), static_cast<int>(end - first), fault.size_m};
  times.erase(first, end);
  for (GnssFault& other : faults) {
    if (other.from_t < sound_before || other.to_t > sound_after || other.kind == Kind::kFrozen) continue;
    other = {other.kind, std::min(other.from_t, fault.from_t), std::max(other.to_t, fault.to_t),
             other.fixes + fault.fixes, std::max(other.size_m, fault.size_m)};
    return;
  }
  faults.insert(std::ranges::upper_bound(faults, fault.from_t, {}, &GnssFault::from_t), fault);
}

}  // namespace triptych::nav
