#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/video/video_file.h"
#include "mosaic/global/mosaic_file.h"
#include "tests/support/flights.h"
#include "tests/support/rewritten.h"

namespace triptych::app {

class VideosTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  Flight small_;

  /// Of some frames of the small flight, with subtitles.
  void writeClip(const fs::path& file, std::ptrdiff_t from, std::ptrdiff_t to, const QStringList& options = {}) const {
    Flight part = small_;
    part.frames = {small_.frames.begin() + from, small_.frames.begin() + to};
    fs::create_directories(file.parent_path());
    test::writeVideo(part, file, options);
    std::vector<nav::GnssFix> fixes;
    for (const nav::TrajectoryPoint& point : importTruth(test::smallFlight())) {
      if (point.t >= part.frames[0].t - 0.01 && point.t < part.frames.back().t + 0.2)
        fixes.push_back({std::max(point.t - part.frames[0].t, 0.0), point.position});
    }
    writeFile(fs::path(file).replace_extension(".SRT"), test::toSubtitles(fixes));
  }

 private slots:
  void initTestCase() { small_ = importFlight(test::smallFlight()); }

  void aVideoIsReadAsAPlayerShowsIt() {
    writeClip(scratch_ / "upright.mp4", 0, 3);
    writeClip(scratch_ / "turned.mp4", 0, 3, {"-vf", "transpose=clock"});
    // The track header's matrix, from the identity to a quarter turn anticlockwise.
    std::string bytes = readBytes(scratch_ / "turned.mp4");
    bytes.replace(bytes.find("tkhd") + 44, 20,
                  test::bigEndian(0xFFFF0000, 8) + test::bigEndian(0x10000, 8) + test::bigEndian(0, 4));
    writeFile(scratch_ / "turned.mp4", bytes);
    const auto firstOf = [&](const char* name) {
      return VideoReader(scratch_ / name).next().value().picture(100, false);
    };
    QCOMPARE(importFlight(scratch_ / "turned.mp4").cameraOf(0).width, 400);
    QCOMPARE_LT(cv::norm(firstOf("turned.mp4"), firstOf("upright.mp4"), cv::NORM_L1), 3.0 * 100 * 75);
  }

  void theFilesOfOneRecordingAreOneFlight() {
    writeClip(scratch_ / "split/DJI_0001.MP4", 0, 4);
    writeClip(scratch_ / "split/DJI_0002.MP4", 3, 8);
    const Flight flight = importFlight(scratch_ / "split");
    QCOMPARE(flight.recorded_frames, 9U);
    QCOMPARE(flight.video.value().files.size(), 2U);
    writeClip(scratch_ / "split/DJI_0002.MP4", 12, 16);
    VERIFY_CODE(test::errorOf([&] { importFlight(scratch_ / "split"); }), "several-recordings");
  }

  void aDamagedStretchIsNamedAndTheRestUsed() {
    const fs::path file = scratch_ / "damaged.mp4";
    writeClip(file, 0, 12, {"-g", "1"});
    std::string bytes = readBytes(file);
    bytes.replace(bytes.size() * 4 / 10, bytes.size() / 4, bytes.size() / 4, '\0');
    writeFile(file, bytes);
    const test::Outcome outcome =
        test::triptych({"run", file, "--aid", "gnss", "--no-mosaic", "--out", scratch_ / "damaged"});
    VERIFY_CODE(outcome.findings, "video-damaged", "from ");
    QCOMPARE_GT(loadResults(scratch_ / "damaged").solution.frames.back().t, 18.0);
  }

  void stabilisedFramesAreNotTiedToTheGyros() {
    writeClip(scratch_ / "steady/clip.mp4", 0, 8);
    fs::remove(scratch_ / "steady/clip.SRT");
    Streams log = test::streamsOf(small_, 0);
    for (nav::ImuSample& sample : log.imu)
      sample.rate += 0.3 * Vector3d(std::sin(sample.t), std::cos(1.3 * sample.t), 0);
    writeFile(scratch_ / "steady/log.ulg", test::toUlog(log));
    const test::Outcome outcome = test::triptych(
        {"run", scratch_ / "steady", "--log-offset", "0.105", "--no-mosaic", "--out", scratch_ / "steady-out"});
    VERIFY_CODE(outcome.findings, "frames-stabilised");
    VERIFY_CODE(outcome.findings, "imu-left-out");
  }

  void anOverlayThatComesAndGoesIsMasked() {
    QStringList boxes;
    for (int letter = 0; letter < 8; ++letter)
      boxes << QString("drawbox=%1:140:10:14:0xFFF000:3:enable='between(t,7,19)'").arg(140 + 15 * letter);
    writeClip(scratch_ / "overlaid.mp4", 0, 18, {"-vf", boxes.join(',')});
    QCOMPARE(
        test::triptych({"run", scratch_ / "overlaid.mp4", "--focal", "360", "--out", scratch_ / "overlaid"}).status, 0);
    const cv::Mat4b rgba = mosaic::MosaicReader(scratch_ / "overlaid" / kMosaicFile).overview(2000);
    QCOMPARE(std::count_if(rgba.begin(), rgba.end(),
                           [](const cv::Vec4b& pixel) { return pixel[3] == 255 && pixel[1] > pixel[2] + 170; }),
             0);
  }
};

TRIPTYCH_TEST(VideosTest)

}  // namespace triptych::app

#include "videos_test.moc"
