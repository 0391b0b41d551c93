#include "nav/papers/two_frame_solver.h"

#include <Eigen/Cholesky>

#include "nav/aids/terrain/relief_fix.h"
#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr int kUnknowns = 12;

struct Feature {
  const Track* track = nullptr;
  TangentPlane plane;
  GroundSample ground;
  double weight = 1;
};
using Features = std::vector<Feature>;

/// The paper puts all the error of a flow vector at its end, so both sightings' noise goes there.
double flowSigma(const Track& track) {
  return std::hypot(1 / track[0].whitening(0, 0), 1 / track[1].whitening(0, 0));
}

Ray firstRay(const TwoFramePoses& poses, const Track& track) {
  return {poses.world_from_first.position, poses.world_from_first.rotation * track[0].point.homogeneous().normalized()};
}

/// Sets a feature's tangent plane from the model at a point's horizontal position. False where the model is unknown.
bool placeAt(const TerrainMap& map, const WorldFrame& world, const Vector3d& point, Feature& feature) {
  Geodetic place = world.toGeodetic(point);
  const auto ground = map.sampleAt(place);
  if (!ground) return false;
  place.height_m = ground->height_m;
  feature.ground = *ground;
  feature.plane = {world.toWorld(place), clearanceSlope(world, point, ground->slope)};
  return true;
}

Features castRays(const TerrainMap& map, const WorldFrame& world, const std::vector<Track>& tracks,
                  const TwoFramePoses& poses) {
  Features features;
  for (const Track& track : tracks) {
    const auto hit = map.surface->castRay(world, firstRay(poses, track));
    if (Feature feature{&track}; hit && placeAt(map, world, *hit, feature)) features.push_back(feature);
  }
  return features;
}

/// After a step, each ray meets the ground near where it meets its old plane, which spares casting it afresh.
Features followRays(const TerrainMap& map, const WorldFrame& world, const TwoFramePoses& poses,
                    const Features& features) {
  Features kept;
  for (Feature feature : features) {
    const Ray ray = firstRay(poses, *feature.track);
    const auto& [point, normal] = feature.plane;
    const double range = normal.dot(point - ray.origin) / normal.dot(ray.direction);
    if (range > 0 && range < kEarthRadius && placeAt(map, world, ray.at(range), feature)) kept.push_back(feature);
  }
  return kept;
}

double costOf(const TwoFramePoses& poses, const Features& features) {
  double cost = 0;
  for (const Feature& feature : features)
    cost += feature.weight * FlowConstraint(poses, *feature.track, feature.plane).value.squaredNorm();
  return cost;
}

/// Geman and McClure's weights, equations 71 and 72.
void reweigh(const TwoFramePoses& poses, Features& features) {
  std::vector<double> sizes;
  for (const Feature& feature : features)
    sizes.push_back(FlowConstraint(poses, *feature.track, feature.plane).value.norm());
  const double typical = std::max(median(sizes), 1e-12);
  for (std::size_t i = 0; i < features.size(); ++i) features[i].weight = 1 / square(1 + square(sizes[i] / typical));
}

struct TwoFrameEquations {
  TwoFrameEquations(const TwoFramePoses& poses, const Features& features, double height_sigma) {
    for (const Feature& feature : features) {
      const FlowConstraint f(poses, *feature.track, feature.plane);
      const Eigen::Matrix<double, kUnknowns, 3> weighted = feature.weight * f.by_poses.transpose();
      information += weighted * f.by_poses;
      gradient -= weighted * f.value;
      const Matrix3d data = square(flowSigma(*feature.track)) * f.by_flow * f.by_flow.transpose() +
                            square(height_sigma) * f.by_height * f.by_height.transpose();
      noise += weighted * data * weighted.transpose();
    }
  }

  MatrixXd information = MatrixXd::Zero(kUnknowns, kUnknowns);
  VectorXd gradient = VectorXd::Zero(kUnknowns);
  MatrixXd noise = MatrixXd::Zero(kUnknowns, kUnknowns);  ///< The gradient's covariance.
};

/// A Gauss-Newton step, or if that raises the cost, Levenberg and Marquardt's with ever more damping. Returns the share
/// of the cost that it saves.
double step(TwoFramePoses& poses, const Features& features) {
  const TwoFrameEquations equations(poses, features, 0);
  const double before = costOf(poses, features);
  for (const double damping : {0.0, 1e-6, 1e-4, 1e-2, 1.0, 1e2}) {
    MatrixXd damped = equations.information;
    damped.diagonal() *= 1 + damping;
    const TwoFramePoses trial = poses.correctedBy(ldltSolveVector(damped, equations.gradient));
    const double after = costOf(trial, features);
    if (!(after < before)) continue;
    poses = trial;
    return 1 - after / before;
  }
  return 0;
}

/// Counts the features whose residual exceeds three sigmas. The paper uses only the flow's sigma; the terrain model's
/// is added here, or a precise camera would make every feature an outlier.
int countOutliers(const TwoFramePoses& poses, const Features& features, double height_sigma) {
  return static_cast<int>(std::ranges::count_if(features, [&](const Feature& feature) {
    const FlowConstraint f(poses, *feature.track, feature.plane);
    return !(f.value.norm() <= 3 * std::hypot(flowSigma(*feature.track), height_sigma * f.by_height.norm()));
  }));
}

