#include "nav/tracks/landmark.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

using Matrix23d = Eigen::Matrix<double, 2, 3>;
using Matrix63d = Eigen::Matrix<double, 6, 3>;

/// One observation's whitened residual, and the Jacobians of its prediction.
struct Sighting {
  Vector2d residual;
  Vector3d direction;
  Matrix23d by_direction;
  Matrix23d by_landmark;
  double depth;  ///< As a share of that in the first camera.
};

// The landmark is a + A (x, y, 1) / r, for the first camera's position a and axes A. A camera at p sees it along
// d = A (x, y, 1) + r (a - p), and so at the projection of R' d. Since the landmark is projected out later, a and A
// count as constants.
Sighting sight(const Observation& observation, const PoseTable::Entry& camera, const PoseTable::Entry& anchor,
               const Vector3d& landmark) {
  Matrix3d basis = anchor.camera_from_world.transpose();
  const Vector3d axis = basis.col(2);
  basis.col(2) = anchor.position - camera.position;
  const Vector3d direction = basis * landmark + axis;
  const Vector3d seen = camera.camera_from_world * direction;
  constexpr double kLeastDepth = 1e-2;  // A point behind the camera gets a huge residual, not a mirrored one.
  const double depth = std::max(seen.z(), kLeastDepth);
  const Vector2d predicted = seen.head<2>() / depth;
  Matrix23d projection;
  projection << 1, 0, -predicted.x(), 0, 1, -predicted.y();
  const Matrix23d by_direction = observation.whitening * projection * camera.camera_from_world / depth;
  return {observation.whitening * (observation.point - predicted), direction, by_direction, by_direction * basis,
          seen.z()};
}

/// A pose error (dp, e) changes R' d by R' (-r dp + d x e).
Eigen::Matrix<double, 2, 6> byPose(const Sighting& sighting, const Vector3d& landmark) {
  Eigen::Matrix<double, 2, 6> by_pose;
  by_pose << -landmark.z() * sighting.by_direction, sighting.by_direction * skew(sighting.direction);
  return by_pose;
}

/// Always adds a weak prior on inverse depth. With no baseline, noise could otherwise put a landmark right at the lens.
double informationOf(const DepthPrior& prior) {
  constexpr double kNearest = 1;  // m, at one sigma.
  return square(prior.weight) + square(kNearest);
}

/// The landmark's own normal equations, which begin with its depth prior.
struct LandmarkEquations {
  LandmarkEquations(const DepthPrior& prior, const Vector3d& landmark) {
    information(2, 2) = informationOf(prior);
    gradient.z() = informationOf(prior) * (prior.inverse_depth - landmark.z());
  }
  void add(const Sighting& sighting) {
    information += sighting.by_landmark.transpose() * sighting.by_landmark;
    gradient += sighting.by_landmark.transpose() * sighting.residual;
  }

  Matrix3d information = Matrix3d::Zero();
  Vector3d gradient = Vector3d::Zero();
};

/// A linear estimate of the inverse depth, so that Gauss-Newton starts on the correct side of every camera.
double firstInverseDepth(const Track& track, const PoseTable& poses, const DepthPrior& prior) {
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  const Vector3d direction = anchor.camera_from_world.transpose() * track.front().point.homogeneous();
  double information = informationOf(prior);
  double gradient = information * prior.inverse_depth;
  for (const Observation& observation : track) {
    const PoseTable::Entry& camera = poses.at(observation.frame);
    const auto residualOf = [&](const Vector3d& in_world) -> Vector2d {
      const Vector3d seen = camera.camera_from_world * in_world;
      return observation.whitening * (seen.head<2>() - observation.point * seen.z());
    };
    const Vector2d slope = residualOf(anchor.position - camera.position);
    information += slope.squaredNorm();
    gradient -= slope.dot(residualOf(direction));
  }
  return std::max(gradient / information, 0.0);
}

}  // namespace

double parallaxInSigmas(const Track& track, const PoseTable& poses) {
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  const Vector3d at_infinity(track.front().point.x(), track.front().point.y(), 0);
  return sight(track.back(), poses.at(track.back().frame), anchor, at_infinity).residual.norm();
}

Observation observe(const Camera& camera, int frame, const Vector2d& pixel, double sigma_px) {
  const Vector2d point = camera.normalise(pixel);
  return {frame, point, camera.pixelJacobian(point) / sigma_px, sigma_px};
}

PoseTable::PoseTable(const std::map<int, Pose>& world_from_camera) {
  for (const auto& [frame, pose] : world_from_camera) {
    entries_.emplace(frame, Entry{pose.rotation.conjugate().toRotationMatrix(), pose.position, columns()});
  }
}

std::vector<BlockId> PoseTable::blocks() const {
  std::vector<BlockId> result;
  result.reserve(entries_.size());
  for (const auto& [frame, entry] : entries_) result.push_back(BlockId::pose(frame));
  return result;
}

