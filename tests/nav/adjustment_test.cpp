#include <glog/logging.h>

#include "nav/adjustment/bundle_adjustment.h"
#include "nav/adjustment/reconstruction.h"
#include "nav/filter/rows.h"
#include "nav/geometry/rotation.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

/// Three strips of five views over hills, with a lens that is not as believed. The middle strip is tagged half a turn
/// off.
struct PhotoSurvey {
  Camera camera{1200, 900, 1000, 1000, 599.5, 449.5, {-0.08, 0.02}};
  std::vector<Pose> truth;
  Block block;
  std::vector<TiePoint> tracks;

  PhotoSurvey() {
    Noise noise(3);
    const Camera believed = Camera::ideal(1200, 900, 960);
    block.lenses = {{believed, believed, 0.05}};
    for (int i = 0; i < 15; ++i) {
      const int strip = i / 5;
      const Pose& pose = truth.emplace_back(Pose{expRotation(noise.normal3(0.15)) * panTiltRotation(0, 0),
                                                 {25.0 * (i % 5), 45.0 * strip, 10.0 * (strip % 2)}});
      const Quaterniond tagged =
          expRotation(noise.normal3(radians(1))) * expRotation({0, 0, strip == 1 ? kPi : 0}) * pose.rotation;
      block.views.push_back({0, {}, {pose.position + noise.normal3(1), 1, 1}, {tagged, radians(1), radians(10)}});
    }
    for (int i = 0; i < 1500; ++i) {
      TiePoint point{{noise.uniform(-40, 140), noise.uniform(-50, 140), noise.uniform(90, 110)}};
      for (int view = 0; view < 15; ++view) {
        const auto pixel = camera.project(truth[view].inverse() * point.position);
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
    const Progress progress;
    reconstruct(block, tracks, placeViews(block, pairs(), std::vector(15, 70.0), 3).heights, progress);
    refine(block, tracks, progress);
  }
};

}  // namespace

class AdjustmentTest : public QObject {
  Q_OBJECT

 private slots:
  void recoversPosesAndLensDespiteWrongHeadings() {
    PhotoSurvey survey;
    survey.solve();
    QCOMPARE_LT(std::abs(survey.block.lenses[0].camera.fx - 1000), 1.3);
    QCOMPARE_LT(std::abs(survey.block.lenses[0].camera.distortion[0] + 0.08), 0.0012);
    const std::vector<Matrix6d> covariances = poseCovariances(survey.block, {});
    double nees = 0;
    for (int i = 0; i < 15; ++i) {
      const Vector6d error = errorOf(survey.block.views[i].world_from_camera, survey.truth[i]);
      QCOMPARE_LT(error.head<3>().norm(), 1.5);
      QCOMPARE_LT(error.tail<3>().norm(), radians(1));
      QCOMPARE(std::abs(attitudeMiss(survey.block.views[i]).heading) > 3, i / 5 == 1);
      nees += squaredMahalanobis(error.head<3>(), covariances[i].topLeftCorner<3, 3>()) / 45;
    }
    QCOMPARE_GT(nees, 0.1);
    QCOMPARE_LT(nees, 4.0);
  }

  void oneWildFixDoesNotBendTheBlock() {
    PhotoSurvey survey;
    survey.block.views[7].position_prior.position.x() += 60;
    survey.solve();
    QCOMPARE_LT((survey.block.views[7].world_from_camera.position - survey.truth[7].position).norm(), 1.5);
  }

  void theSolverPrintsNothing() {
    PhotoSurvey().solve();
    const auto before = google::LogMessage::num_messages(google::GLOG_WARNING);
    LOG(WARNING) << "As Ceres warns";
    QCOMPARE(google::LogMessage::num_messages(google::GLOG_WARNING), before);
  }

  void stopsWhenCancelled() {
    PhotoSurvey survey;
    survey.solve();
    const std::stop_source stop;
    stop.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled, adjust(survey.block, {}, Progress({}, stop.get_token())));
  }
};

TRIPTYCH_TEST(AdjustmentTest)

}  // namespace triptych::nav

#include "adjustment_test.moc"
