#include <fmt/format.h>

#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/import/import.h"
#include "nav/geometry/rotation.h"
#include "tests/support/flights.h"
#include "tests/support/rewritten.h"

namespace triptych::app {

using test::joined;

class DeclaredTablesTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path folder_ = scratch_ / "flight";
  Flight clean_;

  void writeImu(const std::string& header, const std::function<std::string(const nav::ImuSample&)>& row) const {
    std::string text = header;
    for (const nav::ImuSample& sample : clean_.imu_samples) text += row(sample) + "\n";
    writeFile(folder_ / "imu.csv", text);
  }

  [[nodiscard]] Flight declared(const std::string& tables) const {
    writeFile(folder_ / "flight.yaml", readText(test::smallFlight() / "flight.yaml") + "tables:\n  " + tables + "\n");
    return importFlight(folder_);
  }

  void compareImu(const Flight& flight, double clock_s = 0) const {
    QCOMPARE(flight.imu_samples.size(), clean_.imu_samples.size());
    for (const std::size_t i : {1U, 700U, 1400U}) {
      const auto& [t, rate, force] = flight.imu_samples[i];
      QCOMPARE_LT(std::abs(t - clock_s - clean_.imu_samples[i].t) + (rate - clean_.imu_samples[i].rate).norm() +
                      (force - clean_.imu_samples[i].force).norm(),
                  1e-5);
    }
  }

 private slots:
  void init() {
    fs::remove_all(folder_);
    clean_ = importFlight(test::copyOfSmallFlight(folder_));
  }

  void unitsAndAxesGiveTheCleanResult() {
    const Vector3d flip(1, -1, -1);
    writeImu("Logger 7\n\nZeit [ms];A1;A2;A3;t;W1;W2;W3\n", [&](const nav::ImuSample& sample) {
      return fmt::format("{};{};7;{}", 1e3 * sample.t,
                         fmt::join(Vector3d(flip.cwiseProduct(sample.force) / nav::kStandardGravity), ";"),
                         fmt::join(Vector3d(flip.cwiseProduct(sample.rate) * degrees(1)), ";"));
    });
    const std::string columns = R"(columns: {t: "Zeit [ms]", ax: A1, ay: a2, az: 4, gx: W1, gy: W2, gz: W3})";
    const Flight flight = declared("imu: {" + columns + ", time_unit: ms, rate_unit: deg/s, force_unit: g, axes: flu}");
    compareImu(flight);
    QCOMPARE(joined(flight.findings.warnings), "");
    VERIFY_CONTAINS(test::inputErrorOf([&] { std::ignore = declared("imu: {" + columns + ", axes: fru}"); }),
                    "axes cannot be fru");
    VERIFY_CONTAINS(test::inputErrorOf([&] { std::ignore = declared("imu: {columns: {t: Time}}"); }),
                    "has no column Time. Give one of zeit_ms");
  }

  void incrementsWithNoHeaderOnATurnedMount() {
    const Quaterniond imu_from_body = nav::rotationFromRpy({kPi, 0, -kPi / 2}).conjugate();
    writeImu("", [&](const nav::ImuSample& sample) {
      return fmt::format("  {}   0 {} {} ", sample.t + 0.01,
                         fmt::join(Vector3d(imu_from_body * sample.rate * 0.02), " "),
                         fmt::join(Vector3d(imu_from_body * sample.force * 0.02), " "));
    });
    compareImu(
        declared("imu: {columns: [t, '-', gx, gy, gz, ax, ay, az], rate_unit: rad, force_unit: m/s, mount_rpy_deg: "
                 "[180, 0, -90]}"));
  }

  void aWeeksEndAndNanosecondsAreRepairedAndNamed() {
    for (const char* name : {"gnss.csv", "frames.csv"}) fs::remove(folder_ / name);
    test::editFile(folder_ / "flight.yaml", "initial:", "unused:");
    const auto row = [](double t, const nav::ImuSample& sample) {
      return fmt::format("{},{},{}", t, fmt::join(sample.rate, ","), fmt::join(sample.force, ","));
    };
    writeImu("t,gx,gy,gz,ax,ay,az\n", [&](const nav::ImuSample& sample) {
      return row(std::fmod(sample.t + kSecondsInWeek - 10, kSecondsInWeek), sample);
    });
    compareImu(importFlight(folder_), kSecondsInWeek - 10);
    VERIFY_CODE(importFlight(folder_).findings.warnings, "gps-week-changes", "imu.csv, line 502");
    writeImu("t,gx,gy,gz,ax,ay,az\n", [&](const nav::ImuSample& sample) { return row(1e9 * sample.t, sample); });
    compareImu(importFlight(folder_));
    VERIFY_CODE(importFlight(folder_).findings.warnings, "time-unit-guessed", "imu.csv, line 2");
  }

