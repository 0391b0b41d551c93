#include "tests/support/flights.h"

#include <sstream>

#include <exiv2/exiv2.hpp>
#include <fmt/core.h>

#include "app/command/command_line.h"
#include "app/flight/trajectory_file.h"
#include "app/import/import.h"
#include "app/simulate/simulate.h"
#include "nav/geometry/rotation.h"

namespace triptych::test {

std::string smallScenario() {
  return R"(format: 1
name: small
sensor_faults: false
trajectory:
  lat_deg: -33.9
  lon_deg: 18.6
  height_m: 400
  speed_m_s: 20
  heading_deg: 40
  rocking_deg: 1
  legs: [{seconds: 10}, {seconds: 14, turn_deg: 90}, {seconds: 6}]
imu: {rate_hz: 50, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
camera: {rate_hz: 0.6, width: 400, height: 300, fx: 360, fy: 360, cx: 199.5, cy: 149.5, distortion: [-0.05, 0, 0, 0]}
ground: {height_m: 200, relief_m: 40, gsd_m: 0.6}
)";
}

std::string scanScenario() {
  return R"(format: 1
name: scan
sensor_faults: false
trajectory: {lat_deg: 32.8, lon_deg: 35, height_m: 2050, speed_m_s: 80, legs: [{seconds: 12}]}
imu: {rate_hz: 50, gyro_bias_deg_h: 1, accel_bias_mg: 1, gyro_noise_deg_sqrt_h: 0.01, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.5, sigma_attitude_deg: 0.02}
camera: {rate_hz: 5, width: 320, height: 192, fov_deg: 5, scan_limit_deg: 5, gimbal_sigma_deg: 0.005}
ground: {height_m: 50, relief_m: 20, gsd_m: 0.6}
)";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

fs::path simulated(const std::string& name, const std::string& scenario) {
  static const Scratch scratch;
  app::writeFile(scratch / "scenario.yaml", scenario);
  Progress progress;
  app::simulateFlight(app::loadScenario(scratch / "scenario.yaml"), 1, scratch / name, progress);
  return scratch / name;
}

namespace {

std::string formationScenario() {
  return R"(format: 1
name: formation
sensor_faults: false
trajectory: {lat_deg: -33.9, lon_deg: 18.6, height_m: 400, speed_m_s: 20, rocking_deg: 1, legs: [{seconds: 30}]}
imu: {rate_hz: 50, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
initial: {sigma_position_m: 25, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 0.6, width: 400, height: 300, fx: 360, fy: 360, cx: 199.5, cy: 149.5}
ground: {height_m: 200, relief_m: 40, gsd_m: 0.6}
vehicles:
  - name: leader
    gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
    initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
  - {name: follower, start_m: [-160, 50, -25], camera: {rate_hz: 0.5, width: 360, height: 320, fov_deg: 65}}
)";
}

std::string returningScenario() {
  std::string scenario = smallScenario();
  const std::size_t legs = scenario.find("legs:");
  scenario.replace(legs, scenario.find('\n', legs) - legs,
                   "legs: [{seconds: 34}, {seconds: 10, turn_deg: -90}, {seconds: 30, turn_deg: 270, climb_m: 60}, "
                   "{seconds: 22}]");
  return replaced(scenario, "rate_hz: 0.6", "rate_hz: 0.5");
}

std::map<std::string, std::string> fixtureScenarios() {
  return {{"small", smallScenario()},
          {"scan", scanScenario()},
          {"hilly", replaced(replaced(smallScenario(), "relief_m: 40", "relief_m: 120"), "sigma_position_m: 2,",
                             "sigma_position_m: 40,")},
          {"formation", formationScenario()},
          {"returning", returningScenario()}};
}

/// Each process has a copy of its own, so one that changes it cannot fail another.
const fs::path& fixture(const std::string& name) {
  static const Scratch scratch;
  static std::map<std::string, fs::path> folders;
  if (folders.contains(name)) return folders.at(name);
  const char* rendered = std::getenv("TRIPTYCH_TEST_FLIGHTS");
  if (rendered == nullptr) return folders[name] = simulated(name, fixtureScenarios().at(name));
  fs::copy(fs::path(rendered) / name, scratch / name, fs::copy_options::recursive);
  return folders[name] = scratch / name;
}

}  // namespace

void renderFixtures(const fs::path& folder) {
  fs::remove_all(folder);
  for (const auto& [name, scenario] : fixtureScenarios()) {
    Progress progress;
    app::simulateFlight(app::parseScenario(scenario, name), 1, folder / name, progress);
  }
}

const fs::path& scanFlight() {
  return fixture("scan");
}

const fs::path& smallFlight() {
  return fixture("small");
}

const fs::path& hillyFlight() {
  return fixture("hilly");
}

const fs::path& formationFlights() {
  return fixture("formation");
}

const fs::path& returningFlight() {
  return fixture("returning");
}

fs::path copyOfSmallFlight(const fs::path& folder) {
  fs::copy(smallFlight(), folder, fs::copy_options::recursive);
  return folder;
}

void editFile(const fs::path& file, const std::string& from, const std::string& to) {
  app::writeFile(file, replaced(app::readText(file), from, to));
}

void replaceLine(const fs::path& file, int line, const std::string& text) {
  std::istringstream lines(app::readText(file));
  std::string edited;
  for (std::string old; std::getline(lines, old);) edited += (--line == 0 ? text : old) + "\n";
  app::writeFile(file, edited);
}

void writeTags(const fs::path& photo, const Tags& tags) {
  for (const std::string maker : {"drone-dji", "drone", "drone-parrot", "drone-skydio", "Camera"})
    Exiv2::XmpProperties::registerNs("urn:test:" + maker + "/", maker);
  const auto image = Exiv2::ImageFactory::open(photo.string());
  image->readMetadata();
  for (const auto& [key, value] : tags) {
    if (key.starts_with("Xmp")) {
      image->xmpData()[key] = value;
      continue;
    }
    image->exifData()[key] = value;
    if (value.empty()) image->exifData().erase(image->exifData().findKey(Exiv2::ExifKey(key)));
  }
  image->writeMetadata();
}

fs::path makePhotoFolder(const fs::path& folder) {
  fs::create_directories(folder);
  const nav::Trajectory truth = app::importTruth(smallFlight());
  nav::Noise noise(5);
  const auto angle = [](double value) { return fmt::format("{:.0f}/10000000 0/1 0/1", std::abs(value) * 1e7); };
  for (const app::Frame& frame : app::importFlight(smallFlight()).frames) {
    const nav::TrajectoryPoint& point = truth[std::lround(frame.t * 10)];
    const nav::Geodetic place = nav::WorldFrame(point.position).toGeodetic(noise.normal3(1));
    const Quaterniond ned_from_camera = nav::rotationFromRpy(point.attitude) * frame.body_from_camera;
    const Vector3d gimbal =
        nav::rpyFromRotation(ned_from_camera * nav::lineOfSightRotation({0, 0, 0}).conjugate()) * degrees(1);
    const fs::path photo = folder / frame.file.filename();
    fs::copy(frame.file, photo);
    writeTags(photo, {{"Exif.Photo.DateTimeOriginal", fmt::format("2024:05:01 10:00:{:02}", static_cast<int>(frame.t))},
                      {"Exif.Photo.FocalLengthIn35mmFilm", "31"},
                      {"Exif.GPSInfo.GPSLatitude", angle(place.lat_deg)},
                      {"Exif.GPSInfo.GPSLatitudeRef", "S"},
                      {"Exif.GPSInfo.GPSLongitude", angle(place.lon_deg)},
                      {"Exif.GPSInfo.GPSLongitudeRef", "E"},
                      {"Exif.GPSInfo.GPSAltitude", fmt::format("{:.0f}/100", 100 * place.height_m)},
                      {"Xmp.drone-dji.RelativeAltitude", fmt::format("{:+.2f}", place.height_m - 200)},
                      {"Xmp.drone-dji.GimbalRollDegree", fmt::format("{:+.2f}", gimbal.x())},
                      {"Xmp.drone-dji.GimbalPitchDegree", fmt::format("{:+.2f}", gimbal.y())},
                      {"Xmp.drone-dji.GimbalYawDegree", fmt::format("{:+.2f}", gimbal.z())}});
  }
  return folder;
}

Outcome triptych(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream messages;
  std::vector<Finding> findings;
  const int status = app::runCommandLine(
      arguments, {out, messages, false, {}, [&](const Finding& finding) { findings.push_back(finding); }});
  return {status, out.str(), messages.str(), findings};
}

}  // namespace triptych::test
