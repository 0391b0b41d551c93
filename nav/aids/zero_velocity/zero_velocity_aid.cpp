#include "nav/aids/zero_velocity/zero_velocity_aid.h"

#include "nav/filter/sensor_aid.h"
#include "nav/geometry/rotation.h"
#include "nav/graph/graph_problem.h"

namespace triptych::nav {
namespace {

class ZeroVelocityAid : public SeriesAid<RestSpell> {
 public:
  using SeriesAid::SeriesAid;

 private:
  UpdateRecord apply(Filter& filter, const RestSpell& spell, const Vector3d& /*rate*/) override {
    filter.updateAbsolute(zeroVelocityRows(filter.world(), filter.state().inertial, spell));
    return {.t = spell.t, .kind = Aid::kZeroVelocity, .accepted = true};
  }
};

class ZeroVelocityFactors : public AidFactors {
 public:
  ZeroVelocityFactors(std::vector<RestSpell> spells, std::size_t chain) : spells_(std::move(spells)), chain_(chain) {}

  void addTo(GraphProblem& problem) const override {
    const auto rowsOf = [&](std::size_t i, const InertialState& state) {
      return zeroVelocityRows(problem.graph().world, state, spells_[i]);
    };
    for (const auto& [term, noise] : problem.termsAt(chain_, timesOf(spells_), rowsOf))
      problem.add(term.whitened(noise));
  }

 private:
  std::vector<RestSpell> spells_;
  std::size_t chain_;
};

}  // namespace

const SensorModule kZeroVelocityModule{
    dropFrom<&Readings::rest>,
    [](const Readings& readings, const SensorOptions& /*options*/) -> std::unique_ptr<SensorAid> {
      return std::make_unique<ZeroVelocityAid>(readings.rest);
    },
    [](const Readings& readings, std::size_t chain) -> std::unique_ptr<AidFactors> {
      return std::make_unique<ZeroVelocityFactors>(readings.rest, chain);
    }};

Rows zeroVelocityRows(const WorldFrame& world, const InertialState& state, const RestSpell& spell) {
  constexpr double kSwaySigma = 0.02;  // m/s
  // This floor prevents gyrocompassing, whose linearisation fails while the heading is tens of degrees off.
  constexpr double kLeastRateSigma = 1e-4;
  const double rate_sigma = std::max(spell.rate_sigma, kLeastRateSigma);
  const Matrix3d body_from_world = state.world_from_body.rotation.conjugate().toRotationMatrix();

  Rows rows{{BlockId::inertial()}, MatrixXd::Zero(6, kInertialSize), VectorXd(6)};
  rows.jacobian.block<3, 3>(0, kVelocity) = Matrix3d::Identity() / kSwaySigma;
  rows.residual.head<3>() = -state.velocity / kSwaySigma;
  rows.jacobian.block<3, 3>(3, kGyroBias) = Matrix3d::Identity() / rate_sigma;
  rows.jacobian.block<3, 3>(3, kAttitude) = body_from_world * skew(world.earthRate()) / rate_sigma;
  rows.residual.tail<3>() = (spell.mean.rate - state.gyro_bias - body_from_world * world.earthRate()) / rate_sigma;
  return rows;
}

}  // namespace triptych::nav
