#include "app/import/calibration/flight_yaml.h"

#include <fmt/format.h>
#include <yaml-cpp/emitter.h>

#include "app/formats/lens_names.h"
#include "app/formats/words.h"
#include "nav/geometry/rotation.h"
#include "nav/job/findings.h"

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
    ImuKey{"accel_walk_mg_sqrt_s", &nav::ImuModel::accel_walk, nav::kMilliG, false},
    ImuKey{"scale_error_ppm", &nav::ImuModel::scale_error, 1e-6, false}};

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

nav::Camera readLens(const YamlMap& section, bool may_be_unknown) {
  constexpr Bounds kSide{1, 32000};
  constexpr Bounds kFocal{20, 1e8};
  constexpr Bounds kCentre{-1e5, 1e5};
  const int width = section.wholeNumber("width", kSide);
  const int height = section.wholeNumber("height", kSide);
  nav::Camera camera = nav::Camera::ideal(width, height, kDefaultFocalShare * std::max(width, height));
  if (section.has("model")) camera.model = lensModelNamed(section.text("model"), section.placeOf("model"));
  if (section.has("fov_deg")) {
    if (section.has("fx"))
      throw InputError("focal-given-twice", section.placeOf("fov_deg"), "both fov_deg and fx are given", "Keep one");
    const double half_view = radians(section.number("fov_deg", {0.01, camera.isFisheye() ? 220.0 : 150.0})) / 2;
    camera.fx = camera.fy = width / 2.0 / (camera.isFisheye() ? half_view : std::tan(half_view));
  } else if (!may_be_unknown || std::ranges::any_of(std::array{"fx", "fy", "cx", "cy"},
                                                    [&](const char* key) { return section.has(key); })) {
    camera = {width,
              height,
              section.number("fx", kFocal),
              section.number("fy", kFocal),
              section.number("cx", kCentre),
              section.number("cy", kCentre),
              {},
              camera.model};
  }
  if (section.has("distortion")) std::ranges::copy(section.numbers("distortion", 4, 5), camera.distortion.begin());
  checkCalibration(camera, section.placeOf("distortion"));
  return camera;
}

CameraSection readSection(const YamlMap& section, bool may_be_unknown) {
  constexpr double kStatedViewSigmaShare = 0.2;  // Makers' figures are often of the diagonal, or of another mode.
  CameraSection result{readLens(section, may_be_unknown)};
  if (may_be_unknown && !section.has("fx"))
    result.focal_sigma_share = section.has("fov_deg") ? kStatedViewSigmaShare : nav::kUnknownFocalSigma;
  if (section.has("lever_arm_m")) result.lever_arm = section.vector("lever_arm_m");
  if (section.has("mount_rpy_deg")) result.mount = nav::rotationFromRpy(section.vector("mount_rpy_deg") * radians(1));
  result.gimbal_sigma = radians(section.numberOr("gimbal_sigma_deg", 0, {0, 45}));
  result.time_offset_s = section.numberOr("time_offset_s", 0);
  result.readout_s = section.numberOr("readout_s", 0, {-1, 1});
  return result;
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
  if (camera.isFisheye() && camera.distortion[4] != 0)
    throw InputError("lens-not-supported", place, "a fisheye has four coefficients of distortion, and this has more",
                     "Give k1, k2, k3 and k4 alone");
  if (!camera.isInvertible()) {
    throw InputError("distortion-folds", place, "the distortion folds over inside the image",
                     "Give the focal lengths in pixels, and the coefficients in OpenCV's order: k1, k2, p1, p2, k3, or "
                     "a fisheye's k1 to k4");
  }
}

nav::LensModel::Kind lensModelNamed(const std::string& name, const std::string& place) {
  if (const auto model = findLensModel(lowerCase(name))) return *model;
  throw InputError("lens-not-supported", place, phrase("a lens of the model {} is not supported", name),
                   "Calibrate with radtan or equidistant, or undistort the images");
}

CameraSection readCameraSection(const YamlMap& section) {
  return readSection(section, false);
}

