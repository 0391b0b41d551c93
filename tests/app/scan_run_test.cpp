#include <thread>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/filter/trajectory_error.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

constexpr int kFirstBad = 22;
constexpr int kBadFrames = 10;

fs::path frameOf(const fs::path& flight, int frame) {
  return flight / fmt::format("frames/{:05}.jpg", frame);
}

void spoil(const fs::path& flight, const QString& fault) {
  const QStringList rows = QString::fromStdString(readText(flight / "frames.csv")).split('\n');
  for (int frame = kFirstBad; frame < kFirstBad + kBadFrames; ++frame) {
    if (fault == "water") {
      cv::Mat water(192, 320, CV_8UC3);
      cv::RNG(frame).fill(water, cv::RNG::NORMAL, cv::Scalar(40, 70, 90), cv::Scalar::all(3));
      writeFile(frameOf(flight, frame), mosaic::encodeImage(water, ".jpg"));
    } else if (fault == "stuck gimbal") {
      writeFile(frameOf(flight, frame), readBytes(frameOf(flight, kFirstBad - 1)));
    } else if (fault == "frozen angles") {
      const QString row = rows[frame + 1].section(',', 0, 1) + ',' + rows[kFirstBad].section(',', 2);
      test::replaceLine(flight / "frames.csv", frame + 2, row.toStdString());
    } else {
      fs::remove(frameOf(flight, frame));
    }
  }
}

double eastSpeedSigmaAt(const Solution& solution, int frame) {
  return solution.filtered[std::lround(10 * solution.frames[frame].t) + 1].velocity_sigma.y();
}

}  // namespace

class ScanRunTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";
  Solution whole_;

  Solution run(const Settings& settings, const fs::path& flight = test::scanFlight(), const LiveListener& live = {}) {
    Progress progress;
    return runProject({out_, flight, settings}, progress, {.overwrites = true, .live = live}).solution;
  }

  static void verifyMosaic(const fs::path& out, const fs::path& flight, double most_m) {
    const test::MosaicScore score = test::scoreMosaic(out / kMosaicFile, flight / "ground.tif");
    QCOMPARE_GT(score.patches, 10);
    QCOMPARE_GT(score.found, 0.9);
    QCOMPARE_LT(score.offset_p95_m, most_m);
  }

 private slots:
  void initTestCase() { whole_ = run({.aid = "mosaic", .mosaic = false}); }

  void theAidHoldsTheSpeedAcrossTheTrackAndNotAlongIt() {
    QCOMPARE(whole_.count(FrameStatus::kMatched), whole_.frames.size());
    const Vector3d sigma = whole_.filtered.back().velocity_sigma;
    const Vector3d unaided = whole_.inertial.back().velocity_sigma;
    QCOMPARE_LT(sigma.y(), 0.6 * unaided.y());
    QCOMPARE_GT(sigma.x(), 0.8 * unaided.x());
    QCOMPARE_GT(test::score(whole_.filtered, test::scanFlight() / "truth.csv").within_three_sigma, 0.95);
  }

  void temporaryMosaicsAreStoredAndExported() {
    QCOMPARE(whole_.temporary_mosaics.size(), 14U);
    for (const mosaic::TemporaryMosaic& mosaic : loadResults(out_).solution.temporary_mosaics) {
      QCOMPARE(mosaic.frames.size(), 4U);
      QCOMPARE_GT(mosaic.inliers, 10);
    }
    QCOMPARE(test::triptych({"export", out_, "--format", "temporary-mosaics", "--out", scratch_ / "all"}).status, 0);
    QCOMPARE(std::distance(fs::directory_iterator(scratch_ / "all"), {}), 14);
    QCOMPARE_GT(mosaic::readImage(scratch_ / "all/00004.png", mosaic::Colour::kRgb, 4000).pixels.cols, 600);
  }

  void thePublishedMethodsAidTheFilterToo() {
    for (const char* method : {"mosaic", "two-view"}) {
      const Solution solution = run({.aid = "mosaic", .mosaic = false, .scan_method = method});
      QCOMPARE_GE(std::ranges::count(solution.updates, true, &nav::UpdateRecord::accepted), 12);
      QCOMPARE_GT(test::score(solution.filtered, test::scanFlight() / "truth.csv").within_three_sigma, 0.95);
      QCOMPARE_LT(solution.filtered.back().velocity_sigma.y(), whole_.inertial.back().velocity_sigma.y() / 4);
    }
  }

  void aBreakIsMarkedAndMatchingResumes_data() {
    QTest::addColumn<QString>("fault");
    for (const char* fault : {"water", "stuck gimbal", "frozen angles", "dropped sweep"}) QTest::newRow(fault) << fault;
  }

  void aBreakIsMarkedAndMatchingResumes() {
    QFETCH(QString, fault);
    const fs::path flight = scratch_ / fault.toStdString();
    fs::copy(test::scanFlight(), flight, fs::copy_options::recursive);
    spoil(flight, fault);
    const Solution solution = run({.aid = "mosaic", .mosaic = false}, flight);
    for (int frame = 0; frame < std::ssize(solution.frames); ++frame) {
      const bool is_bad = frame >= kFirstBad && frame < kFirstBad + kBadFrames;
      if (frame != kFirstBad + kBadFrames) QCOMPARE(solution.frames[frame].status != FrameStatus::kMatched, is_bad);
    }
    const int last_bad = kFirstBad + kBadFrames - 1;
    QCOMPARE_GT(eastSpeedSigmaAt(solution, last_bad), eastSpeedSigmaAt(whole_, last_bad));
    QCOMPARE_GT(solution.temporary_mosaics.back().inliers, 10);
    QCOMPARE_GT(test::score(solution.filtered, flight / "truth.csv").within_three_sigma, 0.95);
  }

  void theMosaicGrowsDuringARunWithoutChangingIt() {
    std::vector<std::size_t> sizes;
    const std::thread::id filter_thread = std::this_thread::get_id();
    const Solution solution = run({.aid = "mosaic", .mosaic = false}, test::scanFlight(), [&](const auto& view) {
      if (std::this_thread::get_id() != filter_thread) sizes.push_back(view->frames.size());
    });
    QVERIFY(!sizes.empty() && sizes.back() > 0 && std::ranges::is_sorted(sizes));
    QCOMPARE(solution.filtered.back().position.lat_deg, whole_.filtered.back().position.lat_deg);
  }

  void theZoomMayChange() {
    const fs::path flight = test::simulated(
        "zoom", test::replaced(test::scanScenario(), "fov_deg: 5,", "fov_deg: 6, zoom: [1, 1.3], zoom_every_s: 2,"));
    const Solution solution = run({}, flight);
    QCOMPARE(importFlight(flight).lenses.size(), 2U);
    QCOMPARE(solution.count(FrameStatus::kMatched), solution.frames.size());
    verifyMosaic(out_, flight, 4);
  }

  void theSkyStaysOutOfAnObliqueMosaic() {
    std::string scenario = test::replaced(test::smallScenario(), "cx: 199.5,", "cx: 199.5, tilt_deg: 70,");
    const fs::path flight = test::simulated("oblique", test::replaced(scenario, "gsd_m: 0.6", "gsd_m: 1"));
    const auto skyShare = [](const cv::Mat& rgb) {
      cv::Mat is_sky;
      cv::inRange(rgb, cv::Scalar(180, 198, 218), cv::Scalar(200, 218, 238), is_sky);
      return cv::mean(is_sky)[0] / 255;
    };
    QCOMPARE_GT(skyShare(mosaic::readImage(frameOf(flight, 0), mosaic::Colour::kRgb, 4000).pixels), 0.1);
    run({}, flight);
    verifyMosaic(out_, flight, 15);  // At the far edge, a tenth of a degree is 5 m.
    QCOMPARE(test::triptych({"export", out_, "--format", "png", "--out", scratch_ / "oblique.png"}).status, 0);
    QCOMPARE_LT(skyShare(mosaic::readImage(scratch_ / "oblique.png", mosaic::Colour::kRgb, 4000).pixels), 1e-5);
  }

  void aFixedCameraHasNoScanMethod() {
    VERIFY_CODE(test::errorOf([&] { run({.scan_method = "mosaic"}, test::smallFlight()); }), "option-needs-another",
                "--scan-method");
  }
};

TRIPTYCH_TEST(ScanRunTest)

}  // namespace triptych::app

#include "scan_run_test.moc"
