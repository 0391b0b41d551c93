#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/results/verdict.h"
#include "app/review/mark_prediction.h"
#include "app/settings/edits.h"
#include "tests/support/flights.h"
#include "tests/support/ground_marks.h"

namespace triptych::app {

using Use = nav::GroundPointFit::Use;

/// Ground control, on rendered frames.
class ControlTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";
  const fs::path gcp_ = scratch_ / "gcp_list.txt";
  const std::vector<SurveyedPoint> survey_ = test::surveyOf(test::smallFlight());

  void write(const fs::path& input, const std::vector<SurveyedPoint>& points) {
    const Flight flight = importFlight(input, {});
    writeFile(gcp_, test::gcpText(points, [&](int frame) { return flight.frames[frame].file.filename().string(); }));
  }

  Results run(const fs::path& input, Settings settings) {
    settings.gcp = gcp_;
    Progress progress;
    return runProject({out_, input, settings}, progress, {.overwrites = true});
  }

  /// The frames as they were rendered, with no tags.
  [[nodiscard]] static fs::path barePhotos() { return test::smallFlight() / "frames"; }

  static double checkError(const Results& results) {
    const ControlErrors errors(results.solution.refinement.control, Use::kCheck);
    return errors.points == 2 ? std::hypot(errors.across_m, errors.height_m.value()) : 1e9;
  }

 private slots:
  void controlHoldsEachKindOfFlight_data() {
    QTest::addColumn<QString>("kind");
    for (const char* kind : {"an IMU and no GNSS", "tagged photos", "photos with no tags"}) QTest::newRow(kind) << kind;
  }
  void controlHoldsEachKindOfFlight() {
    QFETCH(QString, kind);
    const bool has_imu = kind.contains("IMU");
    const fs::path input = has_imu                    ? test::hillyFlight()
                           : kind.contains("no tags") ? barePhotos()
                                                      : test::makePhotoFolder(scratch_ / "photos");
    std::vector<SurveyedPoint> points = has_imu ? test::surveyOf(input) : survey_;
    points[2].name = "CHK-2";
    write(input, points);
    const Results results = run(input, {.aid = has_imu ? "sequential" : "", .check_points = {"P5"}});
    QCOMPARE(ControlErrors(results.solution.refinement.control, Use::kControl).points, 6U);
    QCOMPARE_LT(checkError(results), 1.0);
    QVERIFY(results.solution.world.isOnEarth());
    const test::MosaicScore mosaic =
        test::scoreMosaic(out_ / kMosaicFile, (has_imu ? input : test::smallFlight()) / "ground.tif");
    QCOMPARE_GT(mosaic.found, 0.9);
    QCOMPARE_LT(mosaic.offset_p95_m, 2.0);
    VERIFY_CONTAINS(readText(out_ / kReportFile), "They took no part");
    VERIFY_CONTAINS(readText(out_ / "control.csv"), "P5,check,");
    QCOMPARE(checkError(loadResults(out_)), checkError(results));
  }

  void checkPointsStayOutOfTheSolution() {
    std::vector<SurveyedPoint> points = survey_;
    write(test::smallFlight(), points);
    run(test::smallFlight(), {.check_points = {"P2", "P5"}, .mosaic = false});
    const std::string before = readText(out_ / "trajectory.csv");
    points[5].place.height_m += 4;
    write(test::smallFlight(), points);
    const Results results = run(test::smallFlight(), {.check_points = {"P2", "P5"}, .mosaic = false});
    QVERIFY(readText(out_ / "trajectory.csv") == before);
    QCOMPARE_LT(std::abs(results.solution.refinement.control[5].fit.error.value().z() - 4), 0.7);
  }

  void mismarkedPointsAreNamed_data() { controlHoldsEachKindOfFlight_data(); }
  void mismarkedPointsAreNamed() {
    QFETCH(QString, kind);
    const fs::path input = kind.contains("IMU")       ? test::smallFlight()
                           : kind.contains("no tags") ? barePhotos()
                                                      : test::makePhotoFolder(scratch_ / "more");
    std::vector<SurveyedPoint> points = survey_;
    points[1].marks.at(3).x() += 15;
    points[4].place.lat_deg += 20 / 111e3;
    write(input, points);
    const Results results = run(input, {.check_points = {"P2", "P5"}, .mosaic = false});
    VERIFY_CODE(results.findings.warnings, "control-mismarked", "P1");
    VERIFY_CODE(results.findings.warnings, "control-point-wrong", "P4");
    QCOMPARE(results.solution.refinement.control[1].fit.wrong_marks, std::vector{3});
    QCOMPARE(ControlErrors(results.solution.refinement.control, Use::kControl).points, 5U);
    QCOMPARE_LT(checkError(results), 1.5);
  }

