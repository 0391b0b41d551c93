#include <Eigen/Eigenvalues>

#include "nav/correlation/blind_history.h"
#include "nav/correlation/graph_history.h"
#include "nav/correlation/split_history.h"
#include "tests/support/brute_force.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

using test::randomMatrix;
using test::stacked;

constexpr int kSize = 4;
constexpr int kStoredSize = 3;

/// Three linear filters that borrow each other's stored errors at random, beside the brute-force truth.
class Trio {
 public:
  struct Options {
    std::function<std::unique_ptr<SharedHistory>(int vehicle)> make;
    double noise = 0.3;  ///< Beside the starting errors.
    double loss = 0;     ///< Of the notices. Those that come, come twice.
  };
  /// The joint covariance of the present error and a borrowed one.
  struct Joint {
    MatrixXd believed;
    MatrixXd truth;

    /// Below zero, some direction is believed to be more certain than it is.
    [[nodiscard]] double margin() const {
      return Eigen::SelfAdjointEigenSolver<MatrixXd>(believed - truth).eigenvalues().minCoeff() / truth.norm();
    }
  };

  Trio(Options options, std::uint64_t seed) : options_(std::move(options)), noise_(seed) {
    for (int number = 0; number < 3; ++number) {
      Vehicle& vehicle = vehicles_.emplace_back(Vehicle{options_.make(number), oracle_.fresh(kSize, noise_)});
      vehicle.covariance = vehicle.error * vehicle.error.transpose();
      vehicle.history->advance(MatrixXd(kSize, 0), vehicle.covariance, std::nullopt);
      moveAndStore(vehicle);
    }
  }

  std::vector<Joint> fly() {
    std::vector<Joint> joints;
    for (int step = 0; step < 45; ++step) {
      Vehicle& asker = vehicles_[pick(3)];
      const int key = next_key_++;
      joints.push_back(update(asker, key, borrow(asker, key, 1 + pick(2))));
      asker.history->forget(key);
      const ErrorGraph::Nodes new_nodes = asker.history->takeNewNodes();
      for (Vehicle& hearer : vehicles_) {
        for (int copies = noise_.uniform(0, 1) < options_.loss ? 0 : 2; copies > 0; --copies)
          hearer.history->hear(new_nodes);
      }
      moveAndStore(vehicles_[pick(3)]);
      Vehicle& looper = vehicles_[pick(3)];
      if (step % 3 == 0) joints.push_back(update(looper, looper.stored.back().first, looper.stored.back().second));
    }
    return joints;
  }

 private:
  struct Vehicle {
    std::unique_ptr<SharedHistory> history;
    MatrixXd error;
    MatrixXd covariance;
    std::vector<std::pair<int, MatrixXd>> stored;
  };

  int pick(std::size_t count) { return static_cast<int>(noise_.uniform(0, static_cast<double>(count))); }

  void advance(Vehicle& vehicle, const MatrixXd& transition, const MatrixXd& parents, const MatrixXd& believed,
               std::optional<int> recalled) {
    const MatrixXd fresh = options_.noise * oracle_.fresh(kSize, noise_);
    vehicle.error = transition * parents + fresh;
    vehicle.covariance = transition * believed * transition.transpose() + fresh * fresh.transpose();
    vehicle.history->advance(transition, vehicle.covariance, recalled);
  }

  /// The fold stands for propagation and for other aids' updates alike.
  void moveAndStore(Vehicle& vehicle) {
    advance(vehicle, randomMatrix(kSize, kSize, noise_), vehicle.error, vehicle.covariance, std::nullopt);
    const MatrixXd map = randomMatrix(kStoredSize, kSize, noise_);
    vehicle.history->store(next_key_, map);
    vehicle.stored.emplace_back(next_key_++, map * vehicle.error);
  }

  /// From any vehicle, the asker too. Returns the true error.
  MatrixXd borrow(Vehicle& asker, int key, int count) {
    std::array<SharedError, 2> sent;
    std::vector<BorrowedError> borrowed;
    MatrixXd truth(0, test::BruteForce::kNoises);
    for (int i = 0; i < count; ++i) {
      const Vehicle& owner = vehicles_[pick(3)];
      const auto& [own_key, error] = owner.stored[pick(owner.stored.size())];
      sent[i] = owner.history->share(own_key, asker.history->held());
      borrowed.push_back({&sent[i], randomMatrix(kStoredSize, kStoredSize, noise_)});
      truth = stacked(truth, borrowed.back().map * error);
    }
    asker.history->adopt(key, borrowed);
    return truth;
  }

