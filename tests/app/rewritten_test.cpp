#include "tests/support/rewritten.h"

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/import/recordings/frame_telemetry.h"
#include "mosaic/global/mosaic_file.h"
#include "nav/geometry/rotation.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;

/// The small flight, as other recorders would have kept it.
class RewrittenFlightTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  Flight small_;
  nav::Trajectory truth_;

  Results run(const fs::path& input, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"run", input, "--out", scratch_ / "out", "--overwrite"});
    const test::Outcome outcome = test::triptych(options);
    if (outcome.status != 0) throw std::runtime_error(outcome.messages);
    return loadResults(scratch_ / "out");
  }

  static test::Score scoreOf(const Results& results, double clock_s) {
    nav::Trajectory track = results.solution.best;
    for (nav::TrajectoryPoint& point : track) point.t -= clock_s;
    return test::score(track, test::smallFlight() / "truth.csv");
  }

  [[nodiscard]] Streams logAt(double clock_s) const {
    Streams streams = test::streamsOf(small_, clock_s);
    for (const nav::TrajectoryPoint& point : truth_)
      streams.attitudes.push_back({point.t + clock_s, nav::rotationFromRpy(point.attitude)});
    return streams;
  }

  [[nodiscard]] fs::path written(const std::string& name, const std::string& bytes) const {
    writeFile(scratch_ / name, bytes);
    return scratch_ / name;
  }

 private slots:
  void initTestCase() {
    small_ = importFlight(test::smallFlight());
    truth_ = importTruth(test::smallFlight());
    test::writeVideo(small_, scratch_ / "clip.mp4");
  }

  void aBagGivesTheFoldersResult() {
    const auto messages = [&](bool as_cdr) {
      return test::rosMessagesOf(test::streamsOf(small_, 500), test::rigOf(small_, 500), as_cdr);
    };
    for (const fs::path& bag : {written("a.bag", test::toRosBag(messages(false), "bz2")),
                                written("a.mcap", test::toMcap(messages(true), "zstd"))}) {
      const Results results = run(bag, {"--no-mosaic"});
      QCOMPARE(results.solution.count(FrameStatus::kMatched), small_.frames.size());
      QCOMPARE_LT(scoreOf(results, 500).rms_m, 1.0);
      QCOMPARE_GT(scoreOf(results, 500).within_three_sigma, 0.95);
    }
    VERIFY_CODE(test::errorOf([&] { importFlight(scratch_ / "a.bag", {.topics = {"/cam"}}); }), "no-such-topic",
                "/cam");
  }

  void aVideoIsPairedWithItsLogByHowItTurns() {
    const std::string log = written("a.ulg", test::toUlog(logAt(77)));
    const Results results =
        run(scratch_ / "clip.mp4", {"--log", log, "--camera", test::smallFlight() / "flight.yaml", "--no-mosaic"});
    VERIFY_CODE(results.findings.assumptions, "log-paired");
    QCOMPARE_LT(std::abs(results.solution.frames[0].t - 77 - small_.frames[0].t), 0.15);
    QVERIFY(!results.solution.filtered.empty());
    QCOMPARE_LT(scoreOf(results, 77).rms_m, 1.0);

    const Results uncalibrated = run(scratch_ / "clip.mp4", {"--log", log, "--no-mosaic"});
    VERIFY_CODE(uncalibrated.findings.assumptions, "lens-found");
    QVERIFY(!uncalibrated.solution.filtered.empty());
    QCOMPARE_LT(scoreOf(uncalibrated, 77).rms_m, 3.0);
  }

  void aLogOfAnotherFlightGivesBothSpans() {
    Streams still = logAt(900);
    for (nav::ImuSample& sample : still.imu) sample.rate.setZero();
    Settings settings{.log = written("b.ulg", test::toUlog(still))};
    VERIFY_CODE(test::errorOf([&] { importFlight(scratch_ / "clip.mp4", settings); }), "log-does-not-pair");
    settings.log_offset_s = 901;
    QCOMPARE(importFlight(scratch_ / "clip.mp4", settings).frames[0].t, 901.0);

    still.utc_at_zero = test::kSampleDay;
    test::writeVideo(small_, scratch_ / "dated.mp4", {"-metadata", "creation_time=2024-03-18T02:15:02Z"});
    QCOMPARE(importFlight(scratch_ / "dated.mp4", {.log = written("b.ulg", test::toUlog(still))}).frames[0].t, 902.0);
  }

  void photosArePairedByTriggersOrPositions() {
    const fs::path photos = test::makePhotoFolder(scratch_ / "photos");
    Streams log = logAt(40);
    const Flight by_positions = importFlight(photos, {.log = written("c.ulg", test::toUlog(log))});
    VERIFY_CODE(by_positions.findings.assumptions, "log-paired");
    QCOMPARE_LT(std::abs(by_positions.frames[9].t - 40 - small_.frames[9].t), 0.7);
    for (const Frame& frame : small_.frames) log.triggers.push_back(frame.t + 40);
    fs::remove(photos / "00004.jpg");
    const Flight by_triggers = importFlight(photos, {.log = written("c.bin", test::toDataFlash(log))});
    QCOMPARE_LT(std::abs(by_triggers.frames[9].t - log.triggers[10]), 1e-5);
    // At 20 m/s, a time in whole seconds is worth 5.8 m.
    QCOMPARE_GT(by_positions.frames[9].telemetry.sigma_h_m, 5.0);
    QCOMPARE_LT(by_triggers.frames[9].telemetry.sigma_h_m, 3.0);
  }

  void subtitlesPlaceAVideoAndItsOverlayIsMasked() {
    const fs::path video = scratch_ / "Vol été.MP4";
    test::writeVideo(
        small_, video,
        {"-vf", "drawbox=0:0:14:300:black:fill,drawbox=150:130:90:30:magenta:fill,drawbox=160:138:60:12:white:2"});
    std::vector<nav::GnssFix> fixes;
    for (const nav::TrajectoryPoint& point : std::span(truth_).subspan(1))
      fixes.push_back({point.t - 0.1, point.position});
    writeFile(scratch_ / "Vol été.SRT", test::toSubtitles(fixes));
    const Results results = run(video, {"--focal", "360"});
    VERIFY_CODE(results.findings.assumptions, "frames-masked");
    const test::MosaicScore score =
        test::scoreMosaic(scratch_ / "out" / kMosaicFile, test::smallFlight() / "ground.tif");
    QCOMPARE_GT(score.found, 0.9);
    QCOMPARE_LT(score.offset_p95_m, 20.0);  // No angles are recorded, and one bend in the track barely levels it.
    const cv::Mat4b rgba = mosaic::MosaicReader(scratch_ / "out" / kMosaicFile).overview(2000);
    QCOMPARE(std::count_if(rgba.begin(), rgba.end(),
                           [](const cv::Vec4b& pixel) {
                             return pixel[3] == 255 &&
                                    (pixel[2] > pixel[1] + 120 || pixel[0] + pixel[1] + pixel[2] < 10);
                           }),
             0);
  }

  void keyframesAreTheSharpFramesOfAVideoWithNothing() {
    const Flight dense = importFlight(
        test::simulated("dense", test::replaced(test::replaced(test::smallScenario(), "rate_hz: 0.6", "rate_hz: 5"),
                                                "{seconds: 10}, {seconds: 14, turn_deg: 90}, ", "{seconds: 8}, ")));
    test::writeVideo(dense, scratch_ / "dense.mkv", {"-vf", "gblur=sigma=2:enable='mod(n,3)'"});
    const Results results = run(scratch_ / "dense.mkv");
    const std::vector<FrameResult>& frames = results.solution.frames;
    QVERIFY(frames.size() >= 6 && frames.size() <= 20);
    QCOMPARE_GE(std::ranges::count_if(frames, [](const FrameResult& frame) { return std::stoi(frame.name) % 3 == 0; }),
                std::ssize(frames) - 1);
    QCOMPARE(results.solution.count(FrameStatus::kMatched), frames.size());
    QVERIFY(results.mosaic && !results.solution.world.isOnEarth());
    QCOMPARE(importFlight(scratch_ / "dense.mkv").frames.size(), dense.frames.size());
    fs::remove(frames[2].file);
    QCOMPARE(run(scratch_ / "dense.mkv").solution.count(FrameStatus::kMatched), frames.size());
  }

  void aGapInTelemetryLeavesNoStalePlace() {
    std::vector<nav::GnssFix> fixes = small_.fixes;
    fixes.erase(fixes.begin() + 10, fixes.begin() + 20);
    QVERIFY(fixAt(fixes, 8.5) && fixAt(fixes, 9.05));
    QVERIFY(!fixAt(fixes, 10) && !fixAt(fixes, 15) && !fixAt(fixes, 40));
  }

  void aPlaylistIsNoVideo() {
    VERIFY_CODE(test::errorOf([&] { importFlight(written("list.mp4", "ffconcat version 1.0\nfile clip.mp4\n")); }),
                "damaged-video");
  }

  void aLogAloneGivesATrajectory() {
    const Results results = run(written("d.ulg", test::toUlog(logAt(5))));
    QCOMPARE_LT(scoreOf(results, 5).rms_m, 2.0);
    QCOMPARE_GT(scoreOf(results, 5).within_three_sigma, 0.95);
    const std::string gpx =
        R"(<?xml version="1.0"?><gpx version="1.1" creator="x"><trk><trkseg>
      <trkpt lat="46" lon="8"><ele>500</ele><time>2024-03-18T00:00:01.5Z</time></trkpt><trkpt lat="46" lon="8.01"/>
      <trkpt lat="46.001" lon="8"><ele>501</ele><time>2024-03-18T01:00:03+01:00</time></trkpt></trkseg></trk></gpx>)";
    const nav::Trajectory track = run(written("a.gpx", gpx)).solution.best;
    QCOMPARE(track.size(), 2U);
    QCOMPARE(track[1].t - track[0].t, 1.5);
    QCOMPARE_LT(std::abs(track[0].position.height_m - 500 - terrain::geoidHeight({46, 8, 0})), 0.01);
  }

  void aKittiDriveIsRead() {
    const fs::path drive = scratch_ / "2011_09_26/2011_09_26_drive_0001_sync";
    const Streams sample = test::sampleStreams();
    std::string times;
    for (const char* sensor : {"oxts", "image_02"}) fs::create_directories(drive / sensor / "data");
    for (std::size_t i = 0; i < 5; ++i) {
      times += fmt::format("2011-09-26 13:02:25.{}64389445\n", i);
      writeFile(drive / fmt::format("oxts/data/{:010}.txt", i), test::toOxts(sample, i));
    }
    for (const char* sensor : {"oxts", "image_02"}) writeFile(drive / sensor / "timestamps.txt", times);
    writeFile(drive / "../calib_imu_to_velo.txt",
              "calib_time: 25-May-2012 16:47:16\nR: 1 0 0 0 1 0 0 0 1\nT: -0.8 0.3 -0.8\n");
    writeFile(drive / "../calib_velo_to_cam.txt", "R: 0 -1 0 0 0 -1 1 0 0\nT: 0 0 -0.3\n");
    writeFile(drive / "../calib_cam_to_cam.txt",
              "R_rect_00: 1 0 0 0 1 0 0 0 1\nS_rect_02: 1242 375\nP_rect_02: 700 0 600 42 0 700 170 0 0 0 1 0\n");
    const Flight flight = importFlight(drive);
    QCOMPARE(flight.frames.size(), 5U);
    QCOMPARE_LT((flight.imu_samples[2].force - sample.imu[2].force).norm(), 1e-9);
    QCOMPARE_LT((flight.initial->attitude_rpy - Vector3d(0.1, -0.2, 0)).norm(), 1e-6);
    QCOMPARE_LT((flight.mounts[0].lever_arm - Vector3d(1.1, 0.24, -0.8)).norm(), 1e-9);
    QCOMPARE_LT(flight.frames[0].body_from_camera.angularDistance(nav::lineOfSightRotation({0, 0, 0})), 1e-9);
  }

  void otherProgramsCalibrationsAreRead() {
    const std::string matrix = "360., 0., 199.5, 0., 361., 149.5, 0., 0., 1.";
    const std::map<std::string, std::string> files{
        {"cameras.txt", "# Camera list\n1 OPENCV 400 300 360 361 200 150 -0.05 0 0 0\n"},
        {"cameras.bin", test::packed(1UL, 1, 4, 400UL, 300UL, 360.0, 361.0, 200.0, 150.0, -0.05, 0.0, 0.0, 0.0)},
        {"cv.yml",
         "%YAML:1.0\n---\nimage_width: 400\nimage_height: 300\ncamera_matrix: !!opencv-matrix\n  rows: 3\n  data: [" +
             matrix + "]\ndistortion_coefficients:\n  data: [-5.0e-02, 0, 0, 0, 0]\n"},
        {"cv.xml",
         "<?xml "
         "version=\"1.0\"?><opencv_storage><image_width>400</image_width><image_height>300</"
         "image_height><camera_matrix type_id=\"opencv-matrix\"><rows>3</rows><cols>3</cols><dt>d</dt>"
         "<data>360. 0. 199.5 0. 361. 149.5 0. 0. 1.</data></camera_matrix><dist>-0.05 0. 0. "
         "0.</dist></opencv_storage>"},
        {"chain.yaml",
         "cam0:\n  camera_model: pinhole\n  distortion_model: radtan\n  intrinsics: [360, 361, 199.5, 149.5]\n  "
         "distortion_coeffs: [-0.05, 0, 0, 0]\n  resolution: [400, 300]\n"
         "  timeshift_cam_imu: 0.25\n  T_cam_imu: [[0, -1, 0, 0], [-1, 0, 0, 1], [0, 0, -1, 0], [0, 0, 0, 1]]\n"}};
    const fs::path bag = written(
        "bare.bag",
        test::toRosBag(
            test::rosMessagesOf(test::streamsOf(small_, 0), {.images = test::rigOf(small_, 0).images}, false), "none"));
    for (const auto& [name, text] : files)
      QVERIFY2(importFlight(bag, {.camera = written(name, text)}).cameraOf(0) ==
                   (nav::Camera{400, 300, 360, 361, 199.5, 149.5, {-0.05}}),
               name.c_str());
    const Flight kalibr = importFlight(bag, {.camera = scratch_ / "chain.yaml"});
    QCOMPARE_LT((kalibr.mounts[0].lever_arm - Vector3d(1, 0, 0)).norm() +
                    kalibr.frames[0].body_from_camera.angularDistance(nav::panTiltRotation(0, 0)),
                1e-9);
    QCOMPARE_LT(std::abs(kalibr.frames[0].t - small_.frames[0].t - 0.25), 1e-6);
    const std::string fisheye = written("fish.yaml", test::replaced(files.at("chain.yaml"), "radtan", "equidistant"));
    QVERIFY(importFlight(bag, {.camera = fisheye}).cameraOf(0).isFisheye());
    VERIFY_CODE(test::errorOf([&] {
                  importFlight(
                      bag, {.camera = written("eye.yaml", test::replaced(files.at("chain.yaml"), "radtan", "fov"))});
                }),
                "lens-not-supported");
  }
};

TRIPTYCH_TEST(RewrittenFlightTest)

}  // namespace triptych::app

#include "rewritten_test.moc"