  void marksArePredictedAddedAndExported() {
    std::vector<SurveyedPoint> points = survey_;
    for (SurveyedPoint& point : points) point.marks.clear();
    write(test::smallFlight(), points);
    const Results results = run(test::smallFlight(), {.mosaic = false});
    VERIFY_CODE(results.findings.warnings, "control-unmarked", "P0");
    const auto [frame, pixel] = predictMarks(results.solution, points[3]).at(0);
    QCOMPARE_LT((pixel - survey_[3].marks.at(frame)).norm(), 4.0);

    QCOMPARE(test::triptych(
                 {"run", out_, "--mark", toText(ControlMark{"P3", frame, survey_[3].marks.at(frame)}), "--check", "P6"})
                 .status,
             0);
    QCOMPARE(readJson(out_ / kSummaryFile)["ground_points"][3]["use"], "control");
    QCOMPARE(test::triptych({"export", out_, "--format", "gcp", "--out", scratch_ / "again.txt"}).status, 0);
    Findings findings;
    const auto again =
        readGroundPoints({.gcp = scratch_ / "again.txt"}, importFlight(test::smallFlight(), {}), findings);
    QCOMPARE(again.at(3).marks.size(), 1U);
    QVERIFY(again.at(6).is_check);
    VERIFY_CODE(test::triptych({"run", out_, "--mark", "P9@1:5,5"}).findings, "no-such-point", "P9");
  }

  void withNeitherTheFrameIsLocal() {
    Progress progress;
    const Results results = runProject({out_, barePhotos(), {.mosaic = false}}, progress, {.overwrites = true});
    VERIFY_CONTAINS(test::joined(verdictOn(results)), "local frame");
    VERIFY_CONTAINS(test::joined(verdictOn(results)), "its scale");
    VERIFY_CODE(results.findings.warnings, "not-on-earth");
  }

  void theFileMayTakeTheUsualForms() {
    writeFile(gcp_,
              "# survey\r\nWGS84 UTM 34S\r\n\r\n278100\t6246000\tNaN\t10\t20\t00001.JPG\r\n278100 6246000 nan 11 21 "
              "00002.jpg\r\n"
              "278150 6246000 200 5 5 other.jpg  far  extra\r\n");
    Findings findings;
    const auto points =
        readGroundPoints({.gcp = gcp_, .gcp_heights = "egm96"}, importFlight(test::smallFlight(), {}), findings);
    QCOMPARE(points.size(), 2U);
    QVERIFY(points[0].name == "GCP-1" && !points[0].has_height && points[0].marks.size() == 2);
    QCOMPARE_LT(std::abs(points[0].place.lon_deg - 18.6), 0.01);
    QCOMPARE_GT(points[1].place.height_m, 225.0);
    VERIFY_CODE(findings.warnings, "control-images-missing", "other.jpg");
  }

  void faultsAreNamedByTheirLine_data() {
    QTest::addColumn<QString>("rows");
    QTest::addColumn<QString>("message");
    for (const auto& [rows, message] :
         {std::pair("18.6 -33.9 200 1 2 00001.jpg", "line 1: the first line must name"),
          {"EPSG:4326\n-33.9 18.6 200 1 2 00001.jpg", "line 2: the point lies far"},
          {"EPSG:4326\n18,6 -33,9 200 1 2 00001.jpg", "line 2: \"18,6\" is not a number"},
          {"EPSG:4326\n18.6 -33.9 200 1 2", "line 2: the row has 5 values"},
          {"EPSG:4326\n18.6 -33.9 200 900 2 00001.jpg", "line 2: the mark lies outside"},
          {"EPSG:4326\n18.6 -33.9 200 A\n18.601 -33.9 200 A", "line 3: A has another place"},
          {"EPSG:4326\n", "it lists no point"}})
      QTest::newRow(message) << rows << message;
  }
  void faultsAreNamedByTheirLine() {
    QFETCH(QString, rows);
    QFETCH(QString, message);
    writeFile(gcp_, rows.toStdString());
    VERIFY_CONTAINS(test::inputErrorOf([&] { run(test::smallFlight(), {}); }), message.toStdString());
  }
};

TRIPTYCH_TEST(ControlTest)

}  // namespace triptych::app

#include "control_test.moc"
