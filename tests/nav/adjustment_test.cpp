#include "nav/aids/gnss/gnss_factors.h"
#include "nav/filter/rows.h"
#include "nav/geometry/rotation.h"
#include "nav/graph/bundle_adjustment.h"
#include "nav/graph/schedule.h"
#include "nav/graph/split_halves.h"
#include "nav/init/reconstruction.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

/// Three strips of five views over hills, with a lens that is not as believed. The middle strip is tagged half a turn
/// off.
struct PhotoBlock {
  Camera camera{1200, 900, 1000, 1000, 599.5, 449.5, {-0.08, 0.02}};
  std::vector<Pose> truth;
  Block block;
  std::vector<TiePoint> tracks;
  Solved solved;
  std::vector<GnssFault> faults;

  /// Each camera turns by about `turn_sigma` during its readout, and not steadily.
  explicit PhotoBlock(double turn_sigma = 0) {
    Noise noise(3);
    Noise turning(4);
    std::vector<Shutter> shutters;
    const Camera believed = Camera::ideal(1200, 900, 960);
    block.lenses = {{believed, believed, 0.05}};
    for (int i = 0; i < 15; ++i) {
      const int strip = i / 5;
      const Pose& pose = truth.emplace_back(Pose{expRotation(noise.normal3(0.15)) * panTiltRotation(0, 0),
                                                 {25.0 * (i % 5), 45.0 * strip, 10.0 * (strip % 2)}});
      const Quaterniond tagged =
          expRotation(noise.normal3(radians(1))) * expRotation({0, 0, strip == 1 ? kPi : 0}) * pose.rotation;
      block.views.push_back({0, {}, {pose.position + noise.normal3(1), 1, 1}, {tagged, radians(1), radians(10)}});
      block.views.back().t = i;
      shutters.push_back({Vector3d::Zero(), turning.normal3(turn_sigma), turning.normal3(turn_sigma)});
    }
    for (int i = 0; i < 1500; ++i) {
      TiePoint point{{noise.uniform(-40, 140), noise.uniform(-50, 140), noise.uniform(90, 110)}};
      for (int view = 0; view < 15; ++view) {
        const auto pixel = PosedCamera{camera, truth[view], shutters[view]}.project(point.position);
        if (pixel && camera.contains(*pixel))
          point.seen.push_back({view, *pixel + noise.normal3(i % 20 == 0 ? 40 : 0.5).head<2>(), 0.5});
      }
      if (point.seen.size() >= 2) tracks.push_back({Vector3d::Zero(), point.seen});
    }
  }

  [[nodiscard]] std::vector<ViewPair> pairs() const {
    std::map<std::pair<int, int>, ViewPair> by_views;
    for (const TiePoint& point : tracks) {
      for (std::size_t i = 1; i < point.seen.size(); ++i) {
        const ImagePoint& first = point.seen.front();
        const ImagePoint& second = point.seen[i];
        by_views.try_emplace({first.view, second.view}, ViewPair{first.view, second.view})
            .first->second.pixels.emplace_back(first.pixel, second.pixel);
      }
    }
    std::vector<ViewPair> result;
    for (const auto& [views, pair] : by_views) result.push_back(pair);
    return result;
  }

  void solve() {
    Progress progress;
    TelemetryBlock scene{{}, block, std::vector(15, 70.0)};
    FactorGraph graph;
    graph.tracks = reconstruct(
        scene, pairs(), [&](const std::vector<bool>& /*agrees*/) { return tracks; }, progress);
    graph.block = scene.block;
    const auto& telemetry = graph.addAid<TelemetryFactors>();
    diagnose(graph, progress);
    solveAfresh(graph, progress);
    solved = nav::solve(graph, {}, progress);
    block = graph.block;
    faults = telemetry.faults;
  }
};

}  // namespace

class AdjustmentTest : public QObject {
  Q_OBJECT

 private slots:
  void aCameraThatTurnsDuringItsReadoutDoesNotBendTheBlock() {
    PhotoBlock photos(radians(1));
    photos.solve();
    QVERIFY(photos.block.fits_readout_turns);
    for (std::size_t i = 0; i < photos.truth.size(); ++i)
      QCOMPARE_LT((photos.block.views[i].world_from_camera.position - photos.truth[i].position).norm(), 1.5);
  }

  void aWrongLensSetsTheHalvesApart() {
    PhotoBlock photos;
    photos.solve();
    QVERIFY(!photos.block.fits_readout_turns);
    QCOMPARE_LT(photos.solved.halves_apart_m.value(), 0.1);
    photos.block.lenses[0].camera.distortion[0] = 0.1;
    QCOMPARE_GT(halvesApart(photos.block, {.loss_sigmas = 20}, {}).value(), 0.4);
  }

  void recoversPosesAndLensDespiteWrongHeadings() {
    PhotoBlock photos;
    photos.solve();
    QCOMPARE_LT(std::abs(photos.block.lenses[0].camera.fx - 1000), 1.3);
    QCOMPARE_LT(std::abs(photos.block.lenses[0].camera.distortion[0] + 0.08), 0.0012);

    double nees = 0;
    for (int i = 0; i < 15; ++i) {
      const Vector6d error = errorOf(photos.block.views[i].world_from_camera, photos.truth[i]);
      QCOMPARE_LT(error.head<3>().norm(), 1.5);
      QCOMPARE_LT(error.tail<3>().norm(), radians(1));
      QCOMPARE(std::abs(attitudeResidual(photos.block.views[i]).heading) > 3, i / 5 == 1);
      nees += squaredMahalanobis(error.head<3>(), photos.solved.views[i].covariance.topLeftCorner<3, 3>()) / 45;
    }
    QCOMPARE_GT(nees, 0.1);
    QCOMPARE_LT(nees, 4.0);
  }

  void oneWildFixDoesNotBendTheBlock() {
    PhotoBlock photos;
    photos.block.views[7].position_prior.position.x() += 60;
    photos.solve();
    QCOMPARE_LT((photos.block.views[7].world_from_camera.position - photos.truth[7].position).norm(), 1.5);
  }

  void aStretchOfPositionsThatJumpsIsNamedAndLeftOut() {
    PhotoBlock photos;
    for (int i = 6; i < 10; ++i) photos.block.views[i].position_prior.position += Vector3d(18, 24, 0);
    photos.solve();
    QCOMPARE(photos.faults.size(), 1U);
    QCOMPARE(std::pair(photos.faults[0].from_t, photos.faults[0].to_t), std::pair(6.0, 9.0));
    QCOMPARE_LT(std::abs(photos.faults[0].size_m - 30), 3.0);
    for (int i = 0; i < 15; ++i)
      QCOMPARE_LT((photos.block.views[i].world_from_camera.position - photos.truth[i].position).norm(), 2.0);
  }

  void stopsWhenCancelled() {
    PhotoBlock photos;
    photos.solve();
    const std::stop_source stop;
    stop.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled, adjust(photos.block, {}, Progress({}, stop.get_token())));
  }
};

TRIPTYCH_TEST(AdjustmentTest)

}  // namespace triptych::nav

#include "adjustment_test.moc"
