#include "nav/smoother/survey_problem.h"

#include <utility>

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include "nav/aids/gnss_aid.h"
#include "nav/aids/rest_aid.h"
#include "nav/smoother/inertial_leg.h"

namespace triptych::nav {
namespace {

constexpr int kMountingSize = 4;

std::size_t valuesOfChains(const Survey& survey) {
  std::size_t count = 0;
  for (const Chain& chain : survey.chains) count += kMountingSize + kInertialSize * chain.nodes.size();
  return count;
}

/// Two poses that are held together may still differ by this much, which keeps the equations well within a double.
Matrix6d jointPlay() {
  return (Vector6d() << Vector3d::Constant(1e-3), Vector3d::Constant(1e-5)).finished().cwiseAbs2().asDiagonal();
}

/// An aid's rows at a leg's end, as a term on its node. Also returns their noise, with the leg's.
std::pair<LinearTerm, MatrixXd> termOf(const Rows& rows, const InertialLeg& leg, Unknown node) {
  MatrixXd noise = rows.jacobian * leg.noise() * rows.jacobian.transpose();
  noise.diagonal().array() += 1;
  return {{{node}, rows.jacobian * leg.transition(), -rows.residual}, noise};
}

}  // namespace

SurveyProblem::SurveyProblem(const Survey& survey, const AdjustmentOptions& options)
    : BlockProblem(survey.block, options, valuesOfChains(survey)), survey_(survey) {
  for (const Chain& chain : survey.chains) addChain(chain);
  for (const Closure& closure : survey.closures) {
    const LinearTerm term =
        LinearTerm::around({pose(closure.view), pose(closure.twin)},
                           (MatrixXd(6, 12) << -Matrix6d::Identity(), Matrix6d::Identity()).finished(),
                           errorOf(survey.block.views[closure.view].world_from_camera,
                                   survey.block.views[closure.twin].world_from_camera));
    closures_.push_back({term, add(term.whitened(jointPlay()))});
  }
}

std::set<ceres::ResidualBlockId> SurveyProblem::closureTerms() const {
  std::set<ceres::ResidualBlockId> terms;
  for (const Added& closure : closures_) terms.insert(closure.id);
  return terms;
}

void SurveyProblem::addChain(const Chain& chain) {
  const auto owner = static_cast<int>(chains_.size());
  Terms& terms = chains_.emplace_back();
  for (std::size_t i = 0; i < chain.nodes.size(); ++i) terms.nodes.push_back(allot(InertialVector::Zero()));
  terms.mounting =
      addCalibration((VectorXd(kMountingSize) << chain.boresight, chain.time_offset_s).finished(),
                     {{CalibrationPart::kBoresight, owner, {}, 0, Vector3d::Zero(), Vector3d::Constant(radians(2))},
                      {CalibrationPart::kTimeOffset, owner, {}, 3, VectorXd::Zero(1), VectorXd::Constant(1, 0.2)}},
                     chain.freedom);

  const LinearTerm start{{terms.nodes[0]}, InertialMatrix::Identity(), errorOf(chain.start.state, chain.nodes[0])};
  add(start.whitened(chain.start.covariance + 1e-14 * InertialMatrix::Identity()));
  addLegs(chain, terms);
  addFixes(chain, terms);
  for (const RestSpell& spell : chain.start.rest) {
    const std::size_t node = nodeBefore(chain, spell.end_t);
    const InertialLeg leg = InertialLeg(survey_.world, chain, chain.nodes[node]).advanceTo(spell.end_t);
    const auto [term, noise] = termOf(restRows(survey_.world, leg.state(), spell), leg, terms.nodes[node]);
    add(term.whitened(noise));
  }
  std::vector<std::optional<LinearTerm>> exposures(chain.exposures.size());
  tbb::parallel_for(std::size_t{0}, exposures.size(), [&](std::size_t i) {
    if (chain.exposures[i].view) exposures[i] = termOfExposure(chain, terms, chain.exposures[i]);
  });
  for (std::optional<LinearTerm>& term : exposures) {
    if (term) add(std::move(*term));
  }
}

void SurveyProblem::addLegs(const Chain& chain, Terms& terms) {
  constexpr std::array<int, kInertialSize> kOrder{3, 4, 5, 6, 7, 8, 0, 1, 2, 9, 10, 11, 12, 13, 14};
  terms.legs.resize(chain.nodes.size() - 1);
  tbb::parallel_for(std::size_t{0}, terms.legs.size(), [&](std::size_t i) {
    const InertialLeg leg = InertialLeg(survey_.world, chain, chain.nodes[i]).advanceTo(chain.nodes[i + 1].t);
    MatrixXd jacobian(kInertialSize, 2 * kInertialSize);
    jacobian << -leg.transition(), InertialMatrix::Identity();
    const LinearTerm term{{terms.nodes[i], terms.nodes[i + 1]},
                          jacobian(kOrder, Eigen::all),
                          errorOf(leg.state(), chain.nodes[i + 1])(kOrder)};
    terms.legs[i] = term.whitened(leg.flooredNoise()(kOrder, kOrder));
  });
  for (const LinearTerm& leg : terms.legs) add(leg);
}

void SurveyProblem::addFixes(const Chain& chain, Terms& terms) {
  std::map<std::size_t, std::vector<std::size_t>> fixes_by_node;
  for (std::size_t i = 0; i < chain.fixes.size(); ++i) fixes_by_node[nodeBefore(chain, chain.fixes[i].t)].push_back(i);
  terms.fixes.resize(chain.fixes.size());
  std::vector<LinearTerm> whitened(chain.fixes.size());
  tbb::parallel_for_each(fixes_by_node, [&](const auto& entry) {
    InertialLeg leg(survey_.world, chain, chain.nodes[entry.first]);
    for (const std::size_t i : entry.second) {
      const GnssFix& fix = chain.fixes[i];
      InertialState state = leg.advanceTo(fix.t).state();
      state.world_from_body.position += (fix.t - state.t) * state.velocity;
      auto [term, noise] = termOf(gnssRows(survey_.world, state, fix), leg, terms.nodes[entry.first]);
      if (chain.gnss_shift) {
        const MatrixXd by_shift = -gnssRows(survey_.world, state, fix).jacobian.leftCols<3>();
        term.unknowns.push_back(shift(*chain.gnss_shift));
        term.jacobian = (MatrixXd(noise.rows(), kInertialSize + 3) << term.jacobian, by_shift).finished();
      }
      noise.diagonal().array() += square(chain.gnss_scale) - 1;
      const MatrixXd in_metres =
          Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).asDiagonal() * MatrixXd::Identity(3, noise.rows());
      terms.fixes[i].term = term.weighted(in_metres);
      whitened[i] = term.whitened(noise);
    }
  });
  for (std::size_t i = 0; i < whitened.size(); ++i) terms.fixes[i].id = add(std::move(whitened[i]), true);
}

