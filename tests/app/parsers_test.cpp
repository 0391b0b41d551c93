#include "app/formats/parsers.h"

#include <random>
#include <sstream>

#include "app/formats/clocks.h"
#include "app/formats/ros_messages.h"
#include "nav/geometry/rotation.h"
#include "tests/fuzz/log_writers.h"
#include "tests/fuzz/targets.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;
using test::klvItem;
using test::klvPacket;

class ParsersTest : public QObject {
  Q_OBJECT

  const Streams sample_ = test::sampleStreams();

  void compareFixes(const Streams& read, double zero_t, double tolerance_m) const {
    QCOMPARE(read.fixes.size(), sample_.fixes.size());
    for (std::size_t i = 0; i < read.fixes.size(); ++i) {
      QCOMPARE_LT(std::abs(read.fixes[i].t - zero_t - sample_.fixes[i].t), 1e-3);
      QCOMPARE_LT(nav::WorldFrame(sample_.fixes[i].position).toWorld(read.fixes[i].position).norm(), tolerance_m);
    }
  }

  static BagContents contentsOf(const std::string& bytes, Findings& findings) {
    std::istringstream stream(bytes);
    BagContents contents;
    (bytes[0] == '#' ? readRosBag : readMcap)(
        stream, "bag", [&](const BagMessage& message) { contents.take(message); }, findings);
    return contents;
  }

  static std::size_t recordsIn(const test::FuzzTarget& target, std::string_view bytes) {
    try {
      return target.parse(bytes);
    } catch (const InputError&) {
      return 0;
    }
  }

 private slots:
  void autopilotLogsGiveEveryStream() {
    for (const Streams& read :
         {parseUlog(test::toUlog(sample_), "log"), parseDataFlash(test::toDataFlash(sample_), "log")}) {
      QCOMPARE(joined(read.findings.warnings), "");
      compareFixes(read, 0, 0.02);
      QCOMPARE(read.imu.size(), 20U);
      QCOMPARE_LT((read.imu[7].rate - sample_.imu[7].rate).norm() + (read.imu[7].force - sample_.imu[7].force).norm(),
                  1e-5);
      QCOMPARE_LT(read.attitudes.at(7).rotation.angularDistance(sample_.attitudes[7].rotation), 1e-5);
      QCOMPARE_LT(read.gimbal.at(1).rotation.angularDistance(sample_.gimbal[1].rotation), 1e-5);
      QCOMPARE_LT((*read.fixes[0].velocity_ned - Vector3d(3, 4, -1)).norm(), 1e-5);
      QCOMPARE(read.fixes[0].sigma_h_m, 1.25);
      QCOMPARE(read.triggers, sample_.triggers);
      QCOMPARE_LT(std::abs(read.pressure_altitudes.at(1).height_m - 584), 0.01);
      QCOMPARE_LT(std::abs(*read.utc_at_zero - test::kSampleDay), 1e-3);
    }
  }

  void receiversLogsAreInUtc() {
    compareFixes(parseNmea(test::toNmea(sample_.fixes), "log"), test::kSampleDay, 0.01);
    compareFixes(parseRtklib(test::toRtklib(sample_.fixes), "log"), test::kSampleDay, 0.01);
    compareFixes(parseKlv(test::toKlv(sample_.fixes), "log"), test::kSampleDay, 0.2);
    QCOMPARE(*parseDateTime("2024-03-18T02:30:00+02:30"), test::kSampleDay);
    QCOMPARE(leapSecondsAt(*parseDateTime("2016-12-31 23:59:59")), 17.0);
    QVERIFY(!parseDateTime("2024-02-30 00:00:00"));
    const Streams centred = parseRtklib("% UTC x-ecef(m) y-ecef(m)\n2306 86400.0 0 6378237 0 1 9 0.1 0.1 0.1\n", "log");
    QCOMPARE_LT(nav::WorldFrame({0, 90, 100}).toWorld(centred.fixes.at(0).position).norm(), 1e-3);
    QCOMPARE(centred.fixes[0].t, test::kSampleDay);
    const Streams midnight =
        parseNmea("$GPGGA,235959,4600,N,00800,E,1,9,1,5,M,,M,,\n$GPGGA,000001,4600,N,00800,E,1,9,1,5,M,,M,,\n", "log");
    QCOMPARE(midnight.fixes.at(1).t - midnight.fixes[0].t, 2.0);
  }

