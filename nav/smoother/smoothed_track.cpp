#include "nav/smoother/smoothed_track.h"

#include <Eigen/Dense>

#include "nav/filter/state.h"
#include "nav/smoother/inertial_leg.h"

namespace triptych::nav {
namespace {

/// The stretch between two nodes.
class Bridge {
 public:
  /// `joint` is the covariance of both.
  Bridge(const WorldFrame& world, const Chain& chain, std::size_t node, MatrixXd joint)
      : leg_(world, chain, chain.nodes[node]), joint_(std::move(joint)) {
    const InertialLeg whole = InertialLeg(leg_).advanceTo(chain.nodes[node + 1].t);
    transition_ = whole.transition();
    noise_.compute(whole.flooredNoise());
    miss_ = errorOf(whole.state(), chain.nodes[node + 1]);
  }

  /// Times must not fall.
  std::pair<InertialState, InertialMatrix> at(double t) {
    leg_.advanceTo(t);
    const InertialMatrix with_end = transition_ * leg_.transition().partialPivLu().solve(leg_.noise());
    const InertialMatrix gain = noise_.solve(with_end).transpose();
    Eigen::Matrix<double, kInertialSize, 2 * kInertialSize> by_nodes;
    by_nodes << leg_.transition() - gain * transition_, gain;
    return {corrected(leg_.state(), gain * miss_),
            by_nodes * joint_ * by_nodes.transpose() + leg_.noise() - gain * with_end};
  }

 private:
  InertialLeg leg_;
  MatrixXd joint_;
  InertialMatrix transition_;
  Eigen::LLT<InertialMatrix> noise_;
  InertialVector miss_;
};

}  // namespace

SmoothedTrack trackOf(const Survey& survey, std::size_t number, std::span<const double> times,
                      const SurveyProblem& problem, Posterior& posterior) {
  const Chain& chain = survey.chains[number];
  const std::vector<Unknown>& nodes = problem.termsOf(number).nodes;
  std::optional<Bridge> bridge;
  std::size_t node = 0;
  const auto stateAt = [&](double t) {
    const std::size_t before = node;
    while (node + 2 < nodes.size() && chain.nodes[node + 1].t <= t) ++node;
    if (node != before || !bridge)
      bridge.emplace(survey.world, chain, node, posterior.covariance({nodes[node], nodes[node + 1]}));
    return bridge->at(t);
  };
  SmoothedTrack track;
  for (const double t : times) {
    const auto [state, covariance] = stateAt(t);
    track.trajectory.push_back(report(survey.world, state, covariance));
  }
  bridge.reset();
  node = 0;
  for (const Exposure& exposure : chain.exposures) {
    if (exposure.view) {
      track.cameras.push_back({survey.block.views[*exposure.view].world_from_camera,
                               posterior.covariance({problem.pose(*exposure.view)}),
                               survey.block.views[*exposure.view].motion});
      continue;
    }
    const auto [state, covariance] = stateAt(exposure.t + chain.time_offset_s);
    const Pose camera = cameraAt(chain, state, exposure, chain.boresight);
    const Matrix6d carried = carriedError(state.world_from_body, camera);
    track.cameras.push_back(
        {camera, carried * covariance.topLeftCorner<6, 6>() * carried.transpose(), motionOf(chain, state, camera)});
    track.cameras.back().covariance.diagonal().segment<3>(kAttitude).array() += square(chain.gimbal_sigma);
  }
  return track;
}

}  // namespace triptych::nav