LinearTerm SurveyProblem::termOfExposure(const Chain& chain, const Terms& terms, const Exposure& exposure) const {
  const double t = exposure.t + terms.mounting.back();
  const std::size_t node = nodeBefore(chain, t);
  const InertialLeg leg = InertialLeg(survey_.world, chain, chain.nodes[node]).advanceTo(t);
  const Pose& body = leg.state().world_from_body;
  const Pose camera = cameraAt(chain, leg.state(), exposure, Vector3d(terms.mounting.data()));
  const Matrix6d carried = carriedError(body, camera);
  const Vector6d by_time =
      carried * (Vector6d() << leg.state().velocity, body.rotation * rateAt(chain, leg.state())).finished();

  MatrixXd jacobian = MatrixXd::Zero(6, 6 + kInertialSize + kMountingSize);
  jacobian.leftCols<6>().setIdentity();
  jacobian.middleCols<kInertialSize>(6) = -carried * leg.transition().topRows<6>();
  jacobian.block<3, 3>(kAttitude, 6 + kInertialSize) = -body.rotation.toRotationMatrix();
  jacobian.rightCols<1>() = -by_time;
  Matrix6d noise = jointPlay() + carried * leg.noise().topLeftCorner<6, 6>() * carried.transpose();
  noise.diagonal().segment<3>(kAttitude).array() += square(chain.gimbal_sigma);
  const Vector6d miss =
      errorOf(camera, survey_.block.views[*exposure.view].world_from_camera) - (t - leg.state().t) * by_time;
  return LinearTerm::around({pose(*exposure.view), terms.nodes[node], terms.mounting}, jacobian, miss).whitened(noise);
}

void SurveyProblem::copyTo(Survey& survey) const {
  BlockProblem::copyTo(survey.block);
  for (std::size_t number = 0; number < chains_.size(); ++number) {
    Chain& chain = survey.chains[number];
    const Terms& terms = chains_[number];
    for (std::size_t i = 0; i < chain.nodes.size(); ++i)
      chain.nodes[i] = corrected(chain.nodes[i], InertialVector(terms.nodes[i].data()));
    chain.boresight = Vector3d(terms.mounting.data());
    chain.time_offset_s = terms.mounting.back();
  }
}

}  // namespace triptych::nav
