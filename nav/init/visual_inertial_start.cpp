#include "nav/init/visual_inertial_start.h"

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"
#include "nav/init/inertial_start.h"
#include "nav/init/path_shape.h"

namespace triptych::nav {

// In the axes of the body at the first frame, the IMU puts the camera at c = p + v t + g t^2 / 2 - B a + w t^3 / 6.
// Here p is the twice integrated force, a the accelerometers' bias, and w the drift of gravity under what is left of
// the gyros'. That is linear in v, g, a and w. Only the path's length is searched for, as the images' weight depends on
// it.
namespace {

constexpr int kMotionVelocity = 0;
constexpr int kMotionGravity = 3;
constexpr int kMotionBias = 6;
constexpr int kMotionDrift = 9;
constexpr int kMotionTerms = 12;

/// What the IMU says of the cameras at a run of frames.
struct InertialPath {
  std::vector<Quaterniond> attitudes;
  VectorXd positions;  ///< p
  MatrixXd by_motion;  ///< How they follow v, g, a and w.
  MatrixXd covariance;
  Vector3d mean_force = Vector3d::Zero();

  InertialPath(const CameraOnImu& rig, std::span<const int> frames, const Vector3d& gyro_bias)
      : positions(3 * std::ssize(frames)), by_motion(positions.size(), kMotionTerms) {
    const double start_t = rig.frames[frames[0]].t;
    Quaterniond attitude = Quaterniond::Identity();
    Eigen::Matrix<double, 3, 4> velocity =
        Eigen::Matrix<double, 3, 4>::Zero();  // Of the force, and of each axis's bias.
    Eigen::Matrix<double, 3, 4> position = velocity;
    auto after = std::ranges::upper_bound(rig.samples.subspan(1), start_t, {}, &ImuSample::t);
    std::vector<double> times;
    double t = start_t;
    for (const int index : frames) {
      const CameraOnImu::Frame& frame = rig.frames[index];
      while (t < frame.t && after != rig.samples.end()) {
        const double next = std::min(after->t, frame.t);
        const double dt = next - t;
        const ImuSample middle = interpolate(*std::prev(after), *after, t + dt / 2);
        const Quaterniond half_turn = expRotation((middle.rate - gyro_bias) * dt / 2);
        Eigen::Matrix<double, 3, 4> force;
        force << (attitude * half_turn) * middle.force, (attitude * half_turn).toRotationMatrix();
        position += (velocity + force * dt / 2) * dt;
        velocity += force * dt;
        attitude = (attitude * half_turn * half_turn).normalized();
        t = next;
        if (t >= after->t) ++after;
      }
      const Eigen::Index row = 3 * std::ssize(times);
      const double since = times.emplace_back(t - start_t);
      attitudes.push_back(attitude * frame.body_from_camera.rotation);
      positions.segment<3>(row) = position.col(0) + attitude * frame.body_from_camera.position;
      by_motion.middleRows<3>(row) << since * Matrix3d::Identity(), square(since) / 2 * Matrix3d::Identity(),
          -position.rightCols<3>(), std::pow(since, 3) / 6 * Matrix3d::Identity();
    }
    mean_force = velocity.col(0) / times.back();

    // A real unit on a shaking airframe is seldom better than this, whatever is declared (m/s/sqrt(s)).
    const double density = square(std::max(rig.imu.accel_noise, 0.01));
    covariance = 1e-6 * MatrixXd::Identity(positions.size(), positions.size());
    for (Eigen::Index i = 0; i < positions.size(); ++i) {
      for (Eigen::Index j = i % 3; j < positions.size(); j += 3) {
        const auto [earlier, later] = std::minmax(times[i / 3], times[j / 3]);
        covariance(i, j) += density * square(earlier) * (3 * later - earlier) / 6;
      }
    }
  }
};

struct ScaleFit {
  double length = 0;
  double cost = std::numeric_limits<double>::infinity();
  VectorXd unknowns;  ///< The positions, then v, g, a and w.
  double log_sigma = std::numeric_limits<double>::infinity();

  [[nodiscard]] Vector3d motion(int first) const { return unknowns.tail<kMotionTerms>().segment<3>(first); }
};

/// The IMU's rows and the priors, as `rows * unknowns = values` with unit noise.
struct InertialRows {
  MatrixXd rows;
  VectorXd values;

