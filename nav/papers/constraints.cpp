#include "nav/papers/constraints.h"

#include "nav/papers/implicit_rows.h"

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

/// A form whose constraints are implicit in the image points, and are whitened by the image noise propagated through
/// them. A single pass linearises at the observed points; more passes linearise at the corrected ones.
class ImplicitForm : public TrackForm {
 public:
  using RowsOfViews = ImplicitRows (*)(std::span<const LineOfSight>);

  ImplicitForm(RowsOfViews rows_of, bool needs_aligned_baselines)
      : rows_of_(rows_of), traits_{true, needs_aligned_baselines} {}

  [[nodiscard]] Traits traits() const override { return traits_; }
  [[nodiscard]] Track usablePart(const Track& track, const PoseTable& poses) const override;
  double add(PoseEquations& equations, const Track& track, const PoseTable& poses, const Weighing& weighing,
             const LandmarkFit* fit) const override;

 private:
  RowsOfViews rows_of_;
  Traits traits_;
};

// Without parallax the rows vanish, and whitening would turn the remaining noise into false information.
Track ImplicitForm::usablePart(const Track& track, const PoseTable& poses) const {
  constexpr double kLeastSigmas = 8;
  Track kept;
  for (const Observation& observation : track) {
    if (kept.empty() || parallaxInSigmas({kept.back(), observation}, poses) >= kLeastSigmas)
      kept.push_back(observation);
  }
  return kept;
}

// The Gauss-Helmert model. With the points moved by v sigmas from their observations, the rows g have the Jacobian B by
// v, and the misclosure is w = g - B v. Once B is orthonormal, the least move that satisfies them is v = -B'w.
double ImplicitForm::add(PoseEquations& equations, const Track& track, const PoseTable& poses, const Weighing& weighing,
                         const LandmarkFit* /*fit*/) const {
  const double weight = weighing.precision;
  const Eigen::Index count = std::ssize(track);
  const int passes = weighing.is_single_pass ? 1 : 3;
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
    const ImplicitRows raw = rows_of_(views);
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
  const VectorXd residual = rows.col(2 * count);
  equations.information(columns, columns) += MatrixXd(weight * jacobian.transpose() * jacobian);
  equations.gradient(columns) -= VectorXd(weight * jacobian.transpose() * residual);
  return weight * residual.squaredNorm();
}

}  // namespace

const TrackForm& formOf(Constraint constraint, bool has_epipolar_rows) {
  static const ImplicitForm three_view([](auto views) { return threeViewRows(views, true); }, true);
  static const ImplicitForm third_row_alone([](auto views) { return threeViewRows(views, false); }, true);
  static const ImplicitForm trifocal(trifocalRows, false);
  if (constraint == Constraint::kReprojection) return TrackForm::reprojection();
  return constraint == Constraint::kTrifocal ? trifocal : has_epipolar_rows ? three_view : third_row_alone;
}

}  // namespace triptych::nav
