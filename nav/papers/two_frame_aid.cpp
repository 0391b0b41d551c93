#include "nav/papers/two_frame_aid.h"

#include <utility>

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/papers/two_frame_gates.h"

namespace triptych::nav {

double baselineFor(const PairSchedule& schedule, const Camera& camera, double height_m) {
  constexpr double kShareOfHeight = 0.2;
  constexpr double kShareOfFrame = 0.4;
  const double view = std::min(camera.width / camera.fx, camera.height / camera.fy);
  return schedule.baseline_m.value_or(height_m * std::min(kShareOfHeight, kShareOfFrame * view));
}

void TwoFrameAid::update(Navigator& navigator, ImagePoints& points, bool is_on) {
  constexpr double kNearly = 0.8;  // Allows for discrete frame times and an estimated distance flown.
  constexpr double kSameInstant = 1e-6;
  Filter& filter = navigator.filter();
  const double t = filter.state().inertial.t;
  const auto [frame, pose] = *filter.state().poses.rbegin();
  if (strikes_.areOut()) return;
  if (!first_) {
    if (t + kSameInstant < due_t_) return;
    first_.emplace(frame, filter.keepPose(frame));
    due_t_ = t + schedule_.every_s;
    return;
  }
  const Pose first = filter.state().pose(first_->second);
  const double height_m = points.heightAboveGround(filter, std::nullopt).value_or(0);
  if ((pose.position - first.position).norm() < kNearly * baselineFor(schedule_, points.cameraOf(frame), height_m))
    return;
  const auto [earlier, kept] = *std::exchange(first_, std::nullopt);
  filter.removePose(kept);
  if (!is_on) return;

  TwoFrameSolution solution =
      solveTwoFrames(map_, filter.world(), points.pair(earlier, frame), TwoFramePoses::of(first, pose));
  UpdateRecord record = judgeTwoFrames(solution, filter.covariance({BlockId::pose(frame)}));
  record.t = t;
  record.frames = {earlier, frame};
  strikes_.note(record);
  if (record.accepted) fuse(navigator, solution);
  if (solution.covariance.size() > 0) solved_.push_back({{earlier, frame}, std::move(solution), record.accepted});
  navigator.record(std::move(record));
  if (!strikes_.areOut() || !last_) return;
  filter.withdraw(last_->pose, last_->correction, last_->gained);
  filter.removePose(last_->pose);
  navigator.revoke(last_->record, ThreeStrikes::kWithdrawn);
}

void TwoFrameAid::fuse(Navigator& navigator, const TwoFrameSolution& solution) {
  Filter& filter = navigator.filter();
  if (last_) filter.removePose(last_->pose);
  const BlockId block = filter.keepPose(filter.state().newestFrame());
  const Pose before = filter.state().pose(block);
  const Matrix6d prior = filter.covariance({block});
  const MatrixXd whitening = whitenedBy(solution.second_covariance, MatrixXd::Identity(6, 6));
  filter.updateAbsolute({{block}, whitening, whitening * errorOf(before, solution.poses.worldFromSecond())});
  last_ = {block, errorOf(before, filter.state().pose(block)), prior - filter.covariance({block}),
           navigator.records().size()};
}

}  // namespace triptych::nav
