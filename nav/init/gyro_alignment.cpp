#include "nav/init/gyro_alignment.h"

#include <tbb/parallel_for.h>

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

/// The unknowns, each in sigmas of its prior.
constexpr int kBiasAt = 0;
constexpr int kFocalAt = 3;
constexpr int kRadialAt = 4;
constexpr int kBoresightAt = 5;
constexpr int kClockAt = 8;
constexpr int kAlignmentSize = 9;

/// `from_from_to` of the body.
Quaterniond turnBetween(std::span<const ImuSample> samples, double from, double to, const Vector3d& bias) {
  Quaterniond turn = Quaterniond::Identity();
  auto after = std::ranges::upper_bound(samples.subspan(1), from, {}, &ImuSample::t);
  for (double t = from; t < to && after != samples.end(); ++after) {
    const double next = std::min(after->t, to);
    turn *= expRotation((interpolate(*std::prev(after), *after, (t + next) / 2).rate - bias) * (next - t));
    t = next;
  }
  return turn;
}

/// Pairs from all over the flight, each far enough apart in time to have turned.
std::vector<ViewPair> samplePairs(const CameraOnImu& rig) {
  constexpr std::size_t kMostPairs = 40;
  constexpr std::size_t kFewestMatches = 20;
  constexpr double kShortestStep = 0.3;  // s
  constexpr double kLongestStep = 5;
  const std::size_t stride = 1 + rig.frames.size() / kMostPairs;
  std::vector<ViewPair> pairs((rig.frames.size() + stride - 1) / stride);
  tbb::parallel_for(std::size_t{0}, pairs.size(), [&](std::size_t i) {
    const double t = rig.frames[i * stride].t;
    const auto later = std::ranges::lower_bound(rig.frames, t + kShortestStep, {}, &CameraOnImu::Frame::t);
    if (later != rig.frames.end() && later->t < t + kLongestStep)
      pairs[i] = rig.match(static_cast<int>(i * stride), static_cast<int>(later - rig.frames.begin()));
  });
  std::erase_if(pairs, [](const ViewPair& pair) { return pair.pixels.size() < kFewestMatches; });
  return pairs;
}

class Aligner {
 public:
  Aligner(const CameraOnImu& rig, std::span<const ViewPair> pairs, const GyroAlignment& prior, bool finds_mount)
      : rig_(rig), pairs_(pairs), prior_(prior), mount_share_(finds_mount ? 1 : 0) {}

  /// The loss narrows by stages, as the first errors may be degrees. Returns the cost too.
  [[nodiscard]] std::pair<GyroAlignment, double> solve(std::initializer_list<double> knees, int iterations) const {
    Minimum least{VectorXd::Zero(kAlignmentSize)};
    for (const double knee : knees)
      least =
          minimise([&](const VectorXd& unknowns) { return residualsAt(unknowns, knee); }, least.unknowns, iterations);
    return {alignmentAt(least.unknowns), least.cost};
  }

 private:
  [[nodiscard]] GyroAlignment alignmentAt(const VectorXd& unknowns) const {
    constexpr double kBoresightSigma = radians(20);
    constexpr double kClockSigma = 0.05;  // s
    GyroAlignment at{rig_.imu.gyro_bias * unknowns.segment<3>(kBiasAt),
                     prior_.camera.zoomed(std::exp(rig_.lens.focal_sigma_share * unknowns[kFocalAt])),
                     {logRotation(expRotation(mount_share_ * kBoresightSigma * unknowns.segment<3>(kBoresightAt)) *
                                  expRotation(prior_.mount.boresight)),
                      mount_share_ * kClockSigma * unknowns[kClockAt]}};
    if (!rig_.lens.isCalibrated() && !at.camera.isFisheye())
      at.camera.distortion[0] += at.camera.lensModel().coefficientSigmas()[0] * unknowns[kRadialAt];
    return at;
  }