  void bagsAreReadInEveryCompression() {
    for (const std::string method : {"none", "bz2", "lz4", "zstd"}) {
      for (const bool is_mcap : {false, true}) {
        const auto messages = test::rosMessagesOf(sample_, test::sampleRig(), is_mcap);
        Findings findings;
        const BagContents contents =
            contentsOf(is_mcap ? test::toMcap(messages, method) : test::toRosBag(messages, method), findings);
        QCOMPARE(joined(findings.warnings), "");
        compareFixes(contents.topics.at("/fix").streams, 0, 1e-6);
        QCOMPARE(contents.topics.at("/imu").streams.imu.at(3).force.z(), 9.8);
        QVERIFY(contents.topics.at("/camera/camera_info").camera == test::sampleRig().camera);
        QCOMPARE_LT((contents.firstFromSecond("imu", "camera")->position - Vector3d(0.4, 0, -0.2)).norm(), 1e-9);
      }
    }
  }

  void aLengthPastTheLimitIsRefused() {
    Findings findings;
    VERIFY_CODE(test::errorOf([&] { contentsOf("#ROSBAG V2.0\n" + test::packed(0xFFFFFFF0U), findings); }),
                "past-limit", "bag, byte 13");
    VERIFY_CODE(test::errorOf([&] { contentsOf("\x89MCAP0\r\n\x06" + test::packed(1ULL << 60U), findings); }),
                "past-limit");
    VERIFY_CODE(
        test::errorOf([&] { contentsOf("\x89MCAP0\r\n\x06" + test::packed(24UL, 0UL, 0UL, 1UL << 40U), findings); }),
        "past-limit");
  }

  void aLogCutShortGivesAllThatItHeld() {
    for (const test::FuzzTarget& target : std::span(test::fuzzTargets()).first(8)) {
      const std::string whole = target.sample();
      std::set<std::size_t> counts{0};
      for (std::size_t size = 0; size <= whole.size(); size += 7) {
        const std::size_t count = recordsIn(target, whole.substr(0, size));
        QVERIFY2(count >= *counts.rbegin(), target.name.data());
        counts.insert(count);
      }
      counts.insert(recordsIn(target, whole));
      QCOMPARE(counts.size(), target.parse(whole) + 1);
    }
  }

  void changedBytesNeverGiveAnUnsoundRecord() {
    std::mt19937 random(1);
    for (const test::FuzzTarget& target : test::fuzzTargets()) {
      const std::string whole = target.sample();
      QCOMPARE_GT(target.parse(whole), 1U);
      for (int trial = 0; trial < 300; ++trial) {
        std::string bytes = whole;
        for (int change = 0; change <= trial % 4; ++change)
          bytes.replace(random() % bytes.size(), random() % 3, random() % 3, static_cast<char>(random()));
        QCOMPARE_LE(recordsIn(target, bytes), target.parse(whole) + 4);
      }
    }
  }

  void aBadRecordCostsOnlyItself() {
    const std::string seventh = test::packed(static_cast<float>(sample_.imu[7].rate.x()));
    for (const bool is_ulog : {true, false}) {
      for (const int lost : {0, 5}) {
        std::string bytes = is_ulog ? test::toUlog(sample_) : test::toDataFlash(sample_);
        bytes.replace(bytes.find(seventh) - (is_ulog ? 13 : 12), 3 + lost, "\xFF\xFF\xFF");
        const Streams read = (is_ulog ? parseUlog : parseDataFlash)(bytes, "log");
        QCOMPARE(read.imu.size(), 19U);
        QCOMPARE(read.attitudes.size(), 20U);
        VERIFY_CODE(read.findings.warnings, "records-damaged", "1 record");
      }
    }
    Streams wild = sample_;
    wild.imu[4].t = 5e5;
    wild.imu[9].force.x() = NAN;
    tidy(wild, "log");
    QCOMPARE(wild.imu.size(), 18U);
  }