  void aReceiversTableMayBeInFeetAboveTheSeaOnGpsTime() {
    std::string text = "Date,Breite,Länge,Höhe\n";
    for (const auto& fix : clean_.fixes)
      text += fmt::format("2024-03-18 00:00:{:06.3f},{},{},{}\n", fix.t + 18, fix.position.lat_deg,
                          fix.position.lon_deg, (fix.position.height_m - terrain::geoidHeight(fix.position)) / 0.3048);
    writeFile(folder_ / "receiver.csv", text);
    writeFile(folder_ / "receiver.pos", test::toRtklib(clean_.fixes));
    for (const char* entry : {"file: receiver.csv, columns: [t, lat_deg, lon_deg, height_m], time_scale: gps, "
                              "height_unit: ft, heights: egm96",
                              "file: receiver.pos"}) {
      const Flight flight = declared(fmt::format("gnss: {{{}, time_offset_s: -{}}}", entry, test::kSampleDay));
      QCOMPARE(flight.fixes.at(5).t, clean_.fixes[5].t);
      QCOMPARE_LT(nav::WorldFrame(clean_.fixes[5].position).toWorld(flight.fixes[5].position).norm(), 1e-3);
    }
  }

  void looseTablesAreGuessedAloud() {
    writeImu("Timestamp (us),Accel X,Accel Y,Accel Z,Gyro X,Gyro Y,Gyro Z\n", [&](const nav::ImuSample& sample) {
      return fmt::format("{},{},{}", 1e6 * sample.t, fmt::join(Vector3d(sample.force / nav::kStandardGravity), ","),
                         fmt::join(Vector3d(sample.rate * degrees(1)), ","));
    });
    for (const char* name : {"flight.yaml", "frames.csv", "truth.csv", "frames", "ground.tif", "dtm.tif"})
      fs::remove_all(folder_ / name);
    const Flight flight = importFlight(folder_);
    compareImu(flight);
    QCOMPARE(flight.fixes.size(), clean_.fixes.size());
    VERIFY_CODE(flight.findings.assumptions, "columns-guessed", "force_unit g, rate_unit deg/s, time_unit us");
    writeFile(folder_ / "notes.csv", "a,b\n1,2\n");
    VERIFY_CODE(test::errorOf([&] { importFlight(folder_ / "notes.csv"); }), "columns-unknown");
  }

  void posesComeFromAGeoListOrATable() {
    const fs::path photos = test::makePhotoFolder(scratch_ / "photos");
    writeFile(photos / "geo.txt",
              "WGS84 UTM 34S\n00001.jpg 500000 6000000 350 90 0 0 0.05 0.1\n00002.jpg 500010 6000000\n00000.jpg 499990 "
              "6000000 350\n");
    const Flight flight = importFlight(photos);
    const auto frameNamed = [](const Flight& own, const char* name) {
      return std::ranges::find(own.frames, name, &Frame::name)->telemetry;
    };
    QCOMPARE(flight.frames.size(), 18U);
    const Telemetry listed = frameNamed(flight, "00001.jpg");
    QCOMPARE_LT(std::abs(listed.position->lon_deg - 21) + std::abs(listed.sigma_v_m - 0.1), 1e-9);
    QCOMPARE_LT((listed.ned_from_camera * -Vector3d::UnitY() - Vector3d::UnitY()).norm(), 1e-9);
    QCOMPARE_LT(std::abs(frameNamed(flight, "00002.jpg").position->height_m - 400), 4.0);

    writeFile(photos / "list.csv",
              "Bild;N;O;H;Kurs;Nick;Roll\n00001;-33,9;18,6;400;0;-45;0\n00002;-33,9;18,601;400;0;-45;0\n");
    writeFile(photos / "flight.yaml",
              "format: 1\ntables:\n  poses: {file: list.csv, columns: [filename, lat, lon, z, gimbal_yaw, "
              "gimbal_pitch, gimbal_roll]}\n");
    const Flight posed = importFlight(photos);
    QCOMPARE(posed.frames.size(), 2U);
    QCOMPARE_LT((posed.frames[1].telemetry.ned_from_camera * Vector3d::UnitZ() - Vector3d(1, 0, 1).normalized()).norm(),
                1e-9);
  }
};

TRIPTYCH_TEST(DeclaredTablesTest)

}  // namespace triptych::app

#include "declared_tables_test.moc"
