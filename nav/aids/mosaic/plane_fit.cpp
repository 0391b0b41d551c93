#include "nav/aids/mosaic/plane_fit.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Change = HomographyChart::Change;
constexpr Eigen::Index kSize = 8;

Matrix3d scaled(const Matrix3d& matrix, double half_view) {
  const Vector3d scale(half_view, half_view, 1);
  return scale.cwiseInverse().asDiagonal() * matrix * scale.asDiagonal();
}

Change entriesOf(const Matrix3d& matrix) {
  return matrix.reshaped<Eigen::RowMajor>().head<kSize>();
}

/// One observation's whitened residual, with its Jacobians by the landmark and by the frame's change.
struct PlaneSighting {
  Vector2d residual;
  Matrix2d by_landmark;
  Eigen::Matrix<double, 2, kSize> by_change;
};

PlaneSighting sight(const Observation& observation, const Matrix3d& homography, const Vector2d& landmark,
                    double half_view) {
  const Vector3d seen = homography * landmark.homogeneous();
  const Vector2d point = seen.hnormalized();
  const Vector2d u = point / half_view;
  PlaneSighting sighting{
      observation.whitening * (observation.point - point),
      observation.whitening * (homography.topLeftCorner<2, 2>() - point * homography.block<1, 2>(2, 0)) / seen.z()};
  sighting.by_change << u.x(), u.y(), 1, 0, 0, 0, -u.x() * u.x(), -u.x() * u.y(), 0, 0, 0, u.x(), u.y(), 1,
      -u.x() * u.y(), -u.y() * u.y();
  sighting.by_change = half_view * observation.whitening * sighting.by_change;
  return sighting;
}

/// Normal equations on the changes of all frames, the reference's included, with the landmarks projected out.
class Equations {
 public:
  Equations(const Placements& placements, double half_view)
      : information(MatrixXd::Zero(kSize * std::ssize(placements), kSize * std::ssize(placements))),
        gradient(VectorXd::Zero(information.rows())),
        placements_(placements),
        half_view_(half_view) {}

  /// Returns the track's cost for each degree of freedom. Its weight halves when that is `knee`.
  double add(const Track& track, double knee) {
    const auto share = [&](int frame) {
      return frame == placements_.begin()->first || frame == placements_.rbegin()->first ? 0.5 : 1;
    };
    const Vector2d landmark = (placements_.at(track[0].frame).inverse() * track[0].point.homogeneous()).hnormalized();
    std::vector<PlaneSighting> sightings;
    Matrix2d own = Matrix2d::Zero();
    Vector2d own_gradient = Vector2d::Zero();
    for (const Observation& observation : track) {
      const PlaneSighting& one =
          sightings.emplace_back(sight(observation, placements_.at(observation.frame), landmark, half_view_));
      own += share(observation.frame) * one.by_landmark.transpose() * one.by_landmark;
      own_gradient += share(observation.frame) * one.by_landmark.transpose() * one.residual;
    }
    const Matrix2d covariance = own.inverse();
    double cost = 0;
    for (PlaneSighting& one : sightings)
      cost += (one.residual -= one.by_landmark * covariance * own_gradient).squaredNorm();
    cost /= 2.0 * static_cast<double>(track.size() - 1);
    if (!std::isfinite(cost)) return std::numeric_limits<double>::max();
    for (std::size_t i = 0; i < track.size(); ++i) {
      const Eigen::Matrix<double, kSize, 2> weighted =
          sightings[i].by_change.transpose() * share(track[i].frame) / square(1 + cost / knee);
      gradient.segment<kSize>(columnOf(track[i].frame)) += weighted * sightings[i].residual;
      for (std::size_t j = 0; j < track.size(); ++j) {
        const Matrix2d kept = Matrix2d::Identity() * double(i == j) - sightings[i].by_landmark * covariance *
                                                                          sightings[j].by_landmark.transpose() *
                                                                          share(track[j].frame);
        information.block<kSize, kSize>(columnOf(track[i].frame), columnOf(track[j].frame)) +=
            weighted * kept * sightings[j].by_change;
      }
    }
    return cost;
  }

