#include "app/import/flight_yaml.h"

#include <fmt/format.h>
#include <yaml-cpp/emitter.h>

#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

constexpr int kFlightFormat = 1;
constexpr Bounds kSigmaBounds{0, 1e6};

struct ImuKey {
  const char* name;
  double nav::ImuModel::*member;
  double unit;
  bool required;
};

constexpr std::array kImuKeys{
    ImuKey{"gyro_bias_deg_h", &nav::ImuModel::gyro_bias, nav::kDegreePerHour, true},
    ImuKey{"accel_bias_mg", &nav::ImuModel::accel_bias, nav::kMilliG, true},
    ImuKey{"gyro_noise_deg_sqrt_h", &nav::ImuModel::gyro_noise, nav::kDegreePerRootHour, true},
    ImuKey{"accel_noise_ug_sqrt_hz", &nav::ImuModel::accel_noise, nav::kMicroG, true},
    ImuKey{"gyro_walk_deg_h_sqrt_s", &nav::ImuModel::gyro_walk, nav::kDegreePerHour, false},
    ImuKey{"accel_walk_mg_sqrt_s", &nav::ImuModel::accel_walk, nav::kMilliG, false}};

std::string quoted(const std::string& text) {
  YAML::Emitter emitter;
  emitter.SetStringFormat(YAML::DoubleQuoted);
  return emitter.Write(text).c_str();
}

std::string list(const Vector3d& values) {
  return fmt::format("[{:.9g}, {:.9g}, {:.9g}]", values.x(), values.y(), values.z());
}

std::string toYaml(const nav::InitialState& initial) {
  return fmt::format(
      "initial:\n  t: {}\n  lat_deg: {:.9f}\n  lon_deg: {:.9f}\n  height_m: {:.4f}\n  velocity_ned_m_s: {}\n"
      "  attitude_rpy_deg: {}\n  sigma_position_m: {:g}\n  sigma_velocity_m_s: {:g}\n  sigma_attitude_deg: {:g}\n",
      initial.t, initial.position.lat_deg, initial.position.lon_deg, initial.position.height_m,
      list(initial.velocity_ned), list(initial.attitude_rpy * degrees(1)), initial.sigma_position,
      initial.sigma_velocity, degrees(initial.sigma_attitude));
}

}  // namespace

void checkFormat(const YamlMap& file) {
  if (const int format = file.wholeNumber("format", {1, 1e6}); format > kFlightFormat) {
    throw InputError("newer-format", file.placeOf("format"),
                     phrase("format {} is newer than this Triptych reads", format), "Upgrade Triptych");
  }
}

void checkCalibration(const nav::Camera& camera, const std::string& place) {
  if (camera.width < 1 || camera.height < 1 || !(camera.fx >= 1) || !(camera.fy >= 1))
    throw InputError("invalid-calibration", place, "the image size and the focal lengths must be positive",
                     "Give them in pixels");
  if (!camera.isInvertible()) {
    throw InputError("distortion-folds", place, "the distortion folds over inside the image",
                     "Give the focal lengths in pixels, and the coefficients in OpenCV's order: k1, k2, p1, p2, k3");
  }
}

CameraSection readCameraSection(const YamlMap& section) {
  constexpr Bounds kSide{1, 32000};
  constexpr Bounds kFocal{20, 1e8};
  constexpr Bounds kCentre{-1e5, 1e5};
  CameraSection result{{section.wholeNumber("width", kSide), section.wholeNumber("height", kSide)}};
  nav::Camera& camera = result.camera;
  if (section.has("fov_deg")) {
    if (section.has("fx"))
      throw InputError("focal-given-twice", section.placeOf("fov_deg"), "both fov_deg and fx are given", "Keep one");
    camera = nav::Camera::ideal(camera.width, camera.height,
                                camera.width / 2.0 / std::tan(radians(section.number("fov_deg", {0.01, 150})) / 2));
  } else {
    camera = {camera.width,
              camera.height,
              section.number("fx", kFocal),
              section.number("fy", kFocal),
              section.number("cx", kCentre),
              section.number("cy", kCentre)};
  }
  if (section.has("distortion"))
    std::ranges::copy(section.numbers("distortion", 4, 5), result.camera.distortion.begin());
  checkCalibration(result.camera, section.placeOf("distortion"));
  if (section.has("lever_arm_m")) result.lever_arm = section.vector("lever_arm_m");
  if (section.has("mount_rpy_deg")) result.mount = nav::rotationFromRpy(section.vector("mount_rpy_deg") * radians(1));
  result.gimbal_sigma = radians(section.numberOr("gimbal_sigma_deg", 0, {0, 45}));
  result.time_offset_s = section.numberOr("time_offset_s", 0);
  result.readout_s = section.numberOr("readout_s", 0, {-1, 1});
  return result;
}

