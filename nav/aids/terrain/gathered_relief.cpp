#include "nav/aids/terrain/gathered_relief.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/maps/robust_fit.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {
namespace {

constexpr Eigen::Index kAnchored = 12;  // The errors of two poses.
constexpr Eigen::Index kOwn = 6;

std::vector<BlockId> windowOf(const Filter& filter) {
  return PoseTable(filter.state().poses).blocks();
}

/// Restates the points' errors in terms of two anchors and a few unknowns. `joint` is the covariance of the window's
/// poses and then the anchors.
void hangOnAnchors(const MatrixXd& joint, std::vector<ReliefPoint>& points) {
  const Eigen::Index size = joint.cols() - kAnchored;
  MatrixXd anchors = joint.bottomRightCorner(kAnchored, kAnchored);
  anchors.diagonal() *= 1 + 1e-11;
  const MatrixXd cross = joint.bottomLeftCorner(kAnchored, size);
  const MatrixXd regression = ldltSolve(anchors, cross).transpose();
  const MatrixXd rest = rootOf(joint.topLeftCorner(size, size) - regression * cross);
  MatrixXd by_rest(points.size(), size);
  for (int i = 0; i < by_rest.rows(); ++i) by_rest.row(i) = points[i].by_error.row(2) * rest;
  const SymmetricEigen axes = symmetricEigenOf(by_rest.transpose() * by_rest);
  const MatrixXd own = rest * axes.vectors.rightCols(kOwn);
  const MatrixXd small = rest * axes.vectors.leftCols(size - kOwn);
  for (ReliefPoint& point : points) {
    const MatrixXd left = point.by_error * small;
    point.noise += left * left.transpose();
    point.by_error = (MatrixXd(3, kAnchored + kOwn) << point.by_error * regression, point.by_error * own).finished();
  }
}

}  // namespace

GatheredRelief::Joined GatheredRelief::joinedWith(const Filter& filter, BlockId shift,
                                                  const std::vector<ReliefPoint>& recent) const {
  Joined joined{.blocks = {shift}};
  joined.blocks.insert(joined.blocks.end(), anchors_.begin(), anchors_.end());
  std::ranges::copy(windowOf(filter), std::back_inserter(joined.blocks));
  const MatrixXd shared = filter.covariance(joined.blocks);
  const Eigen::Index size = shared.cols() + kOwn * batches();
  joined.relief.covariance = MatrixXd::Identity(size, size);
  joined.relief.covariance.topLeftCorner(shared.rows(), shared.cols()) = shared;
  const auto add = [&](const ReliefPoint& point, const Vector3d& move) -> MatrixXd& {
    const Vector3d on_map = point.position + move - filter.state().shifts.at(shift.index);
    joined.relief.points.push_back({on_map, point.noise, -MatrixXd::Identity(3, size)});
    return joined.relief.points.back().by_error;
  };
  for (Eigen::Index i = 0; i < batches(); ++i) {
    VectorXd moves(kAnchored);
    moves << errorOf(batches_[i].anchors[0], filter.state().pose(anchors_[i])),
        errorOf(batches_[i].anchors[1], filter.state().pose(anchors_[i + 1]));
    for (const ReliefPoint& point : batches_[i].points) {
      MatrixXd& by_error = add(point, point.by_error.leftCols(kAnchored) * moves);
      by_error.middleCols(shift.size() + 6 * i, kAnchored) = point.by_error.leftCols(kAnchored);
      by_error.middleCols(shared.cols() + kOwn * i, kOwn) = point.by_error.rightCols(kOwn);
    }
  }
  for (const ReliefPoint& point : recent)
    add(point, Vector3d::Zero()).middleCols(shift.size() + 6 * std::ssize(anchors_), point.by_error.cols()) =
        point.by_error;
  return joined;
}

void GatheredRelief::add(Filter& filter, std::vector<ReliefPoint> recent) {
  constexpr int kMostBatches = 16;
  if (anchors_.empty()) anchors_.push_back(filter.keepPose(filter.state().poses.begin()->first));
  anchors_.push_back(filter.keepPose(filter.state().newestFrame()));
  std::vector<BlockId> blocks = windowOf(filter);
  blocks.insert(blocks.end(), anchors_.end() - 2, anchors_.end());
  hangOnAnchors(filter.covariance(blocks), recent);
  batches_.push_back(
      {{filter.state().pose(anchors_[anchors_.size() - 2]), filter.state().pose(anchors_.back())}, std::move(recent)});
  if (batches() <= kMostBatches) return;
  filter.removePose(anchors_.front());
  anchors_.pop_front();
  batches_.pop_front();
}

void GatheredRelief::clear(Filter& filter) {
  for (const BlockId anchor : anchors_) filter.removePose(anchor);
  anchors_.clear();
  batches_.clear();
}

}  // namespace triptych::nav
