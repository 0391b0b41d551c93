#include "nav/aids/barometer/barometer_aid.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "nav/filter/sensor_aid.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/graph_problem.h"
#include "nav/graph/preintegration.h"

namespace triptych::nav {
namespace {

constexpr double kClimbShareSigma = 0.05;  // 15 K from the standard atmosphere.
constexpr double kDynamicShareSigma = 0.3;

double heightOf(const WorldFrame& world, const InertialState& state) {
  return world.toGeodetic(state.world_from_body.position).height_m;
}

/// A reading's row on the inertial error. Its residual leaves the barometer's three errors out.
Rows heightRow(const WorldFrame& world, const InertialState& state, double reading_m, double sigma_m) {
  Rows row{{BlockId::inertial()},
           MatrixXd::Zero(1, kInertialSize),
           VectorXd::Constant(1, (reading_m - heightOf(world, state)) / sigma_m)};
  row.jacobian.middleCols<3>(kPosition) =
      (world.worldFromNed(state.world_from_body.position) * -Vector3d::UnitZ()).transpose() / sigma_m;
  return row;
}

/// A reading's Jacobian by those errors. The climb must be the state's, as the reading's own would share its noise.
Vector3d byErrors(double climb_m, const Vector3d& velocity) {
  return {1, climb_m, velocity.squaredNorm() / (2 * kStandardGravity)};
}

class BarometerAid : public SeriesAid<PressureAltitude> {
 public:
  explicit BarometerAid(const Readings& readings)
      : SeriesAid(readings.pressure_altitudes), model_(readings.barometer) {}

  [[nodiscard]] std::vector<double> recoveries() const override { return recoveries_; }

 private:
  static constexpr BlockId kErrors = errorsOf(Aid::kBarometer);

  UpdateRecord apply(Filter& filter, const PressureAltitude& reading, const Vector3d& /*rate*/) override {
    constexpr double kUnknownBias = 300;  // m
    constexpr double kGateSigmas = 4.5;
    constexpr double kPatienceSeconds = 5;
    if (!base_m_) {
      base_m_ = heightOf(filter.world(), filter.state().inertial);
      first_bias_m_ = reading.height_m - *base_m_;
      last_t_ = accepted_t_ = reading.t;
      filter.addShift(kErrors.index, {kUnknownBias, kClimbShareSigma, kDynamicShareSigma});
    }
    const auto inflateBias = [&](double variance) { filter.inflatePositions({kErrors}, {variance, 0, 0}); };
    inflateBias(square(model_.bias_walk) * (reading.t - std::exchange(last_t_, reading.t)));

    const Rows rows = rowsOf(filter, reading);
    const double residual_m = std::abs(rows.residual[0]) * model_.sigma_m;
    UpdateRecord record{.t = reading.t,
                        .kind = Aid::kBarometer,
                        .innovation_m = residual_m,
                        .chi_square = filter.chiSquare(rows),
                        .gate = square(kGateSigmas)};
    if (record.chi_square > record.gate) {
      if (reading.t - accepted_t_ < kPatienceSeconds) {
        record.reason = fmt::format("the height is {:.1f} m from the prediction, beyond the gate", residual_m);
        return record;
      }
      // A lasting step is the sensor's, as when a hatch opens, so the bias takes it and the height does not.
      inflateBias(square(kUnknownBias));
      recoveries_.push_back(reading.t);
    }
    filter.updateAbsolute(rows);
    accepted_t_ = reading.t;
    record.accepted = true;
    return record;
  }

  [[nodiscard]] Rows rowsOf(const Filter& filter, const PressureAltitude& reading) const {
    const Vector3d& errors = filter.state().shifts.at(kErrors.index);
    const InertialState& state = filter.state().inertial;
    const Rows row = heightRow(filter.world(), state, reading.height_m - first_bias_m_, model_.sigma_m);
    const Vector3d by_errors =
        byErrors(heightOf(filter.world(), state) - base_m_.value(), state.velocity) / model_.sigma_m;
    return {{BlockId::inertial(), kErrors},
            (MatrixXd(1, kInertialSize + 3) << row.jacobian, by_errors.transpose()).finished(),
            row.residual - by_errors.transpose() * errors};
  }

