#include <Eigen/Dense>

#include "nav/aids/registry.h"
#include "nav/aids/sequential/sequential_aid.h"
#include "nav/correlation/graph_history.h"
#include "nav/correlation/schmidt_history.h"
#include "nav/correlation/stored_poses.h"
#include "nav/filter/navigator.h"
#include "nav/init/inertial_start.h"
#include "tests/support/brute_force.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {

using test::BruteForce;
using test::misfit;
using test::randomMatrix;

class CorrelationTest : public QObject {
  Q_OBJECT

  static void addForms() {
    QTest::addColumn<Correlations>("form");
    QTest::newRow("graph") << Correlations::kGraph;
    QTest::newRow("bounded") << Correlations::kBounded;
  }

 private slots:
  void theGraphSumsEveryPath() {
    Noise noise(1);
    BruteForce oracle;
    ErrorGraph graph;
    std::vector<MatrixXd> errors;
    for (int node = 0; node < 25; ++node) {
      MatrixXd error = oracle.fresh(2 + node % 3, noise);
      const MatrixXd own = error * error.transpose();
      std::vector<ErrorGraph::Arc> arcs;
      for (int parent = 0; parent < node; ++parent) {
        if (noise.uniform(0, 1) > 0.25) continue;
        arcs.push_back({{0, parent}, randomMatrix(error.rows(), errors[parent].rows(), noise)});
        error += arcs.back().weight * errors[parent];
      }
      graph.add(arcs, own);
      errors.push_back(error);
    }
    const auto whole = [&](int node) {
      return ErrorGraph::Sum{{{0, node}, MatrixXd::Identity(errors[node].rows(), errors[node].rows())}};
    };
    for (int first = 0; first < 25; ++first) {
      for (int second = 0; second < 25; ++second)
        QCOMPARE_LT((graph.covariance(whole(first), whole(second)) - errors[first] * errors[second].transpose()).norm(),
                    1e-9);
    }
  }

  void historiesMatchTheJointCovariance_data() { addForms(); }
  void historiesMatchTheJointCovariance() {
    QFETCH(Correlations, form);
    GraphHistory graph;
    SchmidtHistory bounded;
    ErrorHistory& history = form == Correlations::kGraph ? static_cast<ErrorHistory&>(graph) : bounded;
    Noise noise(2);
    BruteForce oracle;
    MatrixXd present(0, BruteForce::kNoises);
    std::map<int, MatrixXd> stored;
    for (int step = 0; step < 30; ++step) {
      // The state changes size, and every third step is an update on an error stored before.
      const std::optional<int> recalled = step % 3 == 2 ? std::optional(step / 2) : std::nullopt;
      const MatrixXd parents = recalled ? test::stacked(present, stored.at(*recalled)) : present;
      const MatrixXd transition = randomMatrix(4 + step % 3, parents.rows(), noise);
      present = transition * parents + oracle.fresh(transition.rows(), noise);
      history.advance(transition, present * present.transpose(), recalled);

      const MatrixXd map = randomMatrix(3, transition.rows(), noise);
      history.store(step, map);
      stored[step] = map * present;
      if (step == 20) {
        history.forget(0);
        stored.erase(0);
      }
      const std::map<int, MatrixXd> crosses = history.crossesOf(map);
      QCOMPARE(crosses.size(), stored.size());
      for (const auto& [key, error] : stored) {
        QCOMPARE_LT(misfit(history.bound(key, {}).cross, present * error.transpose()), 1e-8);
        QCOMPARE_LT(misfit(history.covarianceOf(key), error * error.transpose()), 1e-8);
        QCOMPARE_LT(misfit(crosses.at(key), map * present * error.transpose()), 1e-8);
      }
    }
  }

  /// A pose that stays in the state is the brute-force way to know its covariance with the present error.
  void windowAndGnssUpdatesAreFoldedIn_data() { addForms(); }
  void windowAndGnssUpdatesAreFoldedIn() {
    QFETCH(Correlations, form);
    const test::PointFlight::Options options;
    const test::PointFlight flight(options, 1);
    Navigator navigator(startFromState(flight.initial, options.imu), flight.samples, options.imu,
                        sensorAidsFor({{flight.fixes.begin() + 25, flight.fixes.begin() + 28}}));
    Filter& filter = navigator.filter();
    SequentialAid aid({.window = 5});
    StoredPoses stored(form);
    BlockId kept;
    int key = 0;
    for (int frame = 0; frame < 33; ++frame) {
      navigator.advanceTo(frame);
      filter.addPose(frame, flight.body_from_camera, 0);
      aid.update(filter, flight.tracksFor(filter));
      if (frame == 18) key = stored.store(filter, {kept = filter.keepPose(frame)});
      if (frame == 22 || frame == 29) stored.store(filter, {BlockId::pose(frame)});
    }
    Filter trial = filter;
    const BlockId recalled = stored.recall(trial, key).front();
    const MatrixXd joint = trial.covariance({BlockId::inertial(), kept, recalled});
    const MatrixXd scaled = joint.diagonal().cwiseSqrt().cwiseInverse().asDiagonal() * joint;
    const MatrixXd expected = scaled.block<kInertialSize, 6>(0, kInertialSize);
    QCOMPARE_LT(misfit(scaled.block<kInertialSize, 6>(0, kInertialSize + 6), expected), 0.02);
    QCOMPARE_GT(expected.norm(), 1.0);
  }

  void aGroupThatWasLetGoIsBoundedWhateverItsCorrelation() {
    const test::PointFlight::Options options;
    const test::PointFlight flight(options, 1);
    Navigator navigator(startFromState(flight.initial, options.imu), flight.samples, options.imu, {});
    StoredPoses stored(Correlations::kBounded);
    navigator.advanceTo(3);
    navigator.filter().addPose(0, flight.body_from_camera, 1e-3);
    const int key = stored.store(navigator.filter(), {BlockId::pose(0)});
    navigator.advanceTo(9);
    const auto joint = [&] {
      Filter trial = navigator.filter();
      const BlockId recalled = stored.recall(trial, key).front();
      return trial.covariance({BlockId::inertial(), recalled});
    };
    const MatrixXd exact = joint();
    stored.letGo(key);
    const MatrixXd bound = joint();
    QCOMPARE(bound.topRightCorner(kInertialSize, 6).norm(), 0.0);
    QCOMPARE_GT(Eigen::SelfAdjointEigenSolver<MatrixXd>(bound - exact).eigenvalues().minCoeff(), -1e-10);
  }
};

TRIPTYCH_TEST(CorrelationTest)

}  // namespace triptych::nav

#include "correlation_test.moc"