  [[nodiscard]] VectorXd residualsAt(const VectorXd& unknowns, double knee) const {
    constexpr std::size_t kMostRays = 40;
    const GyroAlignment at = alignmentAt(unknowns);
    const double sigma = std::hypot(raySigmaOf(at.camera), rig_.gimbal_sigma / 4);
    const Quaterniond boresight = expRotation(at.mount.boresight);
    std::vector<double> residuals(unknowns.begin(), unknowns.end());
    for (const ViewPair& pair : pairs_) {
      const CameraOnImu::Frame& first = rig_.frames[pair.first];
      const CameraOnImu::Frame& second = rig_.frames[pair.second];
      const Quaterniond turn =
          turnBetween(rig_.samples, first.t + at.mount.time_offset_s, second.t + at.mount.time_offset_s, at.gyro_bias);
      const Quaterniond first_from_second = (boresight * first.body_from_camera.rotation).conjugate() * turn *
                                            boresight * second.body_from_camera.rotation;
      const VectorXd own =
          fitBaseline(pair.fewRays(at.camera, at.camera, kMostRays), first_from_second, sigma, knee).residuals;
      residuals.insert(residuals.end(), own.begin(), own.end());
    }
    return Eigen::Map<VectorXd>(residuals.data(), std::ssize(residuals));
  }

  const CameraOnImu& rig_;
  std::span<const ViewPair> pairs_;
  GyroAlignment prior_;
  double mount_share_;
};

/// A rival to what was declared must fit this much better.
constexpr double kRivalCostShare = 0.7;

/// Of the 24 ways to lay the camera's axes along the body's, the turn from the assumed one that fits best.
Vector3d likeliestBoresight(const CameraOnImu& rig, std::span<const ViewPair> pairs) {
  constexpr std::size_t kMostPairs = 12;
  std::vector<ViewPair> few;
  for (std::size_t i = 0; i < pairs.size(); i += 1 + pairs.size() / kMostPairs) few.push_back(pairs[i]);
  std::vector<Vector3d> turns;
  for (const Vector3d& face : {Vector3d(0, 0, 0), {0, 1, 0}, {0, -1, 0}, {1, 0, 0}, {-1, 0, 0}, {2, 0, 0}}) {
    for (int quarter = 0; quarter < 4; ++quarter)
      turns.push_back(logRotation(expRotation(face * kPi / 2) * expRotation({0, 0, quarter * kPi / 2})));
  }
  std::vector<double> costs(turns.size());
  tbb::parallel_for(std::size_t{0}, turns.size(), [&](std::size_t i) {
    costs[i] = Aligner(rig, few, {.camera = rig.lens.camera, .mount = {turns[i]}}, true).solve({30, 4}, 5).second;
  });
  costs[0] *= kRivalCostShare;
  return turns[std::ranges::min_element(costs) - costs.begin()];
}

}  // namespace

GyroAlignment alignWithGyros(const CameraOnImu& rig, bool finds_mount) {
  constexpr std::size_t kFewestPairs = 3;
  constexpr double kBarrel = -0.2;
  GyroAlignment prior{.camera = rig.lens.camera};
  const std::vector<ViewPair> pairs = samplePairs(rig);
  if (pairs.size() < kFewestPairs) return prior;
  if (finds_mount) prior.mount.boresight = likeliestBoresight(rig, pairs);
  const auto solve = [&] { return Aligner(rig, pairs, prior, finds_mount).solve({30, 8, 2}, 10); };
  const auto [found, cost] = solve();
  const bool folds = !found.camera.isInvertible();
  if (rig.lens.isCalibrated() || found.camera.isFisheye() || (found.camera.distortion[0] > kBarrel && !folds))
    return found;

  prior.camera = found.camera;
  prior.camera.distortion = {};
  const GyroAlignment undistorted{found.gyro_bias, prior.camera, found.mount};
  prior.camera.model = LensModel::Kind::kEquidistant;
  const auto [fisheye, fisheye_cost] = solve();
  if (fisheye_cost < cost) return fisheye;
  return folds ? undistorted : found;
}

}  // namespace triptych::nav
