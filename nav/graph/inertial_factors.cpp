#include <map>

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include "nav/filter/state.h"
#include "nav/graph/graph_problem.h"
#include "nav/graph/preintegration.h"

// The part of `GraphProblem` beyond bundle adjustment: IMU factors, camera extrinsics and the aids' factors.
namespace triptych::nav {
namespace {

constexpr int kMountingSize = 4;

std::size_t valuesBeyondBlock(const FactorGraph& graph) {
  std::size_t count = (kMountingSize + 3) * graph.mounts.size();
  for (const InertialChain& chain : graph.chains) count += kInertialSize * chain.nodes.size();
  for (const auto& aid : graph.aids) count += aid->unknownCount();
  return count;
}

}  // namespace

Matrix6d jointCovariance() {
  return (Vector6d() << Vector3d::Constant(1e-3), Vector3d::Constant(1e-5)).finished().cwiseAbs2().asDiagonal();
}

GraphProblem::GraphProblem(const FactorGraph& graph, const AdjustmentOptions& options)
    : GraphProblem(graph.block, options, valuesBeyondBlock(graph)) {
  graph_ = &graph;
  for (const ChainMount& mount : graph.mounts) addMount(mount);
  for (const InertialChain& chain : graph.chains) addChain(chain);
  for (const auto& aid : graph.aids) {
    aids_.try_emplace(aid.get());
    aid->addTo(*this);
  }
}

std::set<TermId> GraphProblem::termsThatMayBeFalse() const {
  std::set<TermId> ids;
  for (const auto& [aid, own] : aids_) {
    for (const Added& added : own.may_be_false ? own.terms : std::span<const Added>()) ids.insert(added.id);
  }
  return ids;
}

void GraphProblem::addMount(const ChainMount& mount) {
  const auto owner = static_cast<int>(mounts_.size());
  mounts_.push_back(addCalibration(
      (VectorXd(kMountingSize) << mount.correction.boresight, mount.correction.time_offset_s).finished(),
      {{CalibrationPart::kBoresight, owner, {}, 0, Vector3d::Zero(), Vector3d::Constant(kBoresightSigma)},
       {CalibrationPart::kTimeOffset, owner, {}, 3, VectorXd::Zero(1), VectorXd::Constant(1, kTimeOffsetSigma)}},
      mount.freedom));
  encoders_.push_back(mount.encoder_errors ? allot(*mount.encoder_errors) : Unknown());
  if (mount.encoder_errors) add({{encoders_.back()}, Matrix3d::Identity(), Vector3d::Zero()});
}

void GraphProblem::addChain(const InertialChain& chain) {
  ChainTerms& terms = chains_.emplace_back();
  for (std::size_t i = 0; i < chain.nodes.size(); ++i) terms.nodes.push_back(allot(InertialVector::Zero()));
  const LinearTerm start{{terms.nodes[0]}, InertialMatrix::Identity(), errorOf(chain.start.state, chain.nodes[0])};
  add(start.whitened(chain.start.covariance + 1e-14 * InertialMatrix::Identity()));
  addImuFactors(chain, terms);

  std::vector<std::optional<LinearTerm>> exposures(chain.exposures.size());
  tbb::parallel_for(std::size_t{0}, exposures.size(), [&](std::size_t i) {
    if (chain.exposures[i].view) exposures[i] = termOfExposure(chain, terms, chain.exposures[i]);
  });
  for (std::optional<LinearTerm>& term : exposures) {
    if (term) add(std::move(*term));
  }
}

void GraphProblem::addImuFactors(const InertialChain& chain, ChainTerms& terms) {
  constexpr std::array<int, kInertialSize> kOrder{3, 4, 5, 6, 7, 8, 0, 1, 2, 9, 10, 11, 12, 13, 14};
  std::vector<LinearTerm> factors(chain.nodes.size() - 1);
  tbb::parallel_for(std::size_t{0}, factors.size(), [&](std::size_t i) {
    const Preintegration integrated =
        Preintegration(graph_->world, chain, chain.nodes[i]).advanceTo(chain.nodes[i + 1].t);
    MatrixXd jacobian(kInertialSize, 2 * kInertialSize);
    jacobian << -integrated.transition(), InertialMatrix::Identity();
    const LinearTerm term{{terms.nodes[i], terms.nodes[i + 1]},
                          jacobian(kOrder, Eigen::all),
                          errorOf(integrated.state(), chain.nodes[i + 1])(kOrder)};
    factors[i] = term.whitened(integrated.flooredNoise()(kOrder, kOrder));
  });
  for (LinearTerm& factor : factors) terms.imu_factors.push_back(add(std::move(factor)));
}

LinearTerm GraphProblem::termOfExposure(const InertialChain& chain, const ChainTerms& terms,
                                        const Exposure& exposure) const {
  const ChainMount& mount = graph_->mounts[exposure.mount];
  const Unknown mounting = mounts_[exposure.mount];
  const double t = exposure.t + mounting.back();
  const std::size_t node = nodeBefore(chain, t);
  const Preintegration integrated = Preintegration(graph_->world, chain, chain.nodes[node]).advanceTo(t);
  const Pose& body = integrated.state().world_from_body;
  const Pose camera = cameraAt(mount, integrated.state(), exposure);
  const Matrix6d carried = carriedError(body, camera);
  const Vector6d by_time =
      carried *
      (Vector6d() << integrated.state().velocity, body.rotation * rateAt(chain.samples, integrated.state())).finished();

  MatrixXd jacobian = MatrixXd::Zero(6, 6 + kInertialSize + kMountingSize);
  jacobian.leftCols<6>().setIdentity();
  jacobian.middleCols<kInertialSize>(6) = -carried * integrated.transition().topRows<6>();
  jacobian.block<3, 3>(kAttitude, 6 + kInertialSize) = -body.rotation.toRotationMatrix();
  jacobian.rightCols<1>() = -by_time;
  Matrix6d noise = jointCovariance() + carried * integrated.noise().topLeftCorner<6, 6>() * carried.transpose();
  noise.diagonal().segment<3>(kAttitude).array() += square(mount.gimbal_sigma);
  const Vector6d residual =
      errorOf(camera, graph_->block.views[*exposure.view].world_from_camera) - (t - integrated.state().t) * by_time;
  LinearTerm term{{pose(*exposure.view), terms.nodes[node], mounting}, jacobian};
  if (mount.encoder_errors)
    term.append(encoders_[exposure.mount], jacobian.middleCols<3>(6 + kInertialSize) * exposure.by_encoders);
  return LinearTerm::around(term.unknowns, term.jacobian, residual).whitened(noise);
}

std::vector<GraphProblem::NodeTerm> GraphProblem::termsAt(
    std::size_t chain, std::span<const double> times,
    const std::function<Rows(std::size_t, const InertialState&)>& rows_of) const {
  const InertialChain& own = graph_->chains[chain];
  std::map<std::size_t, std::vector<std::size_t>> by_node;
  for (std::size_t i = 0; i < times.size(); ++i) by_node[nodeBefore(own, times[i])].push_back(i);
  std::vector<NodeTerm> terms(times.size());
  tbb::parallel_for_each(by_node, [&](const auto& entry) {
    Preintegration integrated(graph_->world, own, own.nodes[entry.first]);
    for (const std::size_t i : entry.second) {
      InertialState state = integrated.advanceTo(times[i]).state();
      state.world_from_body.position += (times[i] - state.t) * state.velocity;  // The node may be a little later.
      const Rows rows = rows_of(i, state);
      terms[i] = {{{nodes(chain)[entry.first]}, rows.jacobian * integrated.transition(), -rows.residual},
                  innovationCovariance(rows, integrated.noise())};
    }
  });
  return terms;
}

void GraphProblem::copyTo(FactorGraph& graph) const {
  copyTo(graph.block);
  for (std::size_t i = 0; i < mounts_.size(); ++i) {
    graph.mounts[i].correction = {Vector3d(mounts_[i].data()), mounts_[i].back()};
    if (!encoders_[i].empty()) graph.mounts[i].encoder_errors = Vector3d(encoders_[i].data());
  }
  for (std::size_t number = 0; number < chains_.size(); ++number) {
    std::vector<InertialState>& states = graph.chains[number].nodes;
    for (std::size_t i = 0; i < states.size(); ++i)
      states[i] = corrected(states[i], InertialVector(nodes(number)[i].data()));
  }
  for (const auto& aid : graph.aids) aid->takeFrom(*this);
}

}  // namespace triptych::nav
