#include "app/files/table_writer.h"
#include "app/import/import.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;

class FlightFolderTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path folder_ = scratch_ / "flight";

  [[nodiscard]] std::vector<Finding> fault() const {
    return test::errorOf([&] { importFlight(folder_); });
  }

  void rewriteImu(const std::function<nav::ImuSample(const nav::ImuSample&)>& change) const {
    TableWriter table("t,gx,gy,gz,ax,ay,az");
    for (const nav::ImuSample& sample : importFlight(test::smallFlight()).imu_samples) {
      const nav::ImuSample changed = change(sample);
      table.number(changed.t, 4).numbers(changed.rate, 9).numbers(changed.force, 7).endRow();
    }
    table.save(folder_ / "imu.csv");
  }

 private slots:
  void init() {
    fs::remove_all(folder_);
    test::copyOfSmallFlight(folder_);
  }

  void readsEverythingInSi() {
    test::editFile(folder_ / "flight.yaml", "time_offset_s: 0", "time_offset_s: 0.25");
    const Flight flight = importFlight(folder_ / "flight.yaml");
    QCOMPARE(flight.frames.size(), 18U);
    QCOMPARE(flight.imu_samples.size(), 1501U);
    QCOMPARE(flight.fixes.size(), 31U);
    QCOMPARE(flight.frames[0].t, 0.355);
    QCOMPARE(flight.imu.accel_bias, 0.0980665);
    QCOMPARE(flight.initial->sigma_attitude, radians(0.1));
    QCOMPARE(joined(flight.findings.warnings), "");
  }

  void impossibleSettingsNameTheirLine_data() {
    QTest::addColumn<QString>("from");
    QTest::addColumn<QString>("to");
    QTest::addColumn<QString>("message");
    QTest::newRow("zero") << "fx: 360"
                          << "fx: 0"
                          << "line 7: camera.fx cannot be 0. Give a value";
    QTest::newRow("text") << "fy: 360"
                          << "fy: 36o"
                          << "line 8: camera.fy is \"36o\"";
    QTest::newRow("twice") << "fy: 360"
                           << "fx: 360"
                           << "line 8: camera.fx is given twice";
    QTest::newRow("syntax") << "  cx:"
                            << " cx:"
                            << "line 9: this is not valid YAML";
    QTest::newRow("fold") << "[-0.05"
                          << "[-5"
                          << "line 11: the distortion folds";
    QTest::newRow("negative") << "accel_bias_mg: 10"
                              << "accel_bias_mg: -1"
                              << "line 18: imu.accel_bias_mg cannot be -1";
    QTest::newRow("late") << "  t: 0"
                          << "  t: 99"
                          << "line 25: initial.t is 99, outside";
    QTest::newRow("newer") << "format: 1"
                           << "format: 2"
                           << "line 2: format 2 is newer";
    QTest::newRow("datum") << "ellipsoid"
                           << "sea"
                           << "line 36: ";
  }

  void impossibleSettingsNameTheirLine() {
    QFETCH(QString, from);
    QFETCH(QString, to);
    QFETCH(QString, message);
    test::editFile(folder_ / "flight.yaml", from.toStdString(), to.toStdString());
    VERIFY_CONTAINS(joined(fault()), "flight.yaml, " + message.toStdString());
  }

  void aMisspeltSettingIsNamed() {
    test::editFile(folder_ / "flight.yaml", "time_offset_s", "time_ofset_s");
    VERIFY_CODE(importFlight(folder_).findings.warnings, "unknown-key", "line 15", "camera.time_ofset_s");
  }

  void gimbalColumnsAreFoundOrMissed() {
    test::replaceLine(folder_ / "frames.csv", 2, "0.1,frames/00000.jpg,10,0");
    test::replaceLine(folder_ / "frames.csv", 1, "T,File,Pan (deg),Tilt Deg");
    QCOMPARE_LT(importFlight(folder_).frames[0].body_from_camera.angularDistance(nav::panTiltRotation(radians(10), 0)),
                1e-9);
    test::replaceLine(folder_ / "frames.csv", 1, "t,file,pan,tilt");
    VERIFY_CODE(importFlight(folder_).findings.warnings, "columns-ignored", "pan and tilt");
  }

  void aMissingImuLogIsNotPassedOver() {
    fs::remove(folder_ / "imu.csv");
    VERIFY_CODE(fault(), "no-such-file", "imu.csv");
  }

  void wrongUnitsAndAxesAreDiagnosed() {
    using nav::ImuSample;
    rewriteImu([](const ImuSample& s) { return ImuSample{s.t, s.rate * degrees(1), s.force}; });
    VERIFY_CODE(fault(), "rate-unit-wrong");
    rewriteImu([](const ImuSample& s) { return ImuSample{s.t, s.rate, s.force / 9.81}; });
    VERIFY_CODE(fault(), "force-unit-wrong", "in g");
    rewriteImu([](const ImuSample& s) { return ImuSample{s.t, s.rate / 50, s.force / 50}; });
    VERIFY_CODE(fault(), "force-unit-wrong", "increments");
    rewriteImu([](const ImuSample& s) { return ImuSample{s.t, s.rate, s.force.cwiseProduct(Vector3d(1, -1, -1))}; });
    VERIFY_CODE(fault(), "imu-axes-wrong");
  }

  void aBadStampCostsOnlyItsRow() {
    test::replaceLine(folder_ / "imu.csv", 100, "0.5,0,0,0,0,0,-9.8");
    test::replaceLine(folder_ / "imu.csv", 200, "900,0,0,0,0,0,-9.8");
    const Flight flight = importFlight(folder_);
    QCOMPARE(flight.imu_samples.size(), 1499U);
    VERIFY_CODE(flight.findings.warnings, "times-out-of-order", "100 and 200");
  }

  void aClockResetIsRefusedAndAGapNamed() {
    rewriteImu([](const nav::ImuSample& s) { return nav::ImuSample{s.t < 19.99 ? s.t : s.t - 20, s.rate, s.force}; });
    VERIFY_CODE(fault(), "time-stops-rising", "line 1002");
    rewriteImu([](const nav::ImuSample& s) { return nav::ImuSample{s.t < 19.99 ? s.t : s.t + 2, s.rate, s.force}; });
    VERIFY_CODE(importFlight(folder_).findings.warnings, "imu-gaps", "1002");
  }

  void framesOnAnotherClockGiveBothSpans() {
    test::editFile(folder_ / "flight.yaml", "time_offset_s: 0", "time_offset_s: 1000");
    VERIFY_CONTAINS(joined(fault()), "and the IMU's from 0.00 to 30.00 s");
  }
};

TRIPTYCH_TEST(FlightFolderTest)

}  // namespace triptych::app

#include "flight_folder_test.moc"
