#include "nav/constraints/track_equations.h"

#include "nav/constraints/implicit_rows.h"

namespace triptych::nav {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Combines rows until their first `noises` columns are orthonormal, which makes their noise white. Gram-Schmidt takes
/// the noisiest row that is left each time, so that dependent rows are those that go unused.
RowMajorMatrix whitened(RowMajorMatrix rows, Eigen::Index noises, int rank) {
  constexpr double kRoundingShare = 1e-8;
  double largest = 0;
  Eigen::Index done = 0;
  for (; done < rank; ++done) {
    Eigen::Index pivot = 0;
    const double length = rows.bottomLeftCorner(rows.rows() - done, noises).rowwise().norm().maxCoeff(&pivot);
    largest = std::max(largest, length);
    if (!(length > kRoundingShare * largest)) break;
    rows.row(done).swap(rows.row(done + pivot));
    rows.row(done) /= length;
    for (Eigen::Index row = done + 1; row < rows.rows(); ++row)
      rows.row(row) -= rows.row(row).head(noises).dot(rows.row(done).head(noises)) * rows.row(done);
  }
  return rows.topRows(done);
}

}  // namespace

// Gauss-Helmert. With the points moved by v sigmas from where they were seen, the rows g have the derivative B by v.
// As seen, they miss by w = g - B v. Once B is orthonormal, the least move that meets them is v = -B'w.
double addPublished(PoseEquations& equations, const Track& track, const PoseTable& poses, const UpdateMethod& method,
                    double weight) {
  const Eigen::Index count = std::ssize(track);
  const int passes = method.isSinglePass() ? 1 : 3;
  std::vector<LineOfSight> views;
  std::vector<Matrix2d> point_per_sigma;
  for (const Observation& observation : track) {
    const PoseTable::Entry& camera = poses.at(observation.frame);
    views.push_back({camera.camera_from_world.transpose(), camera.position, observation.point});
    point_per_sigma.emplace_back(observation.whitening.inverse());
  }

  VectorXd moves = VectorXd::Zero(2 * count);
  RowMajorMatrix rows;  // B, then w, and in the last pass the derivative by the poses.
  for (int pass = 1; pass <= passes; ++pass) {
    for (int i = 0; i < count; ++i) views[i].point = track[i].point + point_per_sigma[i] * moves.segment<2>(2L * i);
    const ImplicitRows raw =
        method.constraint == Constraint::kTrifocal ? trifocalRows(views) : threeViewRows(views, method.epipolar_rows);
    if (raw.rank == 0) return 0;
    rows.resize(raw.value.size(), 2 * count + 1 + (pass == passes ? 6 * count : 0));
    for (int i = 0; i < count; ++i)
      rows.middleCols<2>(2L * i) = raw.by_points.middleCols<2>(2L * i) * point_per_sigma[i];
    rows.col(2 * count) = raw.value - rows.leftCols(2 * count) * moves;
    if (pass == passes) rows.rightCols(6 * count) = raw.by_poses;
    rows = whitened(std::move(rows), 2 * count, raw.rank);
    moves = -rows.leftCols(2 * count).transpose() * rows.col(2 * count);
  }

  std::vector<int> columns;
  for (const Observation& observation : track) {
    for (int i = 0; i < 6; ++i) columns.push_back(poses.at(observation.frame).column + i);
  }
  const MatrixXd jacobian = rows.rightCols(6 * count);
  const VectorXd miss = rows.col(2 * count);
  equations.information(columns, columns) += MatrixXd(weight * jacobian.transpose() * jacobian);
  equations.gradient(columns) -= VectorXd(weight * jacobian.transpose() * miss);
  return weight * miss.squaredNorm();
}

Track withParallax(const Track& track, const PoseTable& poses) {
  constexpr double kLeastSigmas = 8;
  Track kept;
  for (const Observation& observation : track) {
    if (kept.empty() || parallaxInSigmas({kept.back(), observation}, poses) >= kLeastSigmas)
      kept.push_back(observation);
  }
  return kept;
}

}  // namespace triptych::nav
