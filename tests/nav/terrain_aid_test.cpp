#include "nav/aids/terrain/window_relief.h"
#include "nav/geometry/rotation.h"
#include "nav/maps/fix_prospect.h"
#include "tests/support/hill_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

using terrain::FractalGround;
using terrain::SampledGround;
using test::HillFlight;
using test::ShapedGround;

bool isHonest(const HillFlight& flight) {
  return (flight.error.cwiseAbs().array() < 3.5 * flight.sigma.array()).all();
}

/// Three cameras in a row, 1,000 m above the origin.
std::map<int, Pose> threeCameras() {
  std::map<int, Pose> cameras;
  for (int frame = 0; frame < 3; ++frame) cameras[frame] = {panTiltRotation(0.1, 0), {100.0 * frame, 0, -1000}};
  return cameras;
}

Track reliefTrackOf(const Vector3d& point) {
  Track track;
  for (const auto& [frame, pose] : threeCameras())
    track.push_back({frame, (pose.inverse() * point).hnormalized(), 2000 * Matrix2d::Identity()});
  return track;
}

}  // namespace

class TerrainAidTest : public QObject {
  Q_OBJECT

  const FractalGround hills_{HillFlight::kGround, 300, 1};
  const SampledGround model_{hills_, {}, 1};

 private slots:
  void aLandmarkFollowsThePosesAsItsCovarianceSays() {
    const Track track = reliefTrackOf({150, 200, 30});
    const auto positionWith = [&](const std::map<int, Pose>& cameras) {
      return landmarkPosition(track, PoseTable(cameras), fitLandmark(track, PoseTable(cameras), {}));
    };
    const PoseTable poses(threeCameras());
    const MatrixXd by_poses = uncertaintyOf(track, poses, fitLandmark(track, poses, {})).by_poses;
    for (int column = 0; column < 18; ++column) {
      const double step = column % 6 < 3 ? 0.2 : 2e-4;
      std::map<int, Pose> moved = threeCameras();
      moved[column / 6] = corrected(moved[column / 6], step * Vector6d::Unit(column % 6));
      const Vector3d slope = (positionWith(moved) - positionWith(threeCameras())) / step;
      QCOMPARE_LT((slope - by_poses.col(column)).norm(), 0.03 * (1 + slope.norm()));
    }
  }

  void aPointsOwnNoiseDoesNotReachItsDerivatives() {
    const auto middleWith = [](double noise_m) {
      const std::vector<Track> tracks{reliefTrackOf({0, 100, 0}), reliefTrackOf({100, 100, noise_m}),
                                      reliefTrackOf({200, 100, 0})};
      const PoseTable poses(threeCameras());
      std::vector<Landmark> landmarks;
      for (const Track& track : tracks) landmarks.push_back({&track, fitLandmark(track, poses, {})});
      return reliefOf(landmarks, poses, 1, 45).at(1);
    };
    QCOMPARE_LT(std::abs(middleWith(60).position.z() - 60), 0.1);
    QCOMPARE_LT(std::abs(middleWith(60).by_error(2, 12) / middleWith(0).by_error(2, 12) - 1), 0.005);
  }

  void aCellCountsOnceUntilTheFilterForgetsIt() {
    CellLedger ledger(45);
    const std::vector<CellLedger::Entry> lap(50, {{10, 10, 0}, 1});
    double told = 0;
    for (const double share : ledger.sharesOf(lap)) told += share / 2;  // Alone, each would tell half a cell's worth.
    QVERIFY(told > 0.95 && told < 1);
    ledger.spend(lap);
    for (const double variance : {1.0, 3.0}) ledger.follow(variance);
    QCOMPARE_LT(ledger.sharesOf(lap).front(), 0.01);
    ledger.follow(5);
    QCOMPARE(ledger.sharesOf(lap).front(), 1.0);
  }

