#include <random>
#include <sstream>

#include "app/files/text_file.h"
#include "app/formats/dji.h"
#include "app/formats/parsers.h"
#include "app/formats/video_packets.h"
#include "app/import/import.h"
#include "mosaic/image/image_file.h"
#include "nav/geometry/rotation.h"
#include "tests/fuzz/camera_writers.h"
#include "tests/support/flights.h"

namespace triptych::app {

class CameraFormatsTest : public QObject {
  Q_OBJECT

  const Streams sample_ = test::sampleStreams();
  std::mt19937 random_{3};

  double between(double least, double most) { return std::uniform_real_distribution(least, most)(random_); }

  Streams somewhere() {
    Streams streams = sample_;
    const nav::WorldFrame world({between(-80, 80), between(-179, 179), between(-100, 4000)});
    for (nav::GnssFix& fix : streams.fixes) fix.position = world.toGeodetic({between(0, 99), between(0, 99), 0});
    return streams;
  }

  static double apart(const nav::Geodetic& first, const nav::Geodetic& second) {
    return nav::WorldFrame(first).toWorld(second).norm();
  }

 private slots:
  void aGoProTrackGivesItsSamplesAndFixes() {
    for (int trial = 0; trial < 20; ++trial) {
      const Streams written = somewhere();
      const Streams read =
          parseGpmf(std::vector<GpmfPayload>{{10, 2, test::toGpmf(written)}, {12, 1, "DEVC\1\4\1\1"}}, "clip");
      QCOMPARE(read.imu.size(), written.imu.size());
      QCOMPARE_LT(std::abs(read.imu[7].t - 10.7) + (read.imu[7].rate - written.imu[7].rate).norm(), 1e-3);
      QCOMPARE_LT(apart(read.fixes.at(3).position, written.fixes[3].position), 0.02);
      QCOMPARE(read.utc_at_zero.value(), test::kSampleDay);
      VERIFY_CODE(read.findings.warnings, "records-damaged", "1 record");
    }
  }

  void djisMarksAndNotesGiveWhatWasWritten() {
    for (int trial = 0; trial < 20; ++trial) {
      const Streams written = somewhere();
      Findings findings;
      const std::vector<DjiMark> marks = parseDjiMarks(test::toDjiMarks(written.fixes) + "6\t864", "marks", findings);
      QCOMPARE(marks.size(), written.fixes.size());
      QCOMPARE_LT(apart(marks[2].place, written.fixes[2].position), 0.002);
      QCOMPARE_LT(std::abs(marks[2].utc - test::kSampleDay - written.fixes[2].t), 1e-5);
      VERIFY_CODE(findings.warnings, "records-damaged", "line");
      const auto yaw_deg = static_cast<float>(between(-180, 180));
      QCOMPARE(parseDjiMakerNote(test::toDjiMakerNote(-90, yaw_deg)).at("GimbalYawDegree"), double{yaw_deg});
    }
  }

  void stampsAndCellsOfAnySizeAreRead() {
    for (std::size_t size = 20; size < 90; ++size) {
      const std::string klv = test::toKlv(std::span<const nav::GnssFix>(somewhere().fixes).first(1));
      QCOMPARE(klvInCells(test::toCells(klv, size)), klv);
      const double utc = between(1e9, 2e9);
      QCOMPARE_LT(std::abs(frameStampIn(std::string(size, '\1') + test::toFrameStamp(utc)).value() - utc), 2e-6);
    }
  }

  void aRadiometricJpegGivesItsValues() {
    for (int trial = 0; trial < 6; ++trial) {
      cv::Mat1w values(static_cast<int>(between(20, 300)), static_cast<int>(between(20, 300)));
      cv::RNG(trial).fill(values, cv::RNG::UNIFORM, 0, 65536);
      const std::string palette = mosaic::encodeImage(cv::Mat3b(values.size(), {9, 9, 200}), ".jpg");
      const mosaic::Image image = mosaic::decodeImage(test::withRadiometricValues(palette, values, trial % 2 == 0),
                                                      mosaic::Colour::kValues, 1000);
      QCOMPARE(cv::norm(image.pixels, values), 0.0);
    }
  }