  /// A prior near the predicted homography. Unknown depth shifts a frame freely, but only tilt changes its perspective.
  void addPrior(int frame, const Matrix3d& predicted) {
    constexpr double kStretch = 0.05;
    constexpr double kTilt = 0.01;  // rad
    const Change sigmas{kStretch, kStretch, 2, kStretch, kStretch, 2, kTilt * half_view_, kTilt * half_view_};
    const Change weights = sigmas.cwiseAbs2().cwiseInverse();
    information.diagonal().segment<kSize>(columnOf(frame)) += weights;
    gradient.segment<kSize>(columnOf(frame)) +=
        weights.cwiseProduct(HomographyChart{placements_.at(frame), half_view_}.changeTo(predicted));
  }

  [[nodiscard]] Eigen::Index columnOf(int frame) const {
    return kSize * std::distance(placements_.begin(), placements_.find(frame));
  }

  MatrixXd information;
  VectorXd gradient;

 private:
  const Placements& placements_;
  double half_view_;
};

/// The last frame's rows, with the frames between marginalised and the reference held.
Rows rowsOfLast(const Equations& equations, double variance) {
  const Eigen::Index between = equations.gradient.size() - 2 * kSize;
  const MatrixXd coupling = equations.information.bottomRows(kSize).middleCols(kSize, between);
  const MatrixXd gain =
      ldltSolve(equations.information.block(kSize, kSize, between, between), coupling.transpose()).transpose();
  return rowsFromInformation(
      {}, (equations.information.bottomRightCorner(kSize, kSize) - gain * coupling.transpose()) / variance,
      (equations.gradient.tail(kSize) - gain * equations.gradient.segment(kSize, between)) / variance);
}

}  // namespace

Matrix3d homographyBetween(const Pose& world_from_reference, const Pose& world_from_frame, const Vector3d& plane) {
  const Pose frame_from_reference = world_from_frame.inverse() * world_from_reference;
  return frame_from_reference.rotation.toRotationMatrix() + frame_from_reference.position * plane.transpose();
}

Matrix3d HomographyChart::moved(const Change& change) const {
  Matrix3d step = Matrix3d::Identity();
  step.reshaped<Eigen::RowMajor>().head<kSize>() += change;
  return scaled(step, 1 / half_view) * origin;
}

Change HomographyChart::changeTo(const Matrix3d& homography) const {
  const Matrix3d step = scaled(homography * origin.inverse(), half_view);
  return entriesOf(step / step(2, 2) - Matrix3d::Identity());
}

Change HomographyChart::slope(const Matrix3d& homography, const Matrix3d& direction) const {
  const Matrix3d step = scaled(homography * origin.inverse(), half_view);
  const Matrix3d rate = scaled(direction * origin.inverse(), half_view);
  return entriesOf((rate - step * rate(2, 2) / step(2, 2)) / step(2, 2));
}

PlaneFit fitPlane(const std::vector<Track>& tracks, const Placements& predicted, double half_view) {
  constexpr int kRounds = 6;
  constexpr double kKneeShare = 30;  // A multiple of the typical cost.
  PlaneFit fit{predicted};
  const int last = predicted.rbegin()->first;
  double knee = 1e12;
  for (int round = 0; predicted.size() > 1; ++round) {
    Equations equations(fit.placements, half_view);
    std::vector<double> costs;
    for (const Track& track : tracks) costs.push_back(equations.add(track, knee));
    for (auto at = std::next(predicted.begin()); at->first != last; ++at) equations.addPrior(at->first, at->second);
    const double typical = costs.empty() ? 1 : std::max(median(costs) / 0.7, 1.0);  // A mean, from the median.
    if (round == kRounds) {
      double squared_px = 0;
      double count = 0;
      for (std::size_t i = 0; i < tracks.size(); ++i) {
        if (costs[i] > knee / 3) continue;
        for (const Observation& observation : tracks[i]) ++fit.inliers[observation.frame];
        squared_px += costs[i] * square(tracks[i][0].sigma_px);
        ++count;
      }
      fit.residual_px = std::sqrt(squared_px / std::max(count, 1.0));
      fit.chart = {fit.placements.at(last), half_view};
      fit.rows = rowsOfLast(equations, typical);
      break;
    }
    equations.addPrior(last, predicted.at(last));
    const Eigen::Index free = equations.gradient.size() - kSize;
    const VectorXd changes =
        ldltSolveVector(equations.information.bottomRightCorner(free, free), equations.gradient.tail(free));
    for (auto at = std::next(fit.placements.begin()); at != fit.placements.end(); ++at)
      at->second =
          HomographyChart{at->second, half_view}.moved(changes.segment<kSize>(equations.columnOf(at->first) - kSize));
    knee = kKneeShare * typical;
  }
  return fit;
}

}  // namespace triptych::nav
