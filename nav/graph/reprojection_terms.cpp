#include "nav/graph/reprojection_terms.h"

namespace triptych::nav {

ReprojectionTerms::ReprojectionTerms(const Block& block, LeastSquares& problem, double scale, Loss loss)
    : block_(block), problem_(problem), scale_(scale), loss_(loss) {
  problem.setImageTerms(*this);
}

void ReprojectionTerms::addView(const ViewUnknowns& unknowns) {
  const auto indexOf = [&](Unknown unknown) {
    return unknown.empty() || problem_.isHeld(problem_.indexOf(unknown)) ? -1 : problem_.indexOf(unknown);
  };
  const View& view = block_.views[viewers_.size()];
  viewers_.push_back({unknowns, ViewProjection(view, block_.lenses[view.lens].prior, unknowns), indexOf(unknowns.pose),
                      indexOf(unknowns.lens), indexOf(unknowns.readout_turn)});
}

Unknown ReprojectionTerms::addPoint(const TiePoint& point) {
  if (!point.is_marked) {
    points_.push_back(&point);
    return problem_.addPoint(point.position);
  }
  const Unknown position = problem_.addUnknown(point.position);
  for (const ImagePoint& seen : point.seen) problem_.add([this, seen, position] { return termOf(seen, position); }, {});
  return position;
}

LinearTerm ReprojectionTerms::termOf(const ImagePoint& seen, Unknown position) const {
  const Viewer& viewer = viewers_[seen.view];
  const auto& [pose, lens, turn] = viewer.unknowns;
  const LinearPixel linear = viewer.projection.linearise(Vector3d(position.data()), true);
  LinearTerm term{{position}, linear.by_point};
  term.append(pose, linear.by_pose);
  term.append(lens, linear.by_lens);
  if (!turn.empty()) term.append(turn, linear.by_readout_turn);
  const double sigma = scale_ * seen.sigma_px;
  return LinearTerm::around(term.unknowns, term.jacobian / sigma, (linear.pixel - seen.pixel) / sigma);
}

void ReprojectionTerms::update() {
  for (std::size_t i = 0; i < viewers_.size(); ++i) {
    const View& view = block_.views[i];
    viewers_[i].projection = ViewProjection(view, block_.lenses[view.lens].prior, viewers_[i].unknowns);
  }
}

void ReprojectionTerms::addUnknowns(std::size_t point, std::vector<int>& unknowns) const {
  for (const ImagePoint& seen : points_[point]->seen) {
    const Viewer& viewer = viewers_[seen.view];
    for (const int unknown : {viewer.pose, viewer.lens, viewer.readout_turn}) {
      if (unknown >= 0) unknowns.push_back(unknown);
    }
  }
}

void ReprojectionTerms::addRows(std::size_t point, PointRows& rows) const {
  for (const ImagePoint& seen : points_[point]->seen) {
    const Viewer& viewer = viewers_[seen.view];
    const LinearPixel linear =
        viewer.projection.linearise(problem_.points()[point], viewer.lens >= 0 || viewer.readout_turn >= 0);
    const double sigma = scale_ * seen.sigma_px;
    const Vector2d residual = (linear.pixel - seen.pixel) / sigma;
    const double weight = loss_.weight(residual.squaredNorm());
    const auto addPart = [&]<int Size>(int unknown, const Eigen::Matrix<double, 2, Size>& jacobian) {
      if (unknown < 0) return;
      rows.parts.push_back({unknown, PointRows::ByUnknown::Zero()});
      rows.parts.back().jacobian.topRows<Size>() = weight / sigma * jacobian.transpose();
    };
    addPart(viewer.pose, linear.by_pose);
    addPart(viewer.lens, linear.by_lens);
    addPart(viewer.readout_turn, linear.by_readout_turn);
    rows.pairs.push_back({weight * residual, weight / sigma * linear.by_point.transpose(), rows.parts.size()});
  }
}

double ReprojectionTerms::costOf(std::size_t point) const {
  double cost = 0;
  for (const ImagePoint& seen : points_[point]->seen) {
    const Vector2d error = viewers_[seen.view].projection.pixelOf(problem_.points()[point]) - seen.pixel;
    cost += loss_.cost(error.squaredNorm() / square(scale_ * seen.sigma_px));
  }
  return cost;
}

}  // namespace triptych::nav