  void klvChecksumsAreTestedUnlessIgnored() {
    std::string bytes = test::toKlv(sample_.fixes);
    const std::size_t size = bytes.size() / 5;
    bytes[2 * size - 1] ^= 1;
    const Streams read = parseKlv(bytes, "klv");
    QCOMPARE(read.fixes.size(), 4U);
    VERIFY_CODE(read.findings.warnings, "records-damaged", "1 record");
    for (const int packet : {1, 3, 4, 5}) bytes[packet * size - 1] ^= 1;
    VERIFY_CODE(test::errorOf([&] { parseKlv(bytes, "klv"); }), "checksums-wrong");
    QCOMPARE(parseKlv(bytes, "klv", {.checks_sums = false}).fixes.size(), 5U);
  }

  void klvValuesAreCarriedOnUntilTheyLapse() {
    const std::string place = test::klvPosition({46, 8, 1000});
    const std::string aim = klvItem(5, 2, 0.25, false) + klvItem(18, 4, 0, false) + klvItem(19, 4, -0.25, true);
    const Streams read =
        parseKlv(klvPacket(1, place + aim + "\x81\x7F\x03xyz") + klvPacket(2, klvItem(13, 4, 46.001 / 90, true)) +
                     klvPacket(3, std::string("\x13\x04\x80\0\0\0", 6)) + klvPacket(4, aim) + klvPacket(100, place),
                 "klv");
    QCOMPARE(read.fixes.size(), 5U);
    QCOMPARE_LT(std::abs(read.fixes[1].position.lat_deg - 46.001) + std::abs(read.fixes[1].position.lon_deg - 8), 1e-6);
    QCOMPARE_LT((*read.aims[1].ned_from_camera * Vector3d::UnitZ() - Vector3d(0, 1, 1).normalized()).norm(), 1e-3);
    QVERIFY(!read.aims[2].ned_from_camera);  // Out of range.
    QVERIFY(read.aims[3].ned_from_camera);
    QVERIFY(!read.aims[4].ned_from_camera);
  }

  void subtitlesAreReadInEachDialect() {
    for (const std::string cue :
         {"[latitude: 36.5] [longitude: -6.25] [rel_alt: 1.0 abs_alt: 80.0]",
          "[latitude : 36.5] [longtitude : -6.25] [altitude: 80]",
          "HOME(1,2) 2017.08.05\nGPS(-6.25,36.5,16) BAROMETER:80", "GPS(36.5,-6.25,0.0M) BAROMETER:80.0M",
          "F/5.6, GPS (-6.25, 36.5, 15), HOME (1, 2, 3m), H 80.0m, H.S 2m/s, G.PRY (-90°, 0°, 10°)"}) {
      const Streams read =
          parseSubtitles("1\n00:00:01,500 --> 00:00:02,000\n" + cue +
                             "\n\n2\n00:0x --> \nGPS(N/A,N/A,3)\n\n3\n00:01:00,000 --> 00:01:01,000\n" + cue,
                         "srt");
      QCOMPARE(read.fixes.size(), 2U);
      QCOMPARE(read.fixes[0].t, 1.5);
      QCOMPARE(nav::WorldFrame({36.5, -6.25, 80}).toWorld(read.fixes[1].position).norm(), 0.0);
      VERIFY_CODE(read.findings.warnings, "records-damaged", "1 record");
    }
  }
};

TRIPTYCH_TEST(ParsersTest)

}  // namespace triptych::app

#include "parsers_test.moc"