LandmarkFit fitLandmark(const Track& track, const PoseTable& poses, const DepthPrior& prior) {
  constexpr int kMostSteps = 8;
  constexpr double kLeastDepthShare = 0.1;
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  Vector3d landmark(track.front().point.x(), track.front().point.y(), firstInverseDepth(track, poses, prior));
  LandmarkFit fit;
  for (int step = 0; step < kMostSteps; ++step) {
    LandmarkEquations equations(prior, landmark);
    fit = {.parameters = landmark,
           .prior = prior,
           .cost = informationOf(prior) * square(prior.inverse_depth - landmark.z())};
    double worst_residual = 0;
    for (std::size_t i = 0; i < track.size(); ++i) {
      const Sighting sighting = sight(track[i], poses.at(track[i].frame), anchor, landmark);
      equations.add(sighting);
      fit.is_sound = fit.is_sound && sighting.depth > kLeastDepthShare && sighting.depth < 1 / kLeastDepthShare;
      const double residual = sighting.residual.squaredNorm();
      fit.cost += residual;
      fit.squared_px += residual * square(track[i].sigma_px);
      if (residual > worst_residual) fit.worst = i;
      worst_residual = std::max(worst_residual, residual);
    }
    const Matrix3d covariance = equations.information.inverse();
    fit.has_depth = covariance(2, 2) < square(0.1 * landmark.z());
    Vector3d change = covariance * equations.gradient;
    // Stop at infinity, with the best direction for a point there.
    if (const double beyond = landmark.z() + change.z(); beyond < 0)
      change -= covariance.col(2) * beyond / covariance(2, 2);
    if (!(change.dot(equations.information * change) > 1e-4)) break;
    landmark += change;
  }
  if (!std::isfinite(fit.cost)) fit.cost = std::numeric_limits<float>::max();
  return fit;
}

Vector3d landmarkPosition(const Track& track, const PoseTable& poses, const LandmarkFit& fit) {
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  return anchor.position +
         anchor.camera_from_world.transpose() * fit.parameters.head<2>().homogeneous() / fit.parameters.z();
}

LandmarkCovariance uncertaintyOf(const Track& track, const PoseTable& poses, const LandmarkFit& fit) {
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  LandmarkEquations landmark(fit.prior, fit.parameters);
  MatrixXd coupling = MatrixXd::Zero(3, poses.columns());
  for (const Observation& observation : track) {
    const PoseTable::Entry& camera = poses.at(observation.frame);
    const Sighting sighting = sight(observation, camera, anchor, fit.parameters);
    landmark.add(sighting);
    coupling.middleCols<6>(camera.column) = sighting.by_landmark.transpose() * byPose(sighting, fit.parameters);
  }
  Matrix3d by_parameters = anchor.camera_from_world.transpose();
  by_parameters.col(2) = anchor.position - landmarkPosition(track, poses, fit);
  by_parameters /= fit.parameters.z();
  const Matrix3d gain = by_parameters * landmark.information.inverse();
  return {gain * by_parameters.transpose(), -gain * coupling};
}

// With J the derivatives by the poses and L the landmark's, the Schur complement adds J'J - J'L (L'L)^-1 L'J.
void PoseEquations::add(const Track& track, const PoseTable& poses, const LandmarkFit& fit, double weight) {
  const PoseTable::Entry& anchor = poses.at(track.front().frame);
  LandmarkEquations landmark(fit.prior, fit.parameters);
  std::vector<std::pair<int, Matrix63d>> couplings;
  couplings.reserve(track.size());
  for (const Observation& observation : track) {
    const PoseTable::Entry& camera = poses.at(observation.frame);
    const Sighting sighting = sight(observation, camera, anchor, fit.parameters);
    landmark.add(sighting);
    const Eigen::Matrix<double, 2, 6> by_pose = byPose(sighting, fit.parameters);
    information.block<6, 6>(camera.column, camera.column) += weight * by_pose.transpose() * by_pose;
    gradient.segment<6>(camera.column) += weight * by_pose.transpose() * sighting.residual;
    couplings.emplace_back(camera.column, by_pose.transpose() * sighting.by_landmark);
  }
  const Matrix3d covariance = weight * landmark.information.inverse();
  for (const auto& [row, coupling] : couplings) {
    const Matrix63d scaled = coupling * covariance;
    gradient.segment<6>(row) -= scaled * landmark.gradient;
    for (const auto& [column, other] : couplings) {
      if (column <= row) information.block<6, 6>(row, column).noalias() -= scaled * other.transpose();
    }
  }
}

Rows PoseEquations::rows(const PoseTable& poses) const {
  Rows result = rowsFromInformation(poses.blocks(), information.selfadjointView<Eigen::Lower>(), gradient);
  // Keeps a common shift of all poses unobservable. Where a landmark absorbs all of its track's information, the
  // rounding error that is left would otherwise seem to observe it.
  MatrixXd shared = MatrixXd::Zero(result.jacobian.rows(), 3);
  for (int column = 0; column < poses.columns(); column += 6)
    shared += result.jacobian.middleCols<3>(column + kPosition);
  for (int column = 0; column < poses.columns(); column += 6)
    result.jacobian.middleCols<3>(column + kPosition) -= shared * 6 / poses.columns();
  return result;
}

}  // namespace triptych::nav
