#include "app/review/triplet_trial.h"

#include "nav/aids/cooperative/shared_update.h"

namespace triptych::app {
namespace {

/// The pose error variances added between two frames. The floors keep a smoothed or overconfident solution from
/// contradicting the image points.
Vector6d variancesGained(const FrameResult& from, const FrameResult& to) {
  constexpr double kLeastShareOfBaseline = 0.005;
  constexpr double kLeastAngle = radians(0.05);
  const Matrix6d carry = nav::carriedError(*from.world_from_camera, *to.world_from_camera);
  Vector6d least = Vector6d::Constant(square(kLeastAngle));
  least.segment<3>(nav::kPosition)
      .setConstant(square(kLeastShareOfBaseline) *
                   (to.world_from_camera->position - from.world_from_camera->position).squaredNorm());
  return (to.covariance - carry * from.covariance * carry.transpose()).diagonal().cwiseAbs().cwiseMax(least);
}

/// The joint covariance of the three poses, each in its own flight's world frame. Flights are taken as independent.
MatrixXd jointCovariance(const std::array<TrialFrame, 3>& frames) {
  MatrixXd from_firsts = MatrixXd::Zero(18, 18);
  MatrixXd of_firsts = MatrixXd::Zero(18, 18);
  VectorXd gained = VectorXd::Zero(18);
  for (Eigen::Index i = 0; i < 3; ++i) {
    const Eigen::Index at = std::ranges::find(frames, frames[i].solution, &TrialFrame::solution) - frames.begin();
    const FrameResult& first = frames[at].result();
    of_firsts.block<6, 6>(6 * at, 6 * at) = first.covariance;
    from_firsts.block<6, 6>(6 * i, 6 * at) =
        nav::carriedError(*first.world_from_camera, *frames[i].result().world_from_camera);
    if (i != at) gained.segment<6>(6 * i) = variancesGained(first, frames[i].result());
  }
  return from_firsts * of_firsts * from_firsts.transpose() + MatrixXd(gained.asDiagonal());
}

auto rankOf(const nav::TripletRating& rating) {
  return std::tuple(rating.verdict, rating.sigma_after_m > rating.sigma_before_m / 2, -rating.common_points);
}

}  // namespace

TripletPreview rateFrames(const nav::Triplet& numbers, const std::array<TrialFrame, 3>& frames, TripletPairs pairs,
                          const nav::TrackForm& form) {
  const nav::WorldFrame& world = frames[2].solution->world;
  std::map<int, nav::Pose> poses;
  MatrixXd turn = MatrixXd::Zero(18, 18);
  for (Eigen::Index i = 0; i < 3; ++i) {
    const nav::Pose from_own =
        frames[i].solution == frames[2].solution ? nav::Pose() : world.from(frames[i].solution->world);
    poses[numbers[i]] = from_own * frames[i].result().world_from_camera.value();
    turn.block<6, 6>(6 * i, 6 * i) = nav::turnOfErrors(from_own, 1);
  }
  const CameraOfFrame camera_of = [&](int number) -> const nav::Camera& {
    return frames.at(std::ranges::find(numbers, number) - numbers.begin()).result().camera;
  };
  TripletPreview result{numbers,
                        nav::rateTriplet(poses, turn * jointCovariance(frames) * turn.transpose(),
                                         tracksOf(pairs, camera_of), camera_of(numbers[2]), form),
                        std::move(pairs)};
  if (const auto& fitted = result.rating.fitted_poses; !fitted.empty()) {
    const Vector3d& before = poses[numbers[2]].position;
    result.correction_ned = world.worldFromNed(before).conjugate() * (fitted.at(numbers[2]).position - before);
  }
  return result;
}

bool ranksBefore(const TripletPreview& first, const TripletPreview& second) {
  return rankOf(first.rating) < rankOf(second.rating);
}

}  // namespace triptych::app
