#include "nav/aids/loop/triplet_model.h"

#include "nav/aids/loop/false_relief.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {

std::map<int, Pose> TripletViews::posesIn(const State& state) const {
  std::map<int, Pose> poses;
  for (std::size_t i = 0; i < frames.size(); ++i) poses[frames[i]] = state.pose(blocks[i]);
  return poses;
}

// The camera lies on the line back from each landmark along its ray. This intersects those lines by iteratively
// reweighted least squares.
std::optional<Location> locateThird(const std::vector<Track>& tracks, const std::map<int, Pose>& poses) {
  constexpr int kRounds = 6;
  const PoseTable table(poses);
  std::vector<Ray> lines;
  for (const Track& track : tracks) {
    if (track.size() < 3) continue;
    const Track stored{track[0], track[1]};
    const LandmarkFit fit = fitLandmark(stored, table, {});
    if (!fit.is_sound || !(fit.parameters.z() > 0)) continue;
    lines.push_back({landmarkPosition(stored, table, fit),
                     poses.rbegin()->second.rotation * track[2].point.homogeneous().normalized()});
  }
  if (std::ssize(lines) < kFewestCommonPoints) return std::nullopt;

  Vector3d position;
  std::vector<double> residuals(lines.size(), 1);
  std::vector<double> ranges(lines.size());
  for (int round = 0; round < kRounds; ++round) {
    const double typical = 2 * median(residuals) + 1e-9;
    Matrix3d normal = Matrix3d::Zero();
    Vector3d right = Vector3d::Zero();
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const Matrix3d across = (Matrix3d::Identity() - lines[i].direction * lines[i].direction.transpose()) /
                              square(1 + square(residuals[i] / typical));
      normal += across;
      right += across * lines[i].origin;
    }
    position = normal.inverse() * right;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      residuals[i] = lines[i].direction.cross(lines[i].origin - position).norm();
      ranges[i] = lines[i].direction.dot(lines[i].origin - position);
    }
  }
  if (!position.allFinite() || !(median(ranges) > 0)) return std::nullopt;
  return Location{position, median(ranges)};
}

Linearisation TripletModel::linearise(const State& state) {
  const State three{.poses = views_.posesIn(state)};
  if (!model_) model_ = make_(three);
  Linearisation result = model_->linearise(three);
  result.rows.blocks.assign(views_.blocks.begin(), views_.blocks.end());
  discountFalseRelief(result, views_.tracks, three.poses);
  return result;
}

Rows TripletModel::guess(const State& state) {
  constexpr double kSigmaShareOfRange = 0.05;  // Loose, so that a sharper prior prevails.
  const std::optional<Location> location = locateThird(views_.tracks, views_.posesIn(state));
  if (!location) return {};
  const double weight = 1 / (kSigmaShareOfRange * location->range_m);
  Rows rows{{views_.blocks[0], views_.blocks[2]},
            MatrixXd::Zero(3, 12),
            weight * (location->position - state.pose(views_.blocks[2]).position)};
  rows.jacobian.middleCols<3>(kPosition).diagonal().setConstant(-weight);
  rows.jacobian.middleCols<3>(6 + kPosition).diagonal().setConstant(weight);
  return rows;
}

}  // namespace triptych::nav
