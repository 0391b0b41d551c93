#include "nav/graph/smoothed_track.h"

#include <limits>
#include <utility>

#include <Eigen/Dense>

#include "nav/filter/state.h"
#include "nav/graph/preintegration.h"

namespace triptych::nav {
namespace {

/// Interpolates the state and its covariance between two nodes.
class Bridge {
 public:
  /// `joint` is the joint covariance of the two nodes.
  Bridge(const WorldFrame& world, const InertialChain& chain, std::size_t node, MatrixXd joint)
      : integrated_(world, chain, chain.nodes[node]), joint_(std::move(joint)) {
    const Preintegration whole = Preintegration(integrated_).advanceTo(chain.nodes[node + 1].t);
    transition_ = whole.transition();
    noise_.compute(whole.flooredNoise());
    residual_ = errorOf(whole.state(), chain.nodes[node + 1]);
  }

  /// Times must not fall.
  std::pair<InertialState, InertialMatrix> at(double t) {
    integrated_.advanceTo(t);
    const InertialMatrix with_end = transition_ * integrated_.transition().partialPivLu().solve(integrated_.noise());
    const InertialMatrix gain = noise_.solve(with_end).transpose();
    Eigen::Matrix<double, kInertialSize, 2 * kInertialSize> by_nodes;
    by_nodes << integrated_.transition() - gain * transition_, gain;
    return {corrected(integrated_.state(), gain * residual_),
            by_nodes * joint_ * by_nodes.transpose() + integrated_.noise() - gain * with_end};
  }

 private:
  Preintegration integrated_;
  MatrixXd joint_;
  InertialMatrix transition_;
  Eigen::LLT<InertialMatrix> noise_;
  InertialVector residual_;
};

}  // namespace

SmoothedTrack trackOf(const FactorGraph& graph, std::size_t number, std::span<const double> times,
                      const GraphProblem& problem, Posterior& posterior) {
  const InertialChain& chain = graph.chains[number];
  const std::vector<Unknown>& nodes = problem.nodes(number);
  std::optional<Bridge> bridge;
  std::size_t node = 0;
  double last_t = -std::numeric_limits<double>::infinity();
  const auto stateAt = [&](double t) {
    if (t < std::exchange(last_t, t)) {  // Time restarts for the exposures, and two cameras' times may interleave.
      bridge.reset();
      while (node > 0 && chain.nodes[node].t > t) --node;
    }
    const std::size_t before = node;
    while (node + 2 < nodes.size() && chain.nodes[node + 1].t <= t) ++node;
    if (node != before || !bridge)
      bridge.emplace(graph.world, chain, node, posterior.covariance({nodes[node], nodes[node + 1]}));
    return bridge->at(t);
  };
  SmoothedTrack track;
  track.trajectory.reserve(times.size());
  track.cameras.reserve(chain.exposures.size());
  for (const double t : times) {
    const auto [state, covariance] = stateAt(t);
    track.trajectory.push_back(report(graph.world, state, covariance));
  }

  for (const Exposure& exposure : chain.exposures) {
    if (exposure.view) {
      track.cameras.push_back({graph.block.views[*exposure.view].world_from_camera,
                               posterior.covariance({problem.pose(*exposure.view)}),
                               graph.block.views[*exposure.view].motion});
      continue;
    }
    const auto [state, covariance] = stateAt(graph.timeOf(exposure));
    const ChainMount& mount = graph.mounts[exposure.mount];
    const Pose camera = cameraAt(mount, state, exposure);
    const Matrix6d carried = carriedError(state.world_from_body, camera);
    track.cameras.push_back({camera, carried * covariance.topLeftCorner<6, 6>() * carried.transpose(),
                             motionOf(chain, mount, state, camera)});
    track.cameras.back().covariance.diagonal().segment<3>(kAttitude).array() += square(mount.gimbal_sigma);
  }
  return track;
}

}  // namespace triptych::nav
