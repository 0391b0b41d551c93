#include "nav/papers/implicit_rows.h"

#include "nav/inertial/strapdown.h"

namespace triptych::nav {
namespace {

/// Fills rows one after another, from their gradients in the world frame.
class RowWriter {
 public:
  RowWriter(std::span<const LineOfSight> views, int count, int rank)
      : views_(views),
        rows_{VectorXd(count), MatrixXd::Zero(count, 6 * std::ssize(views)),
              MatrixXd::Zero(count, 2 * std::ssize(views)), rank} {}

  void begin(double value) { rows_.value[++row_] = value; }
  /// An attitude error e moves any vector v of the camera by e x v, and so the row by e . (v x gradient).
  void byTurning(Eigen::Index view, const Vector3d& vector, const Vector3d& gradient) {
    rows_.by_poses.block<1, 3>(row_, 6 * view + kAttitude) += vector.cross(gradient);
  }
  void byPoint(Eigen::Index view, const Vector3d& gradient) {
    rows_.by_points.block<1, 2>(row_, 2 * view) += gradient.transpose() * views_[view].world_from_camera.leftCols<2>();
  }
  void byDirection(Eigen::Index view, const Vector3d& gradient) {
    byTurning(view, views_[view].direction(), gradient);
    byPoint(view, gradient);
  }
  void byBaseline(Eigen::Index from, Eigen::Index to, const Vector3d& gradient) {
    rows_.by_poses.block<1, 3>(row_, 6 * to + kPosition) += gradient;
    rows_.by_poses.block<1, 3>(row_, 6 * from + kPosition) -= gradient;
  }

  [[nodiscard]] ImplicitRows take() { return std::move(rows_); }

 private:
  std::span<const LineOfSight> views_;
  ImplicitRows rows_;
  int row_ = -1;
};

// q1 . (T12 x q2): two rays and their baseline lie in one plane.
void writeEpipolarRow(RowWriter& writer, std::span<const LineOfSight> views, int first) {
  const Vector3d q1 = views[first].direction();
  const Vector3d q2 = views[first + 1].direction();
  const Vector3d t12 = views[first + 1].position - views[first].position;
  writer.begin(q1.dot(t12.cross(q2)));
  writer.byDirection(first, t12.cross(q2));
  writer.byDirection(first + 1, q1.cross(t12));
  writer.byBaseline(first, first + 1, q2.cross(q1));
}

// The scale constraint: both baselines give the middle ray the same range.
// It is (q2 x q1) . (q3 x T23) - (q1 x T12) . (q3 x q2), written a . b - c . d.
void writeScaleRow(RowWriter& writer, std::span<const LineOfSight> views, int first) {
  const Vector3d q1 = views[first].direction();
  const Vector3d q2 = views[first + 1].direction();
  const Vector3d q3 = views[first + 2].direction();
  const Vector3d t12 = views[first + 1].position - views[first].position;
  const Vector3d t23 = views[first + 2].position - views[first + 1].position;
  const Vector3d a = q2.cross(q1);
  const Vector3d b = q3.cross(t23);
  const Vector3d c = q1.cross(t12);
  const Vector3d d = q3.cross(q2);
  writer.begin(a.dot(b) - c.dot(d));
  writer.byDirection(first, b.cross(q2) - t12.cross(d));
  writer.byDirection(first + 1, q1.cross(b) - c.cross(q3));
  writer.byDirection(first + 2, t23.cross(a) - q2.cross(c));
  writer.byBaseline(first, first + 1, q1.cross(d));
  writer.byBaseline(first + 1, first + 2, a.cross(q3));
}

// Entry (i, j) of [x2]x (sum of x1_k T_k) [x3]x. The image's axis u and its ray q span a plane with the normal
// l = u x q. The first ray meets the second camera's plane at the range l2.T12 / l2.q1, and the third's at
// l3.T13 / l3.q1. The row says that these are equal.
void writeTrilinearity(RowWriter& writer, std::span<const LineOfSight> views, int first, int i, int j) {
  const Vector3d q1 = views[first].direction();
  const Vector3d u2 = views[first + 1].world_from_camera.col(i);
  const Vector3d u3 = views[first + 2].world_from_camera.col(j);
  const Vector3d l2 = u2.cross(views[first + 1].direction());
  const Vector3d l3 = u3.cross(views[first + 2].direction());
  const Vector3d t12 = views[first + 1].position - views[first].position;
  const Vector3d t13 = views[first + 2].position - views[first].position;
  const Vector3d by_l2 = t12 * l3.dot(q1) - q1 * l3.dot(t13);
  const Vector3d by_l3 = q1 * l2.dot(t12) - t13 * l2.dot(q1);
  writer.begin(l2.dot(by_l2));
  writer.byDirection(first, l3 * l2.dot(t12) - l2 * l3.dot(t13));
  writer.byTurning(first + 1, l2, by_l2);
  writer.byPoint(first + 1, by_l2.cross(u2));
  writer.byTurning(first + 2, l3, by_l3);
  writer.byPoint(first + 2, by_l3.cross(u3));
  writer.byBaseline(first, first + 1, l2 * l3.dot(q1));
  writer.byBaseline(first, first + 2, -l3 * l2.dot(q1));
}

}  // namespace

ImplicitRows threeViewRows(std::span<const LineOfSight> views, bool with_epipolar_rows) {
  const int pairs = with_epipolar_rows ? std::max(static_cast<int>(views.size()) - 1, 0) : 0;
  const int triplets = std::max(static_cast<int>(views.size()) - 2, 0);
  RowWriter writer(views, pairs + triplets, pairs + triplets);
  for (int first = 0; first < pairs; ++first) writeEpipolarRow(writer, views, first);
  for (int first = 0; first < triplets; ++first) writeScaleRow(writer, views, first);
  return writer.take();
}

ImplicitRows trifocalRows(std::span<const LineOfSight> views) {
  const int triplets = std::max(static_cast<int>(views.size()) - 2, 0);
  // The rank is that of 2n image coordinates less the landmark's three degrees of freedom.
  RowWriter writer(views, 4 * triplets, triplets == 0 ? 0 : 2 * triplets + 1);
  for (int first = 0; first < triplets; ++first) {
    for (int entry = 0; entry < 4; ++entry) writeTrilinearity(writer, views, first, entry / 2, entry % 2);
  }
  return writer.take();
}

}  // namespace triptych::nav
