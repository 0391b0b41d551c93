#include "app/files/text_file.h"
#include "nav/geometry/rotation.h"
#include "tests/support/folders.h"

namespace triptych::app {

/// Small files in the dialects of other makers, in the folder that `TRIPTYCH_TEST_DATA` names.
class FormatCasesTest : public QObject {
  Q_OBJECT

  const fs::path data_ = qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString();
  test::Scratch scratch_;

  /// A word with a slash is a path among the cases.
  [[nodiscard]] test::Outcome command(const QString& line) const {
    test::Words words;
    for (const QString& word : line.split(' '))
      words.push_back(word.indexOf('/') > 0 ? (data_ / "cases/formats" / word.toStdString()).string()
                                            : word.toStdString());
    if (words[0] == "run") words.insert(words.end(), {"--out", scratch_ / "out", "--overwrite"});
    return test::triptych(words);
  }

  [[nodiscard]] std::string exported(const char* format, const test::Words& more = {}) const {
    test::Words words{"export", scratch_ / "out", "--format", format, "--out", scratch_ / "export.txt"};
    words.insert(words.end(), more.begin(), more.end());
    return test::triptych(words).status == 0 ? readText(scratch_ / "export.txt") : "";
  }

 private slots:
  void initTestCase() { test::needSharedData(); }

  void eachIsDescribedRightly() {
    constexpr const char* kStart = "47.399424, 8.550000, 500.0 m";
    for (const auto& [line, words] : std::vector<std::pair<const char*, const char*>>{
             {"ardupilot-ellipsoid-option/flight.bin", kStart},
             {"ardupilot-second-gps-in-use/flight.bin", kStart},
             {"ardupilot-undulation/flight.bin", kStart},
             {"px4-ellipsoid-equals-msl/flight.ulg", kStart},
             {"calibrated-focal-of-another-size/photos", "focal length 450 px"},
             {"fisheye-tag/photos", "equidistant"},
             {"kalibr-second-camera/bag.mcap --topic /cam1/image_raw --camera kalibr-second-camera/camchain.yaml",
              "focal length 70 px"},
             {"kitti-altitude-above-sea/drive", "164.6 m"},
             {"klv-sync-fragmented-cells/clip.ts", "Positions     30"},
             {"multispectral-bands/photos", "nir (1) and red (1)"},
             {"nmea-zero-separation/rover.nmea", "500.0 m"},
             {"rtklib-folder-named-geodetic/rover.pos", "500.0 m"},
             {"ros-binned-camera/bag.mcap", "64 by 48, focal length 50 px"},
             {"ros-fix-status-unset/bag.mcap", "status of -2"},
             {"ros-message-compression/bag.mcap", "Positions     4"}})
      VERIFY_CONTAINS(command(QString("info ") + line).out, words);
    VERIFY_CODE(command("terrain geotiff-1.0-vertical-datum/dem.tif --at 40,-105").findings, "datum-not-supported",
                "NAVD88");
  }

  void eachCameraLooksAsItWasRecorded() {
    struct Case {
      const char* line;
      Vector3d rpy_deg;
    };
    for (const auto& [line, rpy_deg] :
         {Case{"ardupilot-servo-mount/photos --log ardupilot-servo-mount/flight.bin --aid none", {0, -60, 0}},
          {"px4-gimbal-in-camera-capture/photos --log px4-gimbal-in-camera-capture/flight.ulg --aid none",
           {0, -60, 90}},
          {"klv-0601-corners/clip.mp4 --log klv-0601-corners/corners.klv --log-offset 1718000000", {25, -70, 40}}}) {
      QCOMPARE(command(QString("run --no-mosaic ") + line).status, 0);
      const Quaterniond found = loadResults(scratch_ / "out").solution.frames.at(0).world_from_camera.value().rotation;
      QVERIFY2(found.angularDistance(nav::lineOfSightRotation(radians(1) * rpy_deg)) < radians(1), line);
    }
  }

  void lateKlvIsTimedByTheFramesStamps() {
    VERIFY_CODE(command("run klv-async-late-st0604/clip.ts --no-mosaic").findings, "klv-delay-found");
    QCOMPARE_LT(std::abs(loadResults(scratch_ / "out").solution.best.at(0).position.lat_deg - 47.39973), 3e-6);
  }

  void presentEncodingsAreDecoded() {
    VERIFY_CONTAINS(command("run ros-yuyv-encoding/bag.mcap --no-mosaic").messages, "4 of 4 matched");
  }

  void wholeSecondsCannotPlaceAPhotoToACentimetre() {
    QCOMPARE(
        command("run photos-whole-seconds-with-pos/photos --log photos-whole-seconds-with-pos/rover.pos --no-mosaic")
            .status,
        0);
    const nav::TrajectoryPoint first = loadResults(scratch_ / "out").solution.best.at(0);
    QCOMPARE_LT(nav::WorldFrame({47.399517931, 8.55, 500}).toWorld(first.position).norm(),
                first.positionSigma().norm());
  }

  void exportsAreAsOtherProgramsReadThem() {
    QCOMPARE(command("run gcp-export-subfolder/photos --gcp gcp-export-subfolder/gcp_list.txt").status, 0);
    VERIFY_CONTAINS(exported("gcp"), "\t00.jpg\t");
    VERIFY_CONTAINS(exported("gcp", {"--heights", "egm96"}), "EPSG:4326+5773\n8.5500000000\t47.3997000000\t372.");
    const QStringList first = QString::fromStdString(exported("geo-txt")).split('\n').at(1).split(' ');
    QCOMPARE_LE(first.at(8).toDouble(), 2.001 * first.at(7).toDouble());
  }

  void resizedRtkPhotosNeedNoOption() {
    QCOMPARE(test::triptych({"run", data_ / "data/tuniu/photos", "--no-mosaic", "--out", scratch_ / "tuniu"}).status,
             0);
    const Results results = loadResults(scratch_ / "tuniu");
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 4U);
    QCOMPARE(test::joined(results.findings.warnings), "");
    QCOMPARE_LT(std::abs(results.solution.frames[0].camera.fx - 915), 5.0);
    QCOMPARE_LT(std::abs(results.solution.best[0].position.height_m - 186.57), 0.5);
  }
};

TRIPTYCH_TEST(FormatCasesTest)

}  // namespace triptych::app

#include "format_cases_test.moc"