nav::ImuModel readImuSection(const YamlMap& section) {
  nav::ImuModel imu;
  for (const ImuKey& key : kImuKeys) {
    if (key.required || section.has(key.name)) imu.*key.member = section.number(key.name, kSigmaBounds) * key.unit;
  }
  return imu;
}

nav::Geodetic readPosition(const YamlMap& section) {
  return {section.number("lat_deg", {-90, 90}), section.number("lon_deg", {-180, 360}),
          section.number("height_m", kHeightBounds)};
}

nav::InitialState readInitialSigmas(const YamlMap& section) {
  return {.sigma_position = section.number("sigma_position_m", kSigmaBounds),
          .sigma_velocity = section.number("sigma_velocity_m_s", kSigmaBounds),
          .sigma_attitude = radians(section.number("sigma_attitude_deg", {0, 180}))};
}

nav::InitialState readInitialSection(const YamlMap& section) {
  nav::InitialState initial = readInitialSigmas(section);
  initial.t = section.number("t");
  initial.position = readPosition(section);
  initial.velocity_ned = section.vector("velocity_ned_m_s");
  initial.attitude_rpy = section.vector("attitude_rpy_deg") * radians(1);
  return initial;
}

std::string toYaml(const CameraSection& section) {
  const nav::Camera& camera = section.camera;
  return fmt::format(
      "camera:\n  width: {}\n  height: {}\n  fx: {}\n  fy: {}\n  cx: {}\n  cy: {}\n  distortion: [{}]\n"
      "  lever_arm_m: {}\n  mount_rpy_deg: {}\n  gimbal_sigma_deg: {:g}\n  time_offset_s: {}\n",
      camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy, fmt::join(camera.distortion, ", "),
      list(section.lever_arm), list(nav::rpyFromRotation(section.mount) * degrees(1)), degrees(section.gimbal_sigma),
      section.time_offset_s);
}

std::string toFlightYaml(const Flight& flight, const CameraSection& camera) {
  std::string text = fmt::format("format: {}\nname: {}\n{}imu:\n", kFlightFormat, quoted(flight.name), toYaml(camera));
  for (const ImuKey& key : kImuKeys) text += fmt::format("  {}: {:.9g}\n", key.name, flight.imu.*key.member / key.unit);
  if (flight.initial) text += toYaml(*flight.initial);
  if (flight.terrain) {
    text += "terrain:\n  file: " + quoted(flight.terrain->file.filename()) + "\n";
    if (flight.terrain->datum) text += "  heights: " + terrain::nameOf(*flight.terrain->datum) + "\n";
  }
  if (flight.ground_height_m) text += fmt::format("ground_height_m: {}\n", *flight.ground_height_m);
  return text;
}

nav::Pose rigidTransformOf(const std::vector<double>& values, const std::string& place) {
  using RowByRow = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;
  const RowByRow matrix = values.size() == 16 ? RowByRow(values.data()) : RowByRow::Zero();
  const Matrix3d rotation = matrix.topLeftCorner<3, 3>();
  if (!rotation.isUnitary(1e-3) || rotation.determinant() < 0)
    throw InputError("not-rigid", place, "this is not a rigid transform", "Give its 16 numbers row by row");
  return {Quaterniond(rotation).normalized(), matrix.topRightCorner<3, 1>()};
}

}  // namespace triptych::app
