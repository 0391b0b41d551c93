#include <opencv2/core.hpp>

#include "app/files/json.h"
#include "app/output/output_folder.h"
#include "app/project/project.h"
#include "app/simulate/scenario.h"
#include "mosaic/image/image_file.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::triptych;

class CommandTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path flight_ = scratch_ / "work/flight";
  const fs::path out_ = scratch_ / "work/out";

 private slots:
  void initTestCase() {
    fs::create_directory(scratch_ / "work");
    test::copyOfSmallFlight(flight_);
    test::editFile(flight_ / "flight.yaml", "\"small\"", "\"<b>small\"");
    const test::Outcome outcome =
        triptych({"run", "--deny-gnss", "25:", flight_, "--out", out_, "--gsd", "2", "--no-smooth"});
    QVERIFY2(outcome.status == 0, outcome.messages.c_str());
    QCOMPARE(outcome.out, "");
    VERIFY_CONTAINS(outcome.messages, "Navigating");
  }

  void resultsKeepTheirInterface() {
    const std::string columns =
        "t,lat_deg,lon_deg,height_m,vn_m_s,ve_m_s,vd_m_s,roll_deg,pitch_deg,yaw_deg,north_m,east_m,down_m,sigma_n_m,"
        "sigma_e_m,sigma_d_m,";
    QVERIFY(readText(out_ / "trajectory.csv").starts_with(columns));
    QVERIFY(readText(out_ / "filtered.csv").starts_with(columns));
    QVERIFY(readText(out_ / "cameras.csv").starts_with("file,t,lat_deg,lon_deg,height_m,status,qw,qx,qy,qz,"));
    QVERIFY(readText(out_ / "updates.csv").starts_with("t,kind,frames,inliers,accepted,reason,"));
    const Json summary = readJson(out_ / "summary.json");
    QCOMPARE(summary["frames"].get<int>(), 18);
    QCOMPARE(summary["frames_matched"].get<int>(), 18);
    QCOMPARE_LT(summary["reprojection_rms_px"].get<double>(), 0.5);
    QCOMPARE(summary["mosaic"]["gsd_m"].get<double>(), 2.0);
    QVERIFY(summary["seconds"].contains("features") && summary["warnings"].is_array());
  }

  void theReportStandsAloneAndKeepsTextAsText() {
    const std::string page = readText(out_ / "report.html");
    VERIFY_CONTAINS(page, "<h1>&#60;b&#62;small</h1>");
    VERIFY_CONTAINS(page, "href=\"data:image/jpeg;base64,/9j/");
    QCOMPARE(page.find("http"), std::string::npos);
  }

  void wrongInputExitsTwoAndLeavesResultsWhole_data() {
    QTest::addColumn<QStringList>("options");
    QTest::addColumn<QString>("message");
    QTest::newRow("aid") << QStringList{"--aid", "gnss,sonar"} << "--aid: this version has no aid named \"sonar\"";
    QTest::newRow("span") << QStringList{"--deny-gnss", "20:10"} << "--deny-gnss: \"20:10\"";
    QTest::newRow("late span") << QStringList{"--deny-gnss", "900:"} << "outside the flight's 30.0 s";
    QTest::newRow("gsd") << QStringList{"--gsd", "0"} << "--gsd: it cannot be 0";
    QTest::newRow("fine gsd") << QStringList{"--gsd", "0.0001"} << "Give a --gsd of";
    QTest::newRow("crs") << QStringList{"--crs", "EPSG:1"} << "--crs: ";
    QTest::newRow("threads") << QStringList{"--threads", "0"} << "--threads: ";
    QTest::newRow("terrain") << QStringList{"--dtm", "absent.tif"} << "absent.tif: there is no such file";
    QTest::newRow("usage") << QStringList{"--fast"} << "--fast";
  }

  void wrongInputExitsTwoAndLeavesResultsWhole() {
    QFETCH(QStringList, options);
    QFETCH(QString, message);
    const std::string before = readText(out_ / "summary.json") + readText(out_ / kProjectFile);
    std::vector<std::string> arguments{"run", flight_, "--out", out_};
    for (const QString& option : options) arguments.push_back(option.toStdString());
    const test::Outcome outcome = triptych(arguments);
    QCOMPARE(outcome.status, 2);
    VERIFY_CONTAINS(outcome.messages, message.toStdString());
    QCOMPARE(readText(out_ / "summary.json") + readText(out_ / kProjectFile), before);
    QVERIFY(fs::exists(out_ / kMosaicFile));
  }

  void aProjectMovesWithItsDataAndRunsAgain() {
    fs::copy(scratch_ / "work", scratch_ / "moved", fs::copy_options::recursive);
    const fs::path project = scratch_ / "moved/out" / kProjectFile;
    QCOMPARE(triptych({"run", project, "--no-mosaic"}).status, 0);
    QCOMPARE(readText(scratch_ / "moved/out/filtered.csv"), readText(out_ / "filtered.csv"));
    QVERIFY(fs::equivalent(loadProject(project).input, scratch_ / "moved/flight"));
    QCOMPARE(loadProject(project).settings,
             Settings({.deny_gnss = {"25:"}, .mosaic = false, .gsd_m = 2, .smooth = false}));
  }

  void aProjectOfFormatOneOpensAndItsFaultsHaveLines() {
    const fs::path file = scratch_ / "kept.triptych";
    writeFile(file, R"({"format": 1, "inputs": ["work/flight"], "settings": {
      "aid": "gnss", "deny_gnss": ["1:2"], "dtm": ["a.tif"], "dtm_heights": "egm96", "dtm_unit": "ft", "dtm_crs": "",
      "gsd_m": 0.5, "crs": "EPSG:32734", "mosaic": true, "smooth": true, "threads": null}})");
    QCOMPARE(loadProject(file).settings, Settings({.aid = "gnss",
                                                   .deny_gnss = {"1:2"},
                                                   .dtm = {fs::canonical(scratch_.path()) / "a.tif"},
                                                   .dtm_heights = "egm96",
                                                   .dtm_unit = "ft",
                                                   .gsd_m = 0.5,
                                                   .crs = "EPSG:32734"}));
    test::editFile(file, "0.5", "0");
    VERIFY_CODE(triptych({"run", file}).findings, "out-of-range", "kept.triptych, line 3");
    test::editFile(file, "\"format\": 1", "\"format\": 2");
    VERIFY_CODE(triptych({"run", file}).findings, "newer-format", "line 1");
  }

  void twoRunsCannotShareAFolder() {
    const FolderLock held(out_);
    VERIFY_CODE(triptych({"run", flight_, "--out", out_}).findings, "folder-busy");
  }

  void infoSaysWhatWasRead() {
    const Json info = Json::parse(triptych({"info", flight_, "--json"}).out);
    QCOMPARE(info["frames"].get<int>(), 18);
    QCOMPARE(info["imu_samples"].get<int>(), 1501);
    QCOMPARE(info["positions"].get<int>(), 31);
    QCOMPARE(info["duration_s"].get<double>(), 30.0);
    QCOMPARE_LT(std::abs(info["first_position"][0].get<double>() + 33.9), 1e-4);
    VERIFY_CONTAINS(triptych({"info", flight_}).out, "1501 samples at 50 Hz");
    QCOMPARE(triptych({"info", scratch_ / "absent"}).status, 2);
  }

  void terrainAnswersOrSaysNull() {
    const auto at = [&](const char* place) {
      return Json::parse(
          triptych({"terrain", flight_ / "dtm.tif", "--at", place, "--dtm-heights", "egm96", "--json"}).out);
    };
    const Json inside = at("-33.9,18.6");
    QCOMPARE_LT(std::abs(inside["stored_m"].get<double>() - 200), 20.1);
    QCOMPARE_LT(std::abs(inside["height_m"].get<double>() - inside["stored_m"].get<double>() - 31), 1.5);
    QVERIFY(at("10,10")["height_m"].is_null());
  }

  void groundOfAnyLengthIsRendered() {
    const fs::path flight = test::simulated("long", R"(format: 1
name: long
trajectory: {lat_deg: 47, lon_deg: 9, height_m: 230, speed_m_s: 200, legs: [{seconds: 170}]}
imu: {rate_hz: 20, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
camera: {rate_hz: 0.1, width: 64, height: 64, fov_deg: 60}
ground: {height_m: 200, gsd_m: 1}
)");
    const cv::Mat last = mosaic::readImage(flight / "frames/00016.jpg", mosaic::Colour::kRgb, 64).pixels;
    QCOMPARE_LT(cv::mean(last)[2], 200.0);  // The sky, which stands in for missing ground, has 228.
  }

  void simulateIsSeededAndSparesRecordings() {
    QCOMPARE(loadScenario("demo").plan.legs.size(), 4U);
    writeFile(scratch_ / "small.yaml", test::smallScenario());
    const auto simulate = [&](const char* seed) {
      return triptych({"simulate", scratch_ / "small.yaml", "--out", scratch_ / "sim", "--seed", seed});
    };
    QCOMPARE(simulate("1").status, 0);
    QVERIFY(readBytes(scratch_ / "sim/frames/00007.jpg") == readBytes(flight_ / "frames/00007.jpg"));
    QCOMPARE(simulate("2").status, 0);
    QVERIFY(readText(scratch_ / "sim/imu.csv") != readText(flight_ / "imu.csv"));
    test::replaceLine(scratch_ / "sim/flight.yaml", 1, "# Recorded.");
    VERIFY_CODE(simulate("1").findings, "files-in-the-way");
    test::editFile(scratch_ / "small.yaml", "rocking_deg", "roking_deg");
    VERIFY_CODE(simulate("1").findings, "unknown-key", "small.yaml, line 10", "trajectory.roking_deg");
  }
};

TRIPTYCH_TEST(CommandTest)

}  // namespace triptych::app

#include "command_test.moc"
