#include "nav/aids/loop/false_relief.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

double falseInformation(const std::vector<Track>& tracks, const std::map<int, Pose>& poses) {
  constexpr double kPerPoint = 3;
  std::map<std::pair<int, std::size_t>, std::vector<double>> parallaxes;  // By the frames that see the point.
  for (const Track& track : tracks) {
    if (track.size() < 2 || track.back().frame != poses.rbegin()->first) continue;
    const auto ray = [&](std::size_t i) {
      const Observation& seen = track[i % track.size()];
      return Vector3d(poses.at(seen.frame).rotation * seen.point.homogeneous().normalized());
    };
    parallaxes[{track[0].frame, track.size()}].push_back(
        std::max({(ray(0) - ray(1)).norm(), (ray(0) - ray(2)).norm(), (ray(1) - ray(2)).norm()}));
  }
  double information = 0;
  for (const auto& [frames, angles] : parallaxes)
    information += kPerPoint * static_cast<double>(angles.size()) / square(median(angles));
  return information;
}

}  // namespace

void discountFalseRelief(Linearisation& triplet, const std::vector<Track>& tracks, const std::map<int, Pose>& poses) {
  Rows& rows = triplet.rows;
  if (rows.empty()) return;
  const double false_information = falseInformation(tracks, poses);
  // The Jacobian by the third camera's rotation, with its translation projected out.
  const MatrixXd moves = rows.jacobian.rightCols(6).middleCols(kPosition, 3);
  MatrixXd turns = rows.jacobian.rightCols(6).middleCols(kAttitude, 3);
  turns -= moves * ldltSolve(moves.transpose() * moves, moves.transpose() * turns);
  const SymmetricEigen axes = symmetricEigenOf(turns.transpose() * turns);
  triplet.cost -= rows.residual.squaredNorm();
  for (int axis = 0; axis < 3; ++axis) {
    if (!(axes.values[axis] > 1e-9)) continue;
    const VectorXd direction = (turns * axes.vectors.col(axis)).normalized();
    const double lost = 1 - std::sqrt(std::max(1 - false_information / axes.values[axis], 0.0));
    rows.residual -= lost * direction.dot(rows.residual) * direction;
    rows.jacobian -= lost * direction * MatrixXd(direction.transpose() * rows.jacobian);
  }
  triplet.cost += rows.residual.squaredNorm();
}

}  // namespace triptych::nav