  Joint update(Vehicle& asker, int key, const MatrixXd& borrowed) {
    const Eigen::Index rows = borrowed.rows();
    const JointBound bound = asker.history->bound(key, {MatrixXd::Identity(kSize, kSize), asker.covariance,
                                                        randomMatrix(2, kSize, noise_), randomMatrix(2, rows, noise_)});
    MatrixXd believed(kSize + rows, kSize + rows);
    believed << asker.covariance, bound.cross, bound.cross.transpose(), bound.covariance;
    if (bound.inflation.size() > 0) believed.topLeftCorner(kSize, kSize) += bound.inflation;
    const MatrixXd parents = stacked(asker.error, borrowed);
    advance(asker, 0.5 * randomMatrix(kSize, kSize + rows, noise_), parents, believed, key);
    return {believed, parents * parents.transpose()};
  }

  Options options_;
  Noise noise_;
  test::BruteForce oracle_;
  std::vector<Vehicle> vehicles_;
  int next_key_ = 0;
};

std::unique_ptr<SharedHistory> makeGraph(int vehicle) {
  return std::make_unique<GraphHistory>(vehicle);
}

std::unique_ptr<SharedHistory> makeSplit(int vehicle) {
  return std::make_unique<SplitHistory>(vehicle, false);
}

double leastMargin(const Trio::Options& options) {
  double least = 0;
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    for (const Trio::Joint& joint : Trio(options, seed).fly()) least = std::min(least, joint.margin());
  }
  return least;
}

}  // namespace

class SharedHistoryTest : public QObject {
  Q_OBJECT

 private slots:
  void theGraphIsTheJointCovariance_data() {
    QTest::addColumn<double>("loss");
    QTest::newRow("every notice comes twice") << 0.0;
    QTest::newRow("half are lost") << 0.5;
    QTest::newRow("the graphs meet only in replies") << 1.0;
  }
  void theGraphIsTheJointCovariance() {
    QFETCH(double, loss);
    for (const Trio::Joint& joint : Trio({.make = makeGraph, .loss = loss}, 1).fly())
      QCOMPARE_LT(test::misfit(joint.believed, joint.truth), 1e-8);
  }

  void theBoundIsNeverBelowTheJointCovariance() {
    QCOMPARE_GT(leastMargin({makeSplit}), -1e-8);
    QCOMPARE_GT(leastMargin({[](int vehicle) { return std::make_unique<SplitHistory>(vehicle, vehicle > 0); }}), -1e-8);
    QCOMPARE_LT(leastMargin({[](int /*vehicle*/) { return std::make_unique<BlindHistory>(); }}), -0.1);
  }

  void theBoundIsExactInTheStartingErrors() {
    for (const Trio::Joint& joint : Trio({.make = makeSplit, .noise = 0}, 2).fly())
      QCOMPARE_LT((joint.believed - joint.truth).norm(), 1e-6);
  }

  /// Intersection alone leaves the mean of two such errors as uncertain as either.
  void errorsThatAreMostlyNewAverageOutUntilTheyAreOld() {
    const MatrixXd one = MatrixXd::Identity(1, 1);
    SplitHistory giver(0, false);
    giver.advance(MatrixXd(1, 0), one, std::nullopt);
    for (int key = 0; key < 300; ++key) {
      giver.advance(0.6 * one, one, std::nullopt);
      giver.store(key, one);
    }
    const auto jointOf = [&](int first, int second) {
      const std::array sent{giver.share(first, {}), giver.share(second, {})};
      SplitHistory asker(1, false);
      asker.adopt(0, std::array{BorrowedError{sent.data(), one}, BorrowedError{&sent[1], one}});
      return asker.covarianceOf(0);
    };
    QCOMPARE_LT(test::misfit(jointOf(298, 299), (MatrixXd(2, 2) << 1, 0.6, 0.6, 1).finished()), 1e-6);
    QCOMPARE_GT(jointOf(10, 299)(0, 0), 0.999);
    QCOMPARE_LT(jointOf(10, 299)(0, 0), 2.001);
    QCOMPARE(giver.share(299, {}).split.by_event.size(), giver.share(200, {}).split.by_event.size());
  }

  void aNodeWaitsForItsParents() {
    const MatrixXd one = MatrixXd::Identity(1, 1);
    ErrorGraph sender(0);
    const ErrorGraph::Name first = sender.add({}, one);
    const ErrorGraph::Name second = sender.add({{first, 2 * one}}, one);
    ErrorGraph receiver(1);
    receiver.merge(sender.ownFrom(1));
    QVERIFY(receiver.held().empty());
    receiver.merge({sender.ownFrom(0).front()});
    QCOMPARE(receiver.covariance({{second, one}}, {{second, one}})(0, 0), 5.0);
    QVERIFY(sender.beyond(receiver.held()).empty());
  }
};

TRIPTYCH_TEST(SharedHistoryTest)

}  // namespace triptych::nav

#include "shared_history_test.moc"
