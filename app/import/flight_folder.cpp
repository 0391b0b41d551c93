#include "app/import/flight_folder.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/import/flight_yaml.h"
#include "app/import/imu_checks.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

std::vector<nav::ImuSample> readImu(const fs::path& file, Findings& findings) {
  constexpr double kLargest = 1e5;  // Beyond any sensor in any unit; such a value would wreck the integration.
  TableReader table(file, {"t", "gx", "gy", "gz", "ax", "ay", "az"});
  const auto value = [&](const char* column) { return table.number(column, -kLargest, kLargest); };
  Log<nav::ImuSample> log{file};
  while (table.next()) {
    log.add({table.number("t"), {value("gx"), value("gy"), value("gz")}, {value("ax"), value("ay"), value("az")}},
            table.line());
  }
  return checkedImu(std::move(log), findings);
}

std::vector<nav::GnssFix> readFixes(const fs::path& file, Findings& findings) {
  TableReader table(file, {"t", "lat_deg", "lon_deg", "height_m", "sigma_h_m", "sigma_v_m"});
  Log<nav::GnssFix> log{file};
  std::vector<std::string> blank;
  while (table.next()) {
    const nav::Geodetic position{table.number("lat_deg", -90, 90), table.number("lon_deg", -180, 360),
                                 table.number("height_m", kHeightBounds.least, kHeightBounds.most)};
    if (position.lat_deg == 0 && position.lon_deg == 0 && position.height_m == 0) {
      blank.push_back(std::to_string(table.line()));
      continue;
    }
    log.add({table.number("t"), position, table.number("sigma_h_m", 1e-4, 1e7), table.number("sigma_v_m", 1e-4, 1e7)},
            table.line());
  }
  if (!blank.empty())
    findings.warn(fmt::format("{}: left out line {}, where 0, 0, 0 stands for no fix.", file.string(), listOf(blank)));
  keepRisingTimes(log, findings);
  return std::move(log.records);
}

/// The gimbal's turn in the present row. Once one column of a set is there, all must be.
Quaterniond readGimbal(TableReader& table) {
  const auto angle = [&](const char* column) { return radians(table.number(column, -720, 720)); };
  const bool pans = table.has("pan_deg") || table.has("tilt_deg");
  const bool aims = table.has("gimbal_yaw_deg") || table.has("gimbal_pitch_deg") || table.has("gimbal_roll_deg");
  if (pans && aims)
    throw table.error("the table has both pan and tilt, and gimbal yaw, pitch and roll", "Keep one set");
  if (aims)
    return nav::lineOfSightRotation({angle("gimbal_roll_deg"), angle("gimbal_pitch_deg"), angle("gimbal_yaw_deg")});
  return pans ? nav::panTiltRotation(angle("pan_deg"), angle("tilt_deg")) : nav::panTiltRotation(0, 0);
}

void noteGimbalColumns(const TableReader& table, const fs::path& file, Findings& findings) {
  if (table.has("pan_deg") || table.has("gimbal_pitch_deg")) return;
  std::vector<std::string> others = table.columns();
  std::erase_if(
      others, [](const std::string& name) { return name.empty() || name == "t" || name == "file" || name == "zoom"; });
  if (others.empty()) return findings.assume("frames.csv has no gimbal angles, so the camera is fixed in its mount.");
  findings.warn(
      fmt::format("{}: the camera is taken as fixed, and {} ignored. Gimbal angles must be named pan_deg and tilt_deg, "
                  "or gimbal_yaw_deg, gimbal_pitch_deg and gimbal_roll_deg.",
                  file.string(), listOf(others)));
}

/// The lens of the present row, which is added if it is new.
int readLens(TableReader& table, const nav::Camera& declared, std::vector<nav::Lens>& lenses) {
  const double zoom = table.has("zoom") ? table.number("zoom", 0.01, 1000) : 1;
  const auto index = std::ranges::find(lenses, zoom, &nav::Lens::zoom) - lenses.begin();
  if (index == std::ssize(lenses)) {
    const nav::Camera camera = declared.zoomed(zoom);
    if (!camera.isInvertible())
      throw table.error("at this zoom the distortion folds over inside the image",
                        "Calibrate at the widest zoom, and count from it");
    lenses.push_back({camera, camera, 0, zoom});
  }
  return static_cast<int>(index);
}

std::vector<Frame> readFrames(const fs::path& file, const CameraSection& camera, std::vector<nav::Lens>& lenses,
                              Findings& findings) {
  TableReader table(file, {"t", "file"});
  noteGimbalColumns(table, file, findings);
  std::vector<Frame> frames;
  std::vector<std::string> unordered;
  while (table.next()) {
    std::string name = table.text("file");
    if (name.empty()) throw table.error("the row names no file", "Mend or delete the row");
    std::ranges::replace(name, '\\', '/');
    const double t = table.number("t") + camera.time_offset_s;
    if (!frames.empty() && t < frames.back().t) unordered.push_back(std::to_string(table.line()));
    frames.push_back(
        {t, file.parent_path() / name, name, readLens(table, camera.camera, lenses), camera.mount * readGimbal(table)});
  }
  for (nav::Lens& lens : lenses) lens.readout_s = lens.prior_readout_s = camera.readout_s;
  if (!unordered.empty()) {
    findings.warn(fmt::format("{}: the time goes back at line {}. Frames are numbered in order of time.", file.string(),
                              listOf(unordered)));
    std::ranges::stable_sort(frames, {}, &Frame::t);
  }
  return frames;
}