  InertialRows(const InertialPath& path, const ImuModel& imu, const Vector3d& down, double drift_sigma) {
    constexpr double kGravitySigma = 0.02;  // m/s^2, over the Earth.
    constexpr double kSpeedSigma = 300;     // m/s
    const Eigen::Index size = path.positions.size();
    MatrixXd raw(size, size + kMotionTerms + 1);
    raw << MatrixXd::Identity(size, size), -path.by_motion, path.positions;
    const MatrixXd whitened = whitenedBy(path.covariance, raw);
    rows = MatrixXd::Zero(size + kMotionTerms, size + kMotionTerms);
    values = VectorXd::Zero(size + kMotionTerms);
    rows.topRows(size) = whitened.leftCols(size + kMotionTerms);
    values.head(size) = whitened.rightCols(1);
    const auto priorOn = [&](int first) { return rows.block<3, 3>(size + first, size + first); };
    priorOn(kMotionVelocity) = Matrix3d::Identity() / kSpeedSigma;
    priorOn(kMotionGravity) = down * down.transpose() / kGravitySigma + Matrix3d::Identity() / kStandardGravity;
    priorOn(kMotionBias) = Matrix3d::Identity() / std::max(imu.accel_bias, 1e-3);
    priorOn(kMotionDrift) = Matrix3d::Identity() / (kStandardGravity * drift_sigma);
    values.segment<3>(size + kMotionGravity) = priorOn(kMotionGravity) * (kStandardGravity * down);
  }
};

/// The cost is profiled over the length, and the length's sigma is read from the profile.
ScaleFit searchLength(const InertialRows& inertial, const MatrixXd& shape, const VectorXd& length_row, double seconds) {
  constexpr double kSlowest = 0.01;  // m/s
  constexpr int kSteps = 110;
  constexpr double kLogStep = 0.1;
  constexpr double kTwoSigmas = 4;
  const Eigen::Index size = length_row.size();
  const MatrixXd information = inertial.rows.transpose() * inertial.rows;
  const VectorXd gradient = inertial.rows.transpose() * inertial.values;
  VectorXd along = VectorXd::Zero(gradient.size());
  along.head(size) = length_row;
  std::vector<ScaleFit> fits(kSteps);
  for (int step = 0; step < kSteps; ++step) {
    ScaleFit& fit = fits[step];
    fit.length = kSlowest * seconds * std::exp(kLogStep * step);
    MatrixXd both = information;
    both.topLeftCorner(size, size) += shape / square(fit.length);
    const MatrixXd solved = ldltSolve(both, (MatrixXd(gradient.size(), 2) << gradient, along).finished());
    fit.unknowns = solved.col(0) + solved.col(1) * (fit.length - along.dot(solved.col(0))) / along.dot(solved.col(1));
    const VectorXd unit_path = fit.unknowns.head(size) / fit.length;
    const double cost =
        (inertial.rows * fit.unknowns - inertial.values).squaredNorm() + unit_path.dot(shape * unit_path);
    if (std::isfinite(cost)) fit.cost = cost;
  }
  ScaleFit best = std::ranges::min(fits, {}, &ScaleFit::cost);
  // Where the fit is worse than its noise explains, its profile is as much too sharp.
  const double rise = kTwoSigmas * std::max(best.cost / static_cast<double>(size), 1.0);
  const auto is_likely = [&](const ScaleFit& fit) { return fit.cost <= best.cost + rise; };
  const auto first = std::ranges::find_if(fits, is_likely) - fits.begin();
  const auto end = fits.rend() - std::find_if(fits.rbegin(), fits.rend(), is_likely);
  if (first > 0 && end < kSteps) best.log_sigma = kLogStep * static_cast<double>(end - first + 1) / 4;
  return best;
}

ScaleFit fitStretch(const CameraOnImu& rig, std::span<const int> frames, const Vector3d& gyro_bias) {
  constexpr int kPasses = 4;
  constexpr int kFewestSteps = 3;
  constexpr double kBiasLeft = 2e-3;  // rad/s, after the alignment.
  constexpr double kEarthRate = 1e-4;
  const double seconds = rig.frames[frames.back()].t - rig.frames[frames.front()].t;
  const double drift_sigma = std::min(rig.imu.gyro_bias, kBiasLeft) + kEarthRate;
  const InertialPath path(rig, frames, gyro_bias);
  const PathShape shape(rig, frames, path.attitudes,
                        std::hypot(raySigmaOf(rig.lens.camera), rig.gimbal_sigma,
                                   drift_sigma * seconds / static_cast<double>(frames.size())));
  if (shape.matchedSteps() < kFewestSteps) return {};
  ScaleFit fit;
  Vector3d down = -path.mean_force.normalized();
  std::optional<VectorXd> guess;
  for (int pass = 0; pass < kPasses; ++pass) {
    fit = searchLength({path, rig.imu, down, drift_sigma}, shape.information(guess), shape.lengthRow(), seconds);
    if (!std::isfinite(fit.cost)) return {};
    down = fit.motion(kMotionGravity).normalized();
    guess = fit.unknowns.head(path.positions.size()) / fit.length;
  }
  return fit;
}

/// The frames from one on for some seconds, thinned so that each step has a baseline and the equations stay small.
std::vector<int> stretchFrom(const CameraOnImu& rig, int first, double seconds) {
  constexpr double kShortestStep = 0.2;  // s
  constexpr double kMostSteps = 64;
  const double step = 0.95 * std::max(kShortestStep, seconds / kMostSteps);
  std::vector<int> frames{first};
  for (int frame = first + 1; frame < std::ssize(rig.frames) && rig.frames[frame].t <= rig.frames[first].t + seconds;
       ++frame) {
    if (rig.frames[frame].t >= rig.frames[frames.back()].t + step) frames.push_back(frame);
  }
  return frames;
}

Start startOf(const CameraOnImu& rig, double t, const ScaleFit& fit, const Vector3d& gyro_bias) {
  constexpr double kTiltSigma = radians(3);
  constexpr double kDefinedSigma = 1e-3;
  constexpr double kLongestLead = 3;  // s
  const Quaterniond attitude = levelled(-fit.motion(kMotionGravity), 0);
  Start start{.state = {t, {attitude}, attitude * fit.motion(kMotionVelocity), gyro_bias, fit.motion(kMotionBias)}};
  // The samples shortly before the first frame are solved too.
  auto before = std::ranges::lower_bound(rig.samples, t, {}, &ImuSample::t);
  if (before != rig.samples.begin() && t - rig.samples.front().t < kLongestLead) {
    for (ImuSample from = interpolate(*std::prev(before), *before, t); before != rig.samples.begin(); from = *before)
      start.state = integrate(start.world, start.state, from, *--before);
    start.state.world_from_body.position.setZero();
  }
  const double speed_sigma = 0.1 + (2 * fit.log_sigma + kTiltSigma) * start.state.velocity.norm();
  InertialVector sigma;
  sigma << Vector3d::Constant(kDefinedSigma), kTiltSigma, kTiltSigma, kDefinedSigma, Vector3d::Constant(speed_sigma),
      Vector3d::Constant(rig.imu.gyro_bias), Vector3d::Constant(rig.imu.accel_bias);
  start.covariance = sigma.cwiseAbs2().asDiagonal();
  return start;
}

}  // namespace

std::optional<Start> startFromImages(const CameraOnImu& rig, const Progress& progress) {
  constexpr std::array kStretches{4.0, 8.0, 16.0, 32.0, 64.0, 128.0};  // s
  constexpr std::size_t kFewestFrames = 5;
  constexpr double kAmpleSigma = 0.1;  // Of the logarithm of the scale.
  constexpr double kLargestSigma = 0.25;
  if (rig.frames.size() < kFewestFrames) return std::nullopt;
  const Vector3d gyro_bias = alignWithGyros(rig, false).gyro_bias;
  for (auto first = rig.frames.begin(); first != rig.frames.end();
       first = std::ranges::upper_bound(rig.frames, first->t + kStretches.back() / 2, {}, &CameraOnImu::Frame::t)) {
    ScaleFit best;
    for (const double seconds : kStretches) {
      progress.throwIfCancelled();
      const std::vector<int> frames = stretchFrom(rig, static_cast<int>(first - rig.frames.begin()), seconds);
      if (frames.size() < kFewestFrames) continue;
      if (ScaleFit fit = fitStretch(rig, frames, gyro_bias); fit.log_sigma < best.log_sigma) best = std::move(fit);
      if (best.log_sigma <= kAmpleSigma || first->t + seconds >= rig.frames.back().t) break;
    }
    if (best.log_sigma <= kLargestSigma) return startOf(rig, first->t, best, gyro_bias);
  }
  return std::nullopt;
}

}  // namespace triptych::nav
