#include "nav/init/rotation_averaging.h"

#include <tbb/parallel_for.h>

#include "nav/geometry/rotation.h"
#include "nav/init/relative_pose.h"

namespace triptych::nav {
namespace {

class RotationAverager {
 public:
  RotationAverager(const Block& block, std::span<const ViewPair> pairs)
      : block_(block), pairs_(pairs), poses_(pairs.size()), links_(block.views.size()), attitudes_(block.views.size()) {
    constexpr std::size_t kMostRays = 60;
    tbb::parallel_for(std::size_t{0}, pairs.size(), [&](std::size_t k) {
      const Camera& camera = block.cameraOf(pairs[k].first);
      poses_[k] =
          relativePosesOf(pairs[k].fewRays(camera, block.cameraOf(pairs[k].second), kMostRays), raySigmaOf(camera));
    });
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      for (const int view : {pairs[k].first, pairs[k].second}) {
        if (!poses_[k].empty()) links_[view].push_back(k);
      }
    }
  }

  AveragedAttitudes run() {
    constexpr int kSweeps = 30;
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      if (poses_[k].empty() || attitudes_[pairs_[k].first]) continue;
      const std::vector<int> joined = growFrom(pairs_[k].first);
      for (int sweep = 0; sweep < kSweeps; ++sweep) {
        for (const int view : joined) attitudes_[view] = smoothed(view);
      }
      turnIntoWorld(joined);
    }
    AveragedAttitudes result{attitudes_};
    for (std::size_t k = 0; k < pairs_.size(); ++k) result.agrees.push_back(agreeing(k) != nullptr);
    return result;
  }

 private:
  static constexpr double kRotationSigma = radians(2);

  static double weightOf(double angle) { return 1 / (1 + square(angle / kRotationSigma)); }
  [[nodiscard]] int otherOf(std::size_t pair, int view) const {
    return pairs_[pair].first + pairs_[pair].second - view;
  }

  /// What one of a pair's poses makes of a view, given the other view.
  [[nodiscard]] Quaterniond implied(std::size_t pair, const RelativePose& pose, int view) const {
    return *attitudes_[otherOf(pair, view)] *
           (view == pairs_[pair].second ? pose.first_from_second : pose.first_from_second.conjugate());
  }

  [[nodiscard]] const RelativePose& nearest(std::size_t pair, int view, const Quaterniond& attitude) const {
    return *std::ranges::min_element(poses_[pair], {}, [&](const RelativePose& pose) {
      return implied(pair, pose, view).angularDistance(attitude);
    });
  }

  /// The pose of a pair that the attitudes bear out, if any.
  [[nodiscard]] const RelativePose* agreeing(std::size_t pair) const {
    constexpr double kWidest = radians(10);
    if (poses_[pair].empty()) return nullptr;
    const int view = pairs_[pair].first;
    const RelativePose& pose = nearest(pair, view, *attitudes_[view]);
    return implied(pair, pose, view).angularDistance(*attitudes_[view]) < kWidest ? &pose : nullptr;
  }

  /// Of the attitudes that a view's placed neighbours imply, the one that most of them support.
  [[nodiscard]] Quaterniond voted(int view) const {
    constexpr double kTieBreak = 0.05;  // Near a tie, the stronger pair and the lesser turn win.
    std::vector<std::size_t> placed = links_[view];
    std::erase_if(placed, [&](std::size_t pair) { return !attitudes_[otherOf(pair, view)]; });
    Quaterniond best = Quaterniond::Identity();
    double most = 0;
    for (const std::size_t pair : placed) {
      for (const RelativePose& pose : poses_[pair]) {
        const Quaterniond attitude = implied(pair, pose, view);
        double support = 0;
        for (const std::size_t other : placed)
          support += weightOf(implied(other, nearest(other, view, attitude), view).angularDistance(attitude));
        if (support > most + kTieBreak) std::tie(most, best) = std::pair(support, attitude);
      }
    }
    return best;
  }

  /// Places all that is joined to a view, each time the one with the most placed neighbours.
  std::vector<int> growFrom(int seed) {
    std::vector<int> joined;
    std::map<int, int> waiting{{seed, 0}};
    while (!waiting.empty()) {
      const int view =
          waiting.extract(std::ranges::max_element(waiting, {}, [](const auto& entry) { return entry.second; })).key();
      attitudes_[view] = voted(view);
      joined.push_back(view);
      for (const std::size_t pair : links_[view]) {
        if (!attitudes_[otherOf(pair, view)]) ++waiting[otherOf(pair, view)];
      }
    }
    return joined;
  }

  [[nodiscard]] Quaterniond smoothed(int view) const {
    const Quaterniond& attitude = *attitudes_[view];
    Vector3d sum = Vector3d::Zero();
    double weights = 0;
    for (const std::size_t pair : links_[view]) {
      const Vector3d turn = logRotation(implied(pair, nearest(pair, view, attitude), view) * attitude.conjugate());
      sum += weightOf(turn.norm()) * turn;
      weights += weightOf(turn.norm());
    }
    return (expRotation(sum / weights) * attitude).normalized();
  }

  /// Wahba's problem, on the baselines, and far more weakly on the ground's normals and the recorded headings.
  void turnIntoWorld(std::span<const int> joined) {
    constexpr double kDirectionSigma = 0.03;
    constexpr double kLevelWeight = 0.3;
    constexpr double kHeadingWeight = 1e-3;
    Matrix3d products = Matrix3d::Zero();
    for (const int view : joined) {
      const View& own = block_.views[view];
      const Quaterniond& attitude = *attitudes_[view];
      products += kHeadingWeight * (own.attitude_prior.world_from_camera * Vector3d::UnitX()) *
                  (attitude * Vector3d::UnitX()).transpose();
      for (const std::size_t pair : links_[view]) {
        const RelativePose* pose = pairs_[pair].first == view ? agreeing(pair) : nullptr;
        if (pose == nullptr) continue;
        products += kLevelWeight * Vector3d::UnitZ() * (attitude * pose->ground_normal).transpose();
        const PositionPrior& from = own.position_prior;
        const PositionPrior& to = block_.views[pairs_[pair].second].position_prior;
        if (!from.is_measured || !to.is_measured) continue;
        const Vector3d baseline = to.position - from.position;
        const double variance =
            square(kDirectionSigma) + (square(from.sigma_v) + square(to.sigma_v)) / (baseline.squaredNorm() + 1e-9);
        products += baseline.normalized() * (attitude * pose->direction).transpose() / variance;
      }
    }
    const Eigen::JacobiSVD<Matrix3d> svd(products, Eigen::ComputeFullU | Eigen::ComputeFullV);
    const Vector3d signs(1, 1, (svd.matrixU() * svd.matrixV()).determinant());
    const Quaterniond turn(Matrix3d(svd.matrixU() * signs.asDiagonal() * svd.matrixV().transpose()));
    for (const int view : joined) attitudes_[view] = turn * *attitudes_[view];
  }

  const Block& block_;
  std::span<const ViewPair> pairs_;
  std::vector<std::vector<RelativePose>> poses_;  ///< By pair.
  std::vector<std::vector<std::size_t>> links_;   ///< By view, its pairs that have any.
  std::vector<std::optional<Quaterniond>> attitudes_;
};

}  // namespace

AveragedAttitudes averageRotations(const Block& block, std::span<const ViewPair> pairs) {
  return RotationAverager(block, pairs).run();
}

}  // namespace triptych::nav
