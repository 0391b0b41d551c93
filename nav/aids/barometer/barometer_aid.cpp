#include "nav/aids/barometer/barometer_aid.h"

#include <algorithm>

#include <fmt/core.h>

#include "nav/filter/sensor_aid.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/graph_problem.h"

namespace triptych::nav {
namespace {

constexpr double kClimbShareSigma = 0.05;  // 15 K from the standard atmosphere.
constexpr double kDynamicShareSigma = 0.3;

/// How a reading depends on the state and on the barometer's three errors.
struct HeightModel {
  HeightModel(const WorldFrame& world, const InertialState& state, double climb_m)
      : height_m(world.toGeodetic(state.world_from_body.position).height_m),
        up(world.worldFromNed(state.world_from_body.position) * -Vector3d::UnitZ()),
        by_errors(1, climb_m, state.velocity.squaredNorm() / (2 * kStandardGravity)) {}

  double height_m;
  Vector3d up;
  Vector3d by_errors;
};

class BarometerAid : public SeriesAid<PressureAltitude> {
 public:
  explicit BarometerAid(const Readings& readings)
      : SeriesAid(readings.pressure_altitudes), model_(readings.barometer) {}

  [[nodiscard]] std::vector<double> recoveries() const override { return recoveries_; }

 private:
  static constexpr BlockId kErrors = BlockId::shift(static_cast<int>(Aid::kBarometer));

  UpdateRecord apply(Filter& filter, const PressureAltitude& reading, const Vector3d& /*rate*/) override {
    constexpr double kUnknownBias = 300;  // m
    constexpr double kGateSigmas = 4.5;
    constexpr double kPatienceSeconds = 5;
    if (!first_) {
      first_ = reading;
      first_bias_m_ = reading.height_m - HeightModel(filter.world(), filter.state().inertial, 0).height_m;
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
    const HeightModel predicted(filter.world(), filter.state().inertial, reading.height_m - first_->height_m);
    const double error_m = first_bias_m_ + predicted.by_errors.dot(filter.state().shifts.at(kErrors.index));
    Rows rows{{BlockId::inertial(), kErrors}, MatrixXd::Zero(1, kInertialSize + 3), VectorXd(1)};
    rows.jacobian.middleCols<3>(kPosition) = predicted.up.transpose() / model_.sigma_m;
    rows.jacobian.rightCols<3>() = predicted.by_errors.transpose() / model_.sigma_m;
    rows.residual[0] = (reading.height_m - predicted.height_m - error_m) / model_.sigma_m;
    return rows;
  }

  BarometerModel model_;
  std::optional<PressureAltitude> first_;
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

  void addTo(GraphProblem& problem) const override {
    if (readings_.empty()) return;
    std::vector<Vector3d> by_errors(readings_.size());
    const auto rowsOf = [&](std::size_t i, const InertialState& state) {
      const HeightModel predicted(problem.graph().world, state, readings_[i].height_m - readings_[0].height_m);
      by_errors[i] = predicted.by_errors / model_.sigma_m;
      Rows rows{{BlockId::inertial()}, MatrixXd::Zero(1, kInertialSize), VectorXd(1)};
      rows.jacobian.middleCols<3>(kPosition) = predicted.up.transpose() / model_.sigma_m;
      rows.residual[0] = (readings_[i].height_m - predicted.height_m) / model_.sigma_m;
      return rows;
    };
    std::vector<GraphProblem::NodeTerm> terms = problem.termsAt(chain_, timesOf(readings_), rowsOf);

    const Unknown shares = problem.termsOf(*this).unknowns.emplace_back(problem.allot(shares_));
    problem.add({{shares}, Vector2d(1 / kClimbShareSigma, 1 / kDynamicShareSigma).asDiagonal(), Vector2d::Zero()});
    Unknown before;
    for (std::size_t span = 0; span < firsts_.size(); ++span) {
      const std::size_t end = span + 1 < firsts_.size() ? firsts_[span + 1] : readings_.size();
      std::vector<double> biases;
      for (std::size_t i = firsts_[span]; i < end; ++i) {
        terms[i].term.append(shares, by_errors[i].tail<2>().transpose());
        biases.push_back(-terms[i].term.now()[0] * model_.sigma_m);
      }
      const Unknown bias = problem.allot(VectorXd::Constant(1, median(std::move(biases))));
      for (std::size_t i = firsts_[span]; i < end; ++i) {
        terms[i].term.append(bias, by_errors[i].head<1>());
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
    if (!readings_.empty()) shares_ = Vector2d(problem.termsOf(*this).unknowns[0].data());
  }

 private:
  std::vector<PressureAltitude> readings_;
  BarometerModel model_;
  std::size_t chain_;
  std::vector<std::size_t> firsts_;  ///< The first reading of each span with one bias.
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