std::vector<CameraSection> readRig(const YamlMap& flight) {
  constexpr std::size_t kMostCameras = 16;
  if (!flight.has("cameras")) return {readSection(flight.map("camera"), true)};
  if (flight.has("camera"))
    throw InputError("keys-conflict", flight.placeOf("cameras"), "both camera and cameras are given",
                     "List every camera under cameras");
  const std::vector<YamlMap> sections = flight.maps("cameras");
  if (sections.empty() || sections.size() > kMostCameras)
    throw InputError("out-of-range", flight.placeOf("cameras"),
                     phrase("a rig cannot be of {}", countOf(sections.size(), "camera")),
                     phrase("List 1 to {}", kMostCameras));
  std::vector<CameraSection> rig;
  for (const YamlMap& section : sections) {
    const std::string name = section.text("name");
    if (std::ranges::count(rig, name, &CameraSection::name) > 0)
      throw InputError("name-taken", section.placeOf("name"), phrase("the name \"{}\" is not free", name),
                       "Give each camera its own");
    rig.emplace_back(readSection(section, true)).name = name;
  }
  return rig;
}

nav::BarometerModel readBarometerSection(const YamlMap& section) {
  const nav::BarometerModel typical;
  return {section.numberOr("sigma_m", typical.sigma_m, {1e-3, 1e3}),
          section.numberOr("bias_walk_m_sqrt_s", typical.bias_walk, {1e-4, 1e2})};
}

nav::ImuModel readImuSection(const YamlMap& section, bool is_ideal) {
  constexpr double kScaleErrorPerBias = 100e-6 / nav::kDegreePerHour;
  constexpr double kMostScaleError = 0.002;
  constexpr double kGyroWalkPerBias = 0.03;  // For each root second.
  constexpr double kAccelWalkPerBias = 0.002;
  nav::ImuModel imu{.is_wander_assumed = !is_ideal};
  for (const ImuKey& key : kImuKeys) {
    if (key.required || section.has(key.name)) imu.*key.member = section.number(key.name, kSigmaBounds) * key.unit;
  }
  const auto assume = [&](double nav::ImuModel::*member, double usual) {
    const bool is_declared = section.has(std::ranges::find(kImuKeys, member, &ImuKey::member)->name);
    imu.is_wander_assumed &= !is_declared;
    if (!is_declared && !is_ideal) imu.*member = usual;
  };
  assume(&nav::ImuModel::scale_error, std::min(kScaleErrorPerBias * imu.gyro_bias, kMostScaleError));
  assume(&nav::ImuModel::gyro_walk, kGyroWalkPerBias * imu.gyro_bias);
  assume(&nav::ImuModel::accel_walk, kAccelWalkPerBias * imu.accel_bias);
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
             "camera:\n  width: {}\n  height: {}\n  fx: {}\n  fy: {}\n  cx: {}\n  cy: {}\n  distortion: [{}]\n{}"
             "  lever_arm_m: {}\n  mount_rpy_deg: {}\n  gimbal_sigma_deg: {:g}\n  time_offset_s: {}\n",
             camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy,
             fmt::join(std::span(camera.distortion).first(camera.isFisheye() ? 4 : 5), ", "),
             camera.isFisheye() ? "  model: equidistant\n" : "", list(section.lever_arm),
             list(nav::rpyFromRotation(section.mount) * degrees(1)), degrees(section.gimbal_sigma),
             section.time_offset_s) +
         (section.readout_s != 0 ? fmt::format("  readout_s: {}\n", section.readout_s) : "");
}

std::string toFlightYaml(const Flight& flight, const CameraSection& camera) {
  std::string text = fmt::format("format: {}\nname: {}\n{}imu:\n", kFlightFormat, quoted(flight.name), toYaml(camera));
  for (const ImuKey& key : kImuKeys) text += fmt::format("  {}: {:.9g}\n", key.name, flight.imu.*key.member / key.unit);
  if (!flight.fixes.empty() && !flight.fixes[0].lever_arm.isZero())
    text += "gnss:\n  lever_arm_m: " + list(flight.fixes[0].lever_arm) + "\n";
  if (!flight.pressure_altitudes.empty())
    text += fmt::format("barometer:\n  sigma_m: {}\n  bias_walk_m_sqrt_s: {}\n", flight.barometer.sigma_m,
                        flight.barometer.bias_walk);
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