  void aPriorWiderThanTheHillsIsSearched() {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const HillFlight flight(hills_, model_, {.seconds = 10, .sigma_position_m = 250}, seed);
      QCOMPARE_LT(flight.sigma.maxCoeff(), 3.0);
      QVERIFY(isHonest(flight));
      QCOMPARE(std::ranges::count(flight.fixes.front().gates, "farthest rival (m)", &Gate::name), 1);
    }
  }

  void otherGroundGivesNoFix() {
    for (const std::uint64_t seed : {2, 3, 4}) {
      const FractalGround other(HillFlight::kGround, 300, seed);
      const HillFlight flight(hills_, SampledGround(other, {}, 1), {});
      QCOMPARE(flight.accepted(), 0);
      VERIFY_CONTAINS(flight.fixes.back().reason, "relief");
    }
  }

  void aDoubtfulFirstFixWaitsForOtherGround() {
    const FractalGround gentle(HillFlight::kGround, 60, 1);
    const HillFlight flight(gentle, SampledGround(gentle, {}, 1), {});
    const auto first = std::ranges::find(flight.fixes, true, &UpdateRecord::accepted);
    QVERIFY(first != flight.fixes.begin() && first != flight.fixes.end());
    QCOMPARE(std::prev(first)->failedGate(), "confirmations by other ground");
    QVERIFY(isHonest(flight));
  }

  void aPlainGivesTheHeightAndItsNoiseIsNoRelief() {
    const FractalGround plain(HillFlight::kGround, 0, 1);
    const SampledGround noisy(plain, {}, 1);
    const HillFlight flight(plain, noisy, {.sigma_position_m = 50});
    QVERIFY(isHonest(flight));
    QCOMPARE_LT(flight.sigma.z(), 3.0);
    QCOMPARE_GT(flight.sigma.head<2>().minCoeff(), 49.0);
    QCOMPARE(HillFlight(hills_, noisy, {}).accepted(), 0);
    QCOMPARE(prospectAt({&noisy, 2.3}, HillFlight::kGround), FixProspect::kTooFlat);
    QCOMPARE(prospectAt({&model_, 2.3}, HillFlight::kGround), FixProspect::kGood);
    const ShapedGround ramp([](const Vector2d& at) { return at.x() / 5; });
    QCOMPARE(prospectAt({&ramp, 2.3}, HillFlight::kGround), FixProspect::kOneWay);
  }

  void groundThatRepeatsIsAmbiguous() {
    const ShapedGround dunes([](const Vector2d& at) { return 500 + 15 * (at / 40).array().sin().sum(); });
    const HillFlight flight(dunes, dunes, {.seconds = 10, .sigma_position_m = 200});
    QCOMPARE(flight.accepted(), 0);
    VERIFY_CONTAINS(flight.fixes.back().failedGate(), "farthest rival");
  }

  void aVoidGivesNoFixAndFixesResumeBeyondIt() {
    const ShapedGround holed([&](const Vector2d& at) {
      return at.x() > 1500 && at.x() < 4500 ? std::nan("") : *model_.heightAt(movedBy(HillFlight::kGround, at));
    });
    const HillFlight flight(hills_, holed, {.seconds = 32});
    QVERIFY(std::ranges::any_of(flight.fixes, [](const auto& fix) { return fix.reason.ends_with("no heights here"); }));
    QVERIFY(flight.fixes.back().accepted && isHonest(flight));
  }

  void aLostFilterRecovers() {
    const HillFlight flight(hills_, model_, {.sigma_position_m = 3, .undeclared_error_m = {150, -90, 40}});
    QVERIFY(flight.recoveries.size() == 1 && !flight.recoveries[0].map_yielded);
    QCOMPARE_LT(flight.error.norm(), 6.0);
  }

  void aMisplacedModelYieldsToGnssAndThenServesWithoutIt() {
    const ShapedGround raised(
        [&](const Vector2d& at) { return *model_.heightAt(movedBy(HillFlight::kGround, at)) + 47; });
    const HillFlight flight(hills_, raised, {.seconds = 45, .sigma_position_m = 3, .gnss_until_s = 20});
    QVERIFY(flight.recoveries.size() == 1 && flight.recoveries[0].map_yielded);
    QVERIFY(flight.fixes.back().accepted && isHonest(flight));
    QCOMPARE_LT(flight.error.norm(), 3.0);
  }
};

TRIPTYCH_TEST(TerrainAidTest)

}  // namespace triptych::nav

#include "terrain_aid_test.moc"
