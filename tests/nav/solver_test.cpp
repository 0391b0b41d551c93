#include <Eigen/Cholesky>
#include <dlfcn.h>

#include "nav/geometry/rotation.h"
#include "nav/graph/attitude_terms.h"
#include "nav/simulation/sensors.h"
#include "nav/solver/levenberg_marquardt.h"
#include "nav/solver/normal_equations.h"
#include "nav/solver/not_solved.h"
#include "nav/solver/sparse_inverse.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

struct NoImageTerms : ImageTerms {
  void update() override {}
  void addUnknowns(std::size_t /*point*/, std::vector<int>& /*unknowns*/) const override {}
  void addRows(std::size_t /*point*/, PointRows& /*rows*/) const override {}
  [[nodiscard]] double costOf(std::size_t /*point*/) const override { return 0; }
};

/// A random linear problem of several parts, with its dense normal equations. The points' columns come last.
struct RandomProblem {
  static constexpr int kUnknowns = 30;
  static constexpr int kPoints = 40;

  Noise noise{1};
  NoImageTerms none;
  LeastSquares problem{300, kPoints};
  std::vector<Unknown> unknowns;
  MatrixXd information;
  VectorXd gradient;

  RandomProblem() {
    problem.setImageTerms(none);
    for (int i = 0; i < kUnknowns; ++i)
      unknowns.push_back(problem.addUnknown(VectorXd::Zero(std::array{6, 8, 3}[i % 3])));
    information.setZero(kept() + 3L * kPoints, kept() + 3L * kPoints);
    gradient.setZero(information.rows());
    for (int i = 0; i < 5 * kUnknowns; ++i) add({unknowns[i % kUnknowns], unknowns[(i + 1) % kUnknowns]}, 4);
    for (int i = 0; i < kPoints; ++i) {
      const Unknown point = problem.addPoint(Vector3d::Zero());
      for (const int step : {1, 7}) add({point, unknowns[i * step % kUnknowns]}, 3);
    }
  }

  Eigen::Index kept() { return problem.values().size(); }

  void add(const std::vector<Unknown>& on, int rows) {
    const auto random = [&](Eigen::Index columns) {
      MatrixXd entries(rows, columns);
      for (double& entry : entries.reshaped()) entry = noise.normal(1);
      return entries;
    };
    LinearTerm term{{}, MatrixXd(rows, 0), random(1)};
    MatrixXd dense = MatrixXd::Zero(rows, information.cols());
    for (const Unknown unknown : on) {
      const auto first =
          problem.isPoint(unknown) ? kept() + (unknown.data() - problem.points()[0].data()) : problem.columnOf(unknown);
      term.append(unknown, dense.middleCols(first, std::ssize(unknown)) = random(std::ssize(unknown)));
    }
    information += dense.transpose() * dense;
    gradient += dense.transpose() * term.at_zero;
    problem.add(std::move(term));
  }
};

}  // namespace

class SolverTest : public QObject {
  Q_OBJECT

 private slots:
  void oneStepSolvesALinearProblemAndGainsWhatItPredicts() {
    RandomProblem random;
    const VectorXd expected = -random.information.llt().solve(random.gradient);
    NormalEquations equations(random.problem);
    equations.sum(0, {});
    SparseCholesky factor(equations.matrix());
    QVERIFY(factor.factorise(equations.matrix()));
    const double before = random.problem.cost();
    const double predicted = equations.take(-factor.solve(equations.gradient()));
    QCOMPARE_LT((random.problem.values() - expected.head(random.kept())).norm(), 1e-9);
    QCOMPARE_LT((random.problem.points().back() - expected.tail<3>()).norm(), 1e-9);
    QCOMPARE_LT(std::abs(before - random.problem.cost() - predicted), 1e-9);
  }

  void theSparseInverseIsTheDenseOnes() {
    RandomProblem random;
    const MatrixXd expected = random.information.llt().solve(MatrixXd::Identity(random.gradient.size(), random.kept()));
    NormalEquations equations(random.problem);
    equations.sum(0, {});
    SparseCholesky factor(equations.matrix());
    QVERIFY(factor.factorise(equations.matrix()));
    const SparseInverse inverse(std::move(factor), {});
    for (int row = 0; row < random.kept(); ++row) {
      for (int column = 0; column < random.kept(); ++column) {
        if (random.information(row, column) != 0)
          QCOMPARE_LT(std::abs(inverse(row, column) - expected(row, column)), 1e-10);
      }
    }
  }

  void anUnknownThatIsHeldStays() {
    RandomProblem random;
    random.problem.hold(random.unknowns[1]);
    const auto [before, after] = minimise(random.problem, {}, {});
    QCOMPARE_LT(after, 0.9 * before);
    QVERIFY(std::ranges::all_of(random.unknowns[1], [](double value) { return value == 0; }));
  }

  void aRobustLossIgnoresABlunder() {
    LeastSquares problem(1, 0);
    const Unknown mean = problem.addUnknown(VectorXd::Zero(1));
    for (const double value : {1.0, 2.0, 3.0, 1000.0})
      problem.add({{mean}, MatrixXd::Ones(1, 1), VectorXd::Constant(1, -value)}, {3});
    minimise(problem, {}, {});
    QCOMPARE_LT(std::abs(mean[0] - 2), 0.02);
  }

  void aFarAttitudeComesToItsPrior() {
    LeastSquares problem(6, 0);
    const Unknown pose = problem.addUnknown(Vector6d::Zero());
    const Vector3d error(0.4, -0.6, 2.5);
    problem.add([&] { return tiltTerm(pose, expRotation(error)); }, {});
    problem.add([&] { return headingTerm(pose, expRotation(error)); }, {});
    minimise(problem, {.iterations = 20}, {});
    QCOMPARE_LT(logRotation(expRotation(Vector3d(&pose[3])) * expRotation(error)).norm(), 1e-6);
  }

  void theBlasKeepsToTheCallingThread() {
    void* threads = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
    if (threads == nullptr) QSKIP("The system's BLAS is not OpenBLAS");
    RandomProblem random;
    minimise(random.problem, {}, {});
    QCOMPARE(reinterpret_cast<int (*)()>(threads)(), 1);
  }

  void aResidualThatIsNoNumberIsRefused() {
    LeastSquares problem(1, 0);
    problem.add({{problem.addUnknown(VectorXd::Zero(1))}, MatrixXd::Ones(1, 1), VectorXd::Constant(1, NAN)});
    QVERIFY_THROWS_EXCEPTION(NotSolved, minimise(problem, {}, {}));
  }
};

TRIPTYCH_TEST(SolverTest)

}  // namespace triptych::nav

#include "solver_test.moc"