  BarometerModel model_;
  std::optional<double> base_m_;  ///< The height at the first reading.
  double first_bias_m_ = 0;
  double last_t_ = 0;
  double accepted_t_ = 0;
  std::vector<double> recoveries_;
};

/// The bias is one unknown for each few seconds. Its steps are robust terms, so that a true jump costs little.
class BarometerFactors : public AidFactors {
 public:
  BarometerFactors(const Readings& readings, std::size_t chain)
      : readings_(readings.pressure_altitudes), model_(readings.barometer), chain_(chain) {
    constexpr double kBiasSpan = 5;  // s
    for (std::size_t i = 0; i < readings_.size(); ++i) {
      if (firsts_.empty() || readings_[i].t - readings_[firsts_.back()].t >= kBiasSpan) firsts_.push_back(i);
    }
  }

  [[nodiscard]] std::size_t unknownCount() const override { return firsts_.empty() ? 0 : firsts_.size() + 2; }

  /// The climbs and speeds stay those of the first guess, which keeps the problem linear in the shares.
  void relinearise(FactorGraph& graph) override {
    const InertialChain& chain = graph.chains[chain_];
    for (std::size_t i = by_errors_.size(); i < readings_.size(); ++i) {
      InertialState state = chain.nodes[nodeBefore(chain, readings_[i].t)];
      state.world_from_body.position += (readings_[i].t - state.t) * state.velocity;
      by_errors_.emplace_back(
          byErrors(heightOf(graph.world, state) - heightOf(graph.world, chain.nodes[0]), state.velocity) /
          model_.sigma_m);
    }
  }

  void addTo(GraphProblem& problem) const override {
    if (readings_.empty()) return;
    const auto rowsOf = [&](std::size_t i, const InertialState& state) {
      return heightRow(problem.graph().world, state, readings_[i].height_m, model_.sigma_m);
    };
    std::vector<GraphProblem::NodeTerm> terms = problem.termsAt(chain_, timesOf(readings_), rowsOf);

    std::vector<Unknown>& own = problem.termsOf(*this).unknowns;
    const Unknown shares = own.emplace_back(problem.allot(shares_));
    problem.add({{shares}, Vector2d(1 / kClimbShareSigma, 1 / kDynamicShareSigma).asDiagonal(), Vector2d::Zero()});
    Unknown before;
    for (std::size_t span = 0; span < firsts_.size(); ++span) {
      const std::size_t end = span + 1 < firsts_.size() ? firsts_[span + 1] : readings_.size();
      std::vector<double> biases;
      for (std::size_t i = firsts_[span]; i < end; ++i) {
        terms[i].term.append(shares, by_errors_[i].tail<2>().transpose());
        biases.push_back(-terms[i].term.now()[0] * model_.sigma_m);
      }
      const Unknown bias = own.emplace_back(
          problem.allot(VectorXd::Constant(1, biases_.empty() ? median(std::move(biases)) : biases_[span])));
      for (std::size_t i = firsts_[span]; i < end; ++i) {
        terms[i].term.append(bias, by_errors_[i].head<1>());
        problem.add(terms[i].term.whitened(terms[i].noise), true);
      }
      if (span > 0) {
        const double sigma = model_.bias_walk * std::sqrt(readings_[firsts_[span]].t - readings_[firsts_[span - 1]].t);
        problem.add({{before, bias}, Eigen::RowVector2d(-1, 1) / sigma, VectorXd::Zero(1)}, true);
      }
      before = bias;
    }
  }

  void takeFrom(const GraphProblem& problem) override {
    if (readings_.empty()) return;
    const std::span own = problem.termsOf(*this).unknowns;
    shares_ = Vector2d(own[0].data());
    biases_.clear();
    for (const Unknown bias : own.subspan(1)) biases_.push_back(bias[0]);
  }

 private:
  std::vector<PressureAltitude> readings_;
  BarometerModel model_;
  std::size_t chain_;
  std::vector<std::size_t> firsts_;  ///< The first reading of each span with one bias.
  std::vector<Vector3d> by_errors_;
  std::vector<double> biases_;  ///< By span, once they have been solved for.
  Vector2d shares_ = Vector2d::Zero();
};

}  // namespace

const SensorModule kBarometerModule{
    dropFrom<&Readings::pressure_altitudes>,
    [](const Readings& readings, const SensorOptions& /*options*/) -> std::unique_ptr<SensorAid> {
      return std::make_unique<BarometerAid>(readings);
    },
    [](const Readings& readings, std::size_t chain) -> std::unique_ptr<AidFactors> {
      return std::make_unique<BarometerFactors>(readings, chain);
    }};

}  // namespace triptych::nav