void describe(const WorldFrame& world, const Features& features, TwoFrameSolution& solution) {
  std::vector<double> sigmas;
  std::vector<double> residuals_px;
  Eigen::ArrayXd heights(features.size());
  double squared_slopes = 0;
  for (const Feature& feature : features) {
    const Track& track = *feature.track;
    const FlowConstraint f(solution.poses, track, feature.plane);
    heights[std::ssize(sigmas)] = feature.ground.height_m;
    squared_slopes += feature.ground.slope.squaredNorm();
    sigmas.push_back(flowSigma(track));
    residuals_px.push_back(f.value.norm() * track[1].whitening(0, 0) * track[1].sigma_px);
    solution.residuals.emplace_back(world.toGeodetic(feature.plane.point),
                                    -f.value.dot(f.by_height) / f.by_height.squaredNorm());
  }
  solution.flow_sigma = median(sigmas);
  solution.residual_px = median(residuals_px);
  solution.height_m = world.toGeodetic(solution.poses.worldFromSecond().position).height_m - heights.mean();
  // Half the wavelength of the sine that has these heights and slopes.
  solution.relief_length_m = kPi * std::sqrt((heights - heights.mean()).square().sum() / (squared_slopes + 1e-9));
}

}  // namespace

TwoFramePoses TwoFramePoses::correctedBy(const VectorXd& error) const {
  return {corrected(world_from_first, error.head<6>()), corrected(second_from_first, error.tail<6>())};
}

// With R2 = R1 R12' and p2 = p1 - R2 p12, the second attitude errs by e1 - R2 e12.
MatrixXd TwoFramePoses::secondByError() const {
  const Matrix3d turn = worldFromSecond().rotation.toRotationMatrix();
  const Matrix3d lever = skew(turn * second_from_first.position);
  MatrixXd jacobian(6, kUnknowns);
  jacobian << Matrix3d::Identity(), lever, -turn, -lever * turn, Matrix3d::Zero(), Matrix3d::Identity(),
      Matrix3d::Zero(), -turn;
  return jacobian;
}

// The feature lies at the depth d = N'(G - p1) / N' R1 q1 along q1, and so at g = p12 + d R12 q1 in the second camera.
// The constraint is the part of g's direction that is across q2.
FlowConstraint::FlowConstraint(const TwoFramePoses& poses, const Track& track, const TangentPlane& plane) {
  const Vector3d q2 = track[1].point.homogeneous();
  const Vector3d in_world = poses.world_from_first.rotation * track[0].point.homogeneous();
  const Vector3d in_second = poses.second_from_first.rotation * track[0].point.homogeneous();
  const double closing = plane.normal.dot(in_world);
  const double depth = plane.normal.dot(plane.point - poses.world_from_first.position) / closing;
  const Vector3d seen = poses.second_from_first.position + depth * in_second;
  const Vector3d direction = seen.normalized();
  const Matrix3d across = Matrix3d::Identity() - q2 * q2.transpose() / q2.squaredNorm();
  const Matrix3d by_seen = across * (Matrix3d::Identity() - direction * direction.transpose()) / seen.norm();
  value = across * direction;
  by_height = by_seen * in_second / closing;
  by_poses << -by_height * plane.normal.transpose(), depth * by_height * plane.normal.transpose() * skew(in_world),
      by_seen, -depth * by_seen * skew(in_second);
  const Matrix3d by_q2 = -(q2.dot(direction) * Matrix3d::Identity() + q2 * direction.transpose()) * across;
  by_flow = by_q2.leftCols<2>() / q2.squaredNorm();
}

TwoFrameSolution solveTwoFrames(const TerrainMap& map, const WorldFrame& world, const std::vector<Track>& tracks,
                                const TwoFramePoses& initial) {
  constexpr int kMostSteps = 20;
  constexpr double kNegligibleSaving = 0.01;
  TwoFrameSolution solution{initial, initial};
  Features features = castRays(map, world, tracks, initial);
  solution.features = static_cast<int>(features.size());
  if (solution.features < TwoFrameSolution::kFewestFeatures) return solution;
  solution.outliers_before = countOutliers(initial, features, map.sigma_m);
  for (int i = 0; i < kMostSteps; ++i) {
    TwoFramePoses poses = solution.poses;
    const double saving = step(poses, features);
    Features followed = followRays(map, world, poses, features);
    // A degenerate step can leave the terrain model. The last solution is kept, so the gates can report why.
    if (std::ssize(followed) < TwoFrameSolution::kFewestFeatures) break;
    solution.poses = poses;
    features = std::move(followed);
    reweigh(solution.poses, features);
    if (i > 0 && saving < kNegligibleSaving) break;
  }
  solution.features = static_cast<int>(features.size());
  const TwoFrameEquations equations(solution.poses, features, map.sigma_m);
  const MatrixXd inverse = ldltSolve(equations.information, MatrixXd::Identity(kUnknowns, kUnknowns));
  const MatrixXd second = solution.poses.secondByError();
  solution.reciprocal_condition = reciprocalConditionOf(equations.information);
  solution.covariance = inverse * equations.noise * inverse;
  solution.second_covariance = second * solution.covariance * second.transpose();
  solution.outliers_after = countOutliers(solution.poses, features, map.sigma_m);
  describe(world, features, solution);
  return solution;
}

}  // namespace triptych::nav