  void klvGivesTheGroundInEachOfItsForms() {
    using test::klvItem;
    const std::string place = klvItem(13, 4, 46.0 / 90, true) + klvItem(14, 4, 8.0 / 180, true) + "\x68\x03" +
                              test::bigEndian(128 * (21000 + 900), 3);
    const std::string angles = klvItem(5, 2, 0, false) + klvItem(18, 4, 0, false) + klvItem(19, 4, -30.0 / 180, true);
    const nav::Geodetic centre = nav::WorldFrame({46, 8, 21000}).toGeodetic({1000 * std::sqrt(3.0), 0, 1000});
    const std::string aimed = klvItem(23, 4, centre.lat_deg / 90, true) + klvItem(24, 4, centre.lon_deg / 180, true);
    const std::string slant = klvItem(21, 4, 2000 / 5e6, false);
    for (const std::string& form :
         {angles + slant, aimed + slant, angles + aimed, angles + klvItem(57, 4, 1732.05 / 5e6, false)}) {
      const Streams read = parseKlv(test::klvPacket(1, place + form), "klv");
      QCOMPARE(read.fixes.at(0).position.height_m, 21000.0);
      QCOMPARE_LT(std::abs(read.aims.at(0).height_above_target_m.value() - 1000), 15.0);
      QCOMPARE_LT(std::abs((read.aims[0].ned_from_camera.value() * Vector3d::UnitZ()).z() - 0.5), 0.01);
    }
  }

  void aLogLongerThanItsWindowIsReadWhole() {
    Streams written;
    for (int i = 0; i < 130'000; ++i) written.imu.push_back({10 + 0.004 * i, {0, 0, 1e-6 * i}, {0, 0, -9.8}});
    for (const bool is_ulog : {true, false}) {
      std::istringstream stream((is_ulog ? test::toUlog : test::toDataFlash)(written));
      QCOMPARE_GT(stream.str().size(), 16 * ByteWindow::kReach);
      const Streams read = (is_ulog ? parseUlog : parseDataFlash)({stream, stream.str().size()}, "log");
      QCOMPARE(test::joined(read.findings.warnings), "");
      QCOMPARE(read.imu.size(), written.imu.size());
    }
  }

  void everyStretchOfALogIsOffered() {
    const test::Scratch scratch;
    Streams written = sample_;
    written.append({.imu = {sample_.imu.begin(), sample_.imu.begin() + 15}, .fixes = sample_.fixes}, 100);
    writeFile(scratch / "log.ulg", test::toUlog(written));
    VERIFY_CODE(importFlight(scratch / "log.ulg").findings.warnings, "imu-breaks-off", "2 from 110.0");
    VERIFY_CONTAINS(test::triptych({"info", scratch / "log.ulg", "--stretch", "2"}).out, "15 samples");
    VERIFY_CODE(test::triptych({"info", scratch / "log.ulg", "--stretch", "3"}).findings, "out-of-range");
  }

  void aSqliteBagIsReadThoughItsMessagesAreCompressed() {
    for (const char* compression : {"", "zstd"}) {
      const test::Scratch scratch;
      test::writeSqliteBag(test::rosMessagesOf(sample_, test::sampleRig(), true), compression, scratch / "bag_0.db3");
      const Flight flight = importFlight(scratch.path());
      QCOMPARE(flight.imu_samples.size(), sample_.imu.size());
      QCOMPARE_LT(apart(flight.fixes.at(1).position, sample_.fixes[1].position), 1e-6);
    }
  }

  void aTableWhoseLastLineIsCutGivesTheRest() {
    const test::Scratch scratch;
    const fs::path flight = test::copyOfSmallFlight(scratch / "flight");
    const std::size_t whole = importFlight(flight).imu_samples.size();
    fs::resize_file(flight / "imu.csv", fs::file_size(flight / "imu.csv") - 25);
    const Flight cut = importFlight(flight);
    QCOMPARE(cut.imu_samples.size(), whole - 1);
    VERIFY_CODE(cut.findings.warnings, "cut-short", "imu.csv");
  }
};

TRIPTYCH_TEST(CameraFormatsTest)

}  // namespace triptych::app

#include "camera_formats_test.moc"
