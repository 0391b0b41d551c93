#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "tests/support/flights.h"

namespace triptych::app {

class EurocTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

 private slots:
  /// Four seconds at rest, with the IMU's x up and the camera along its z.
  void initTestCase() {
    const fs::path sensors = scratch_ / "set/mav0";
    fs::create_directories(sensors / "imu0");
    fs::create_directories(sensors / "cam0/data");
    writeFile(sensors / "imu0/sensor.yaml",
              "%YAML:1.0\nT_BS: {data: [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}\ngyroscope_noise_density: 2e-4\n"
              "gyroscope_random_walk: 2e-5\naccelerometer_noise_density: 2e-3\naccelerometer_random_walk: 3e-3\n");
    writeFile(sensors / "cam0/sensor.yaml",
              "%YAML:1.0\nT_BS: {data: [0,-1,0,0.1, 1,0,0,0, 0,0,1,0.3, 0,0,0,1]}\nresolution: [400, 300]\n"
              "camera_model: pinhole\nintrinsics: [300, 301, 200, 150]\ndistortion_model: radial-tangential\n"
              "distortion_coefficients: [-0.1, 0, 0, 0]\n");
    std::string imu = "#timestamp [ns],wx,wy,wz,ax,ay,az\n";
    for (long i = 0; i <= 400; ++i) imu += fmt::format("{},0.02,0,0,9.81,0,0\n", 1500000000'000000000 + i * 10'000000);
    writeFile(sensors / "imu0/data.csv", imu);
    writeFile(sensors / "cam0/data.csv",
              "#timestamp [ns],filename\n1500000000500000000,a.jpg\n1500000003000000000,b.jpg\n");
    for (const char* name : {"a.jpg", "b.jpg"})
      fs::copy(test::smallFlight() / "frames/00000.jpg", sensors / "cam0/data" / name);
  }

  void axesBecomeForwardRightDown() {
    const Flight flight = importFlight(scratch_ / "set");
    QCOMPARE_LT(std::abs(flight.frames[0].t - 1500000000.5), 1e-6);
    QCOMPARE_LT((flight.imu_samples[0].force - Vector3d(0, 0, -9.81)).norm(), 1e-9);
    QCOMPARE_LT((flight.mounts[0].lever_arm - Vector3d(0.3, 0, -0.1)).norm(), 1e-9);
    QCOMPARE_LT(flight.frames[0].body_from_camera.angularDistance(nav::lineOfSightRotation({0, 0, 0})), 1e-9);
  }

  void standardColumnsGoByName() {
    fs::copy(scratch_ / "set", scratch_ / "shuffled", fs::copy_options::recursive);
    writeFile(scratch_ / "shuffled/mav0/imu0/data.csv",
              "#timestamp [ns],a_RS_S_x [m s^-2],a_RS_S_y [m s^-2],a_RS_S_z [m s^-2],"
              "w_RS_S_x [rad s^-1],w_RS_S_y [rad s^-1],w_RS_S_z [rad s^-1]\n"
              "1500000000400000000,9.81,0,0,0.02,0,0\n1500000000600000000,9.81,0,0,0.02,0,0\n");
    QCOMPARE_LT((importFlight(scratch_ / "shuffled").imu_samples[0].rate - Vector3d(0, 0, -0.02)).norm(), 1e-9);
  }

  void aFlightAtRestStartsItselfAndStaysPut() {
    const test::Outcome outcome = test::triptych({"run", scratch_ / "set/mav0", "--out", scratch_ / "out"});
    QCOMPARE(outcome.status, 0);
    VERIFY_CODE(outcome.findings, "starts-at-rest");
    VERIFY_CODE(outcome.findings, "not-on-earth");
    const Solution solution = loadResults(scratch_ / "out").solution;
    QCOMPARE_LT(solution.world.toWorld(solution.filtered.back().position).norm(), 0.02);
    QCOMPARE_LT(std::abs(solution.filtered.back().gyro_bias.z() + 0.02), 1e-3);
  }

  void steadyFlightIsNotTakenForRest() {
    fs::copy(test::smallFlight() / "frames/00001.jpg", scratch_ / "set/mav0/cam0/data/b.jpg",
             fs::copy_options::overwrite_existing);
    const test::Outcome outcome = test::triptych({"run", scratch_ / "set", "--out", scratch_ / "moving"});
    QCOMPARE(outcome.status, 2);
    VERIFY_CODE(outcome.findings, "starts-in-motion");
  }
};

TRIPTYCH_TEST(EurocTest)

}  // namespace triptych::app

#include "euroc_test.moc"
