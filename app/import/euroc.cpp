#include "app/import/euroc.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/recordings/logged_imu.h"
#include "app/import/tables/imu_checks.h"

namespace triptych::app {
namespace {

constexpr double kNanosecond = 1e-9;
// EuRoC does not state the bias sigmas. These are typical turn-on biases of a MEMS IMU.
constexpr double kGyroBias = 0.05;  // rad/s
constexpr double kAccelBias = 0.1;  // m/s^2

fs::path sensorsOf(const fs::path& folder) {
  return fs::is_directory(folder / "mav0") ? folder / "mav0" : folder;
}

/// The table's column names that correspond to `standard`. Other data sets in this format may rename the columns, but
/// keep their order.
std::vector<std::string> columnsOf(const TableReader& table, std::vector<std::string> standard) {
  if (std::ranges::all_of(standard, [&](const std::string& name) { return table.has(name); })) return standard;
  if (table.columns().size() < standard.size() || parseNumber(table.columns().front()))
    throw table.error("column-missing", phrase("this is not a header of {} columns", standard.size()),
                      "Restore the file's first line");
  return table.columns();
}

nav::Pose readMounting(const YamlMap& sensor) {
  return rigidTransformOf(sensor.map("T_BS").numbers("data", 16, 16), sensor.placeOf("T_BS"));
}

nav::Camera readEurocCamera(const YamlMap& sensor) {
  if (sensor.text("camera_model") != "pinhole")
    throw InputError(
        "lens-not-supported", sensor.placeOf("camera_model"),
        phrase("a camera of the model {} is not supported", sensor.text("camera_model")),
        "Undistort the frames, or calibrate it as a pinhole with radial-tangential or equidistant distortion");
  const std::vector<double> size = sensor.numbers("resolution", 2, 2);
  const std::vector<double> k = sensor.numbers("intrinsics", 4, 4);
  const auto side = [](double pixels) { return static_cast<int>(std::clamp(pixels, 0.0, 1e6)); };
  nav::Camera camera{side(size[0]), side(size[1]), k[0], k[1], k[2], k[3]};
  camera.model = lensModelNamed(sensor.text("distortion_model"), sensor.placeOf("distortion_model"));
  std::ranges::copy(sensor.numbers("distortion_coefficients", 4, 5), camera.distortion.begin());
  checkCalibration(camera, sensor.placeOf("intrinsics"));
  return camera;
}

nav::ImuModel readImuModel(const YamlMap& sensor) {
  constexpr Bounds kBounds{0, 100};
  return {kGyroBias,
          kAccelBias,
          sensor.number("gyroscope_noise_density", kBounds),
          sensor.number("accelerometer_noise_density", kBounds),
          sensor.number("gyroscope_random_walk", kBounds),
          sensor.number("accelerometer_random_walk", kBounds)};
}

Log<nav::ImuSample> readImu(const fs::path& file, Findings& findings) {
  TableReader table(file, {});
  table.forgiveCut(findings);
  const std::vector<std::string> columns =
      columnsOf(table, {"timestamp_ns", "w_rs_s_x_rad_s^_1", "w_rs_s_y_rad_s^_1", "w_rs_s_z_rad_s^_1",
                        "a_rs_s_x_m_s^_2", "a_rs_s_y_m_s^_2", "a_rs_s_z_m_s^_2"});
  const auto value = [&](int column) { return table.number(columns[column], -1e5, 1e5); };
  Log<nav::ImuSample> log{file};
  while (table.next()) {
    log.add({table.number(columns[0]) * kNanosecond, {value(1), value(2), value(3)}, {value(4), value(5), value(6)}},
            table.line());
  }
  return log;
}

std::vector<Frame> readFrames(const fs::path& file, const Quaterniond& body_from_camera, Findings& findings) {
  TableReader table(file, {});
  table.forgiveCut(findings);
  const std::vector<std::string> columns = columnsOf(table, {"timestamp_ns", "filename"});
  Log<Frame> log{file};
  while (table.next()) {
    const std::string& name = table.text(columns[1]);
    log.add({table.number(columns[0]) * kNanosecond, file.parent_path() / "data" / name, name, 0, body_from_camera},
            table.line());
  }
  keepRisingTimes(log, findings);
  return std::move(log.records);
}

}  // namespace

bool isEuroc(const fs::path& folder) {
  return fs::is_directory(sensorsOf(folder) / "imu0") || fs::exists(sensorsOf(folder) / "cam0/sensor.yaml");
}

Flight readEuroc(const fs::path& folder) {
  const fs::path sensors = sensorsOf(folder);
  const YamlMap imu_yaml = YamlMap::load(sensors / "imu0/sensor.yaml");
  const YamlMap camera_yaml = YamlMap::load(sensors / "cam0/sensor.yaml");
  const nav::Pose imu_from_camera = readMounting(imu_yaml).inverse() * readMounting(camera_yaml);
  Flight flight;
  Log<nav::ImuSample> log = readImu(sensors / "imu0/data.csv", flight.findings);
  const Quaterniond body_from_imu = bodyFromImu(log.records, imu_from_camera.rotation, flight.findings);
  for (nav::ImuSample& sample : log.records)
    sample = {sample.t, body_from_imu * sample.rate, body_from_imu * sample.force};

  const nav::Camera camera = readEurocCamera(camera_yaml);
  flight.lenses = {{camera, camera}};
  flight.mounts[0].lever_arm = body_from_imu * imu_from_camera.position;
  flight.frames = readFrames(sensors / "cam0/data.csv", body_from_imu * imu_from_camera.rotation, flight.findings);
  flight.imu = readImuModel(imu_yaml);
  flight.imu_samples = checkedImu(std::move(log), flight.findings);
  checkCoverage(flight, sensors / "cam0/data.csv", {});
  flight.findings.assume(
      "imu-errors-assumed",
      phrase("The IMU's biases are not stated: {} rad/s and {} m/s^2, one sigma.", kGyroBias, kAccelBias));
  if (fs::exists(sensors / "cam1")) flight.findings.assume("one-camera-used", "Only cam0 is used.");
  return flight;
}

}  // namespace triptych::app