/// With no IMU, each frame takes its position from the fixes around it, and the body is taken to fly level and nose
/// first.
void giveTelemetry(Frame& frame, std::span<const nav::GnssFix> fixes, const Vector3d& lever_arm) {
  constexpr double kLongestBridge = 3;  // s
  frame.telemetry.ned_from_camera = frame.body_from_camera;
  if (fixes.size() < 2 || frame.t < fixes.front().t || frame.t > fixes.back().t) return;
  const auto after = std::max(std::ranges::lower_bound(fixes, frame.t, {}, &nav::GnssFix::t), fixes.begin() + 1);
  const nav::GnssFix& before = *std::prev(after);
  if (std::min(frame.t - before.t, after->t - frame.t) > kLongestBridge / 2) return;
  const nav::WorldFrame local(before.position);
  const Vector3d step = local.toWorld(after->position);
  const Quaterniond ned_from_body = nav::rotationFromRpy({0, 0, std::atan2(step.y(), step.x())});
  frame.telemetry = {
      .position = local.toGeodetic(step * (frame.t - before.t) / (after->t - before.t) + ned_from_body * lever_arm),
      .sigma_h_m = before.sigma_h_m,
      .sigma_v_m = before.sigma_v_m,
      .ned_from_camera = ned_from_body * frame.body_from_camera};
}

/// With neither IMU nor fixes, the initial state places the first two frames after it, and so gives the scale too.
void startFromInitial(Flight& flight) {
  constexpr double kManoeuvre = 1;  // m/s^2
  constexpr double kTurnRate = radians(0.5);
  const nav::InitialState& initial = *flight.initial;
  const nav::WorldFrame local(initial.position);
  const Quaterniond ned_from_body = nav::rotationFromRpy(initial.attitude_rpy);
  auto frame = std::ranges::lower_bound(flight.frames, initial.t, {}, &Frame::t);
  for (int i = 0; i < 2 && frame != flight.frames.end(); ++i, ++frame) {
    const double since = frame->t - initial.t;
    const double sigma = 0.05 + initial.sigma_velocity * since + kManoeuvre * square(since) / 2;
    const double attitude_sigma = radians(0.01) + initial.sigma_attitude + kTurnRate * since;
    frame->telemetry = {local.toGeodetic(initial.velocity_ned * since + ned_from_body * flight.lever_arm),
                        sigma,
                        sigma,
                        {},
                        ned_from_body * frame->body_from_camera,
                        attitude_sigma,
                        attitude_sigma,
                        true};
  }
}

void readCamera(const YamlMap& yaml, const fs::path& frames_file, Flight& flight) {
  if (!fs::exists(frames_file) && !yaml.has("camera")) return;
  const CameraSection camera = readCameraSection(yaml.map("camera"));
  flight.lever_arm = camera.lever_arm;
  flight.gimbal_sigma = camera.gimbal_sigma;
  if (fs::exists(frames_file)) flight.frames = readFrames(frames_file, camera, flight.lenses, flight.findings);
  if (flight.lenses.empty()) flight.lenses = {{camera.camera, camera.camera}};
  if (flight.frames.empty())
    flight.findings.warn("flight.yaml describes a camera, but there is no frames.csv with frames.");
}

void readGround(const YamlMap& yaml, const fs::path& folder, Flight& flight) {
  if (yaml.has("ground_height_m")) flight.ground_height_m = yaml.number("ground_height_m", kHeightBounds);
  if (!yaml.has("terrain")) return;
  const YamlMap section = yaml.map("terrain");
  flight.terrain = {.file = folder / section.text("file"), .declared_at = section.placeOf("file")};
  if (section.has("heights"))
    flight.terrain->datum = terrain::parseHeightDatum(section.text("heights"), section.placeOf("heights"));
  if (section.has("sigma_m")) flight.terrain->sigma_m = section.number("sigma_m", {0, 1e4});
}

void readInitial(const YamlMap& yaml, Flight& flight) {
  if (!yaml.has("initial")) return;
  const YamlMap section = yaml.map("initial");
  flight.initial = readInitialSection(section);
  if (flight.hasImu() && (flight.initial->t < flight.startTime() || flight.initial->t >= flight.endTime())) {
    throw InputError(section.placeOf("t"),
                     fmt::format("initial.t is {}, outside the IMU's span of {} to {} s", flight.initial->t,
                                 flight.startTime(), flight.endTime()),
                     "Give the state at a time within that span");
  }
}

}  // namespace

bool isFlightFolder(const fs::path& folder) {
  return fs::exists(folder / "flight.yaml") || fs::exists(folder / "imu.csv") || fs::exists(folder / "frames.csv");
}

Flight readFlightFolder(const fs::path& folder) {
  const YamlMap yaml = YamlMap::load(folder / "flight.yaml");
  checkFormat(yaml);
  Flight flight;
  if (yaml.has("name")) flight.name = yaml.text("name");
  readCamera(yaml, folder / "frames.csv", flight);
  readGround(yaml, folder, flight);
  if (fs::exists(folder / "gnss.csv")) flight.fixes = readFixes(folder / "gnss.csv", flight.findings);

  if (yaml.has("imu") || fs::exists(folder / "imu.csv") || flight.frames.empty()) {
    flight.imu_samples = readImu(folder / "imu.csv", flight.findings);
    flight.imu = readImuSection(yaml.map("imu"));
    checkCoverage(flight, folder / "frames.csv", folder / "gnss.csv");
  } else {
    for (Frame& frame : flight.frames) giveTelemetry(frame, flight.fixes, flight.lever_arm);
    flight.findings.assume("There is no IMU, so the aircraft is first taken to fly level; the images then decide.");
  }
  readInitial(yaml, flight);
  if (flight.initial && !flight.hasImu() && flight.fixes.empty()) startFromInitial(flight);
  for (const auto& [place, key] : yaml.unreadKeys())
    flight.findings.warn(fmt::format("{}: {} is not a known setting, and is ignored. Check its spelling.", place, key));
  return flight;
}

}  // namespace triptych::app
