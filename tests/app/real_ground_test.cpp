#include "app/simulate/real_ground.h"

#include "app/pipeline/pipeline.h"
#include "app/simulate/simulate.h"
#include "app/study/study.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// The small flight's own maps stand for real ones.
class RealGroundTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  fs::path scenarioWith(const std::string& more) {
    writeFile(scratch_ / "real.yaml",
              test::replaced(test::smallScenario(), "{height_m: 200, relief_m: 40, gsd_m: 0.6}",
                             "{orthophoto: 'ground.tif', dtm: dtm.tif, dtm_heights: ellipsoid}") +
                  more);
    return scratch_ / "real.yaml";
  }

 private slots:
  void initTestCase() {
    for (const char* name : {"ground.tif", "dtm.tif"}) fs::copy(test::smallFlight() / name, scratch_ / name);
  }

  void aFlightIsRenderedOverAnOrthophotoAndATerrainModel() {
    Progress progress;
    simulateFlight(loadScenario(scenarioWith("")), 7, scratch_ / "flight", progress);
    runProject({scratch_ / "out",
                scratch_ / "flight",
                {.aid = "gnss,sequential", .dtm = {scratch_ / "dtm.tif"}, .dtm_heights = "ellipsoid"}},
               progress, {});
    const test::MosaicScore score = test::scoreMosaic(scratch_ / "out/mosaic.tif", scratch_ / "ground.tif");
    QCOMPARE_GT(score.found, 0.9);
    QCOMPARE_LT(score.offset_p95_m, 2.0);
  }

  void itsMapsAreNeitherLeftNorWrittenOver() {
    Progress progress;
    const std::string before = readBytes(scratch_ / "ground.tif");
    QVERIFY_THROWS_EXCEPTION(
        InputError, simulateFlight(loadScenario(scenarioWith("")), 1, scratch_.path(), progress, {.overwrites = true}));
    QVERIFY(readBytes(scratch_ / "ground.tif") == before);
    test::editFile(scratch_ / "real.yaml", "heading_deg: 40", "heading_deg: 220");
    VERIFY_CODE(
        test::errorOf([&] { simulateFlight(loadScenario(scratch_ / "real.yaml"), 1, scratch_ / "away", progress); }),
        "route-leaves-map");
  }

  void aStudyShowsWhereTheBasemapHoldsTheRoute() {
    test::writeBasemap(test::smallFlight(), scratch_ / "map.tif", [](cv::Mat4b& pixels) {
      pixels.colRange(pixels.cols * 2 / 5, pixels.cols).setTo(cv::Scalar(90, 90, 90, 255));
    });
    Progress progress;
    const StudyResults results =
        runStudy({scenarioWith("study: {aid: basemap, basemap: map.tif}\n"), scratch_ / "study", 30, 1}, progress);
    VERIFY_CODE(results.findings.warnings, "route-off-basemap");
    const std::vector<ErrorStatistics>& errors = results.methods.at(1).by_time;
    QCOMPARE_LT(errors.at(12).rms().head<2>().maxCoeff(), 3.0);
    QCOMPARE_GT(results.methods.at(0).by_time.at(12).rms().head<2>().minCoeff(), 4.0);
    QCOMPARE_GT(errors.back().rms().head<2>().norm(), 1.5 * errors.at(12).rms().head<2>().norm());
    for (const std::size_t row : {12, 30}) QVERIFY(errors.at(row).nees() > 0.4 && errors.at(row).nees() < 2);
  }
};

TRIPTYCH_TEST(RealGroundTest)

}  // namespace triptych::app

#include "real_ground_test.moc"
