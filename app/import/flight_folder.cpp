#include "app/import/flight_folder.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/import/calibration/calibration.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/photos/photo_folder.h"
#include "app/import/recordings/frame_telemetry.h"
#include "app/import/recordings/log_files.h"
#include "app/import/recordings/logged_imu.h"
#include "app/import/tables/flight_tables.h"
#include "app/import/tables/imu_checks.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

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
    frame->telemetry = {local.toGeodetic(initial.velocity_ned * since +
                                         ned_from_body * flight.mounts[flight.lenses[frame->lens].mount].lever_arm),
                        sigma,
                        sigma,
                        {},
                        {},
                        ned_from_body * frame->body_from_camera,
                        attitude_sigma,
                        attitude_sigma,
                        false,
                        true};
  }
}

/// No IMU is as slow as its times would make it, if they were in any longer unit.
void noticeNanoseconds(std::span<TableLayout> layouts, Findings& findings) {
  const auto isCoarse = [](const TableLayout& layout) {
    constexpr double kLeastStep = 5e5;
    if (layout.choices.contains("time_unit") || !fs::exists(layout.file) || kindOfFile(layout.file) != FileKind::kTable)
      return false;
    TableReader table = layout.open();
    std::vector<double> times;
    while (times.size() < 3 && table.next()) times.push_back(parseNumber(table.text("t")).value_or(NAN));
    return times.size() > 1 && times[1] - times[0] >= kLeastStep &&
           times.back() - times[times.size() - 2] >= kLeastStep;
  };
  if (!isCoarse(layouts[0])) return;
  for (TableLayout& layout : layouts) {
    if (!isCoarse(layout)) continue;
    layout.choices["time_unit"] = "ns";
    findings.warn("time-unit-guessed", lineOf(layout.file, layout.open().line() + 1),
                  "the times are taken as nanoseconds.");
  }
}

std::vector<nav::GnssFix> readFixes(const TableLayout& layout, Findings& findings) {
  if (kindOfFile(layout.file).value_or(FileKind::kTable) == FileKind::kTable) return readFixTable(layout, findings);
  const Streams streams = readLog(layout.file, {});
  std::ranges::copy(streams.findings.warnings, std::back_inserter(findings.warnings));
  std::vector<nav::GnssFix> fixes = ellipsoidalFixes(streams, findings);
  for (nav::GnssFix& fix : fixes) fix.t += layout.time_offset_s;
  return fixes;
}

bool isGiven(const TableLayout& layout) {
  return !layout.declared_at.empty() || fs::exists(layout.file);
}

void readCamera(const YamlMap& yaml, const TableLayout& frames, Flight& flight) {
  if (!isGiven(frames) && !yaml.has("camera") && !yaml.has("cameras")) return;
  const std::vector<CameraSection> rig = readRig(yaml);
  flight.mounts.clear();
  for (const CameraSection& camera : rig) flight.mounts.push_back({camera.name, camera.lever_arm, camera.gimbal_sigma});
  if (isGiven(frames)) flight.frames = readFrameTable(frames, rig, flight.lenses, flight.findings);
  for (int mount = 0; mount < std::ssize(rig); ++mount) {
    if (std::ranges::count(flight.lenses, mount, &nav::Lens::mount) > 0) continue;
    flight.lenses.push_back(rig[mount].lensAt(1, mount));
    if (!flight.frames.empty())
      flight.findings.warn("camera-without-frames", frames.file.string(),
                           phrase("no frame is the camera {}'s.", rig[mount].name));
  }
  if (flight.frames.empty())
    flight.findings.warn("no-frames-table", "flight.yaml describes a camera, but there is no frames.csv with frames.");
}

void readAntenna(const YamlMap& yaml, Flight& flight) {
  constexpr double kLongest = 200;  // m
  if (!yaml.has("gnss") || !yaml.map("gnss").has("lever_arm_m")) return;
  const YamlMap section = yaml.map("gnss");
  const Vector3d lever_arm = section.vector("lever_arm_m");
  if (lever_arm.norm() > kLongest)
    throw InputError("out-of-range", section.placeOf("lever_arm_m"),
                     phrase("the antenna is {:.0f} m from the IMU", lever_arm.norm()),
                     "Give metres forward, right and down");
  for (nav::GnssFix& fix : flight.fixes) fix.lever_arm = lever_arm;
}

/// A flight needs no barometer, so a fault in a table that was only found, and not declared, does not stop it.
void readBarometer(const YamlMap& yaml, const TableLayout& layout, Flight& flight) {
  if (yaml.has("barometer")) flight.barometer = readBarometerSection(yaml.map("barometer"));
  if (!isGiven(layout)) return;
  try {
    flight.pressure_altitudes = readBarometerTable(layout, flight.findings);
    if (std::ranges::none_of(flight.pressure_altitudes, [&](const nav::PressureAltitude& reading) {
          return reading.t >= flight.startTime() && reading.t <= flight.endTime();
        }))
      throw InputError("outside-imu-span", layout.file.string(), "no reading lies within the IMU's span",
                       "Put them on one clock, with time_unit or time_offset_s under tables in flight.yaml");
  } catch (const InputError& error) {
    if (!layout.declared_at.empty() || yaml.has("barometer")) throw;
    flight.pressure_altitudes.clear();
    flight.findings.warn("barometer-left-out", phrase("The barometer is left out. {}", error.what()));
  }
}

Flight readTables(const YamlMap& yaml, const fs::path& folder) {
  Flight flight{.knows_frame_sizes = false};
  std::array layouts{layoutIn(yaml, folder, TableKind::kImu), layoutIn(yaml, folder, TableKind::kGnss),
                     layoutIn(yaml, folder, TableKind::kFrames), layoutIn(yaml, folder, TableKind::kBarometer)};
  noticeNanoseconds(std::span(layouts).first(3), flight.findings);
  const auto& [imu, gnss, frames, barometer] = layouts;
  readCamera(yaml, frames, flight);
  if (isGiven(gnss)) flight.fixes = readFixes(gnss, flight.findings);
  readAntenna(yaml, flight);
  if (yaml.has("imu") || isGiven(imu) || (flight.frames.empty() && gnss.declared_at.empty())) {
    flight.imu_samples = checkedImu(readImuTable(imu, flight.findings), flight.findings);
    flight.imu = yaml.has("imu") || imu.declared_at.empty() ? readImuSection(yaml.map("imu"))
                                                            : defaultImuModel(flight.imu_samples, flight.findings);
    checkCoverage(flight, frames.file, gnss.file);
    readBarometer(yaml, barometer, flight);
    if (isGiven(gnss) && kindOfFile(gnss.file) != FileKind::kTable) fitFixesToImu(false, flight);
  } else if (!flight.frames.empty()) {
    for (int i = 0; i < std::ssize(flight.frames); ++i)
      giveTelemetry({}, flight.fixes, flight.bodyFromCamera(i), 0, flight.frames[i]);
    flight.findings.assume("level-flight-assumed",
                           "There is no IMU, so the aircraft is first taken to fly level; the images then decide.");
  }
  return flight;
}

/// The images lie with their table.
Flight readPosedImages(const YamlMap& yaml, const TableLayout& poses, Settings settings) {
  settings.poses = poses.file;
  settings.poses_crs = poses.crs;
  Flight flight = readPosedFrames(poses.file.parent_path(), settings, poses);
  if (yaml.has("camera")) replaceLenses(yaml.placeOf("camera"), readRig(yaml), flight);
  return flight;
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
  constexpr double kRounding = 1e-6;  // s
  if (flight.hasImu() && std::abs(flight.initial->t - flight.startTime()) < kRounding)
    flight.initial->t = flight.startTime();
  if (flight.hasImu() && (flight.initial->t < flight.startTime() || flight.initial->t >= flight.endTime())) {
    throw InputError("initial-outside-span", section.placeOf("t"),
                     phrase("initial.t is {}, outside the IMU's span of {} to {} s", flight.initial->t,
                            flight.startTime(), flight.endTime()),
                     "Give the state at a time within that span");
  }
}

}  // namespace

bool isFlightFolder(const fs::path& folder) {
  return fs::exists(folder / "flight.yaml") || fs::exists(folder / "frames.csv");
}

Flight readFlightFolder(const fs::path& folder, const Settings& settings) {
  const YamlMap yaml = YamlMap::load(folder / "flight.yaml");
  checkFormat(yaml);
  const TableLayout poses = layoutIn(yaml, folder, TableKind::kPoses);
  Flight flight = poses.declared_at.empty() ? readTables(yaml, folder) : readPosedImages(yaml, poses, settings);
  if (yaml.has("name")) flight.name = yaml.text("name");
  readGround(yaml, folder, flight);
  readInitial(yaml, flight);
  if (flight.initial && !flight.hasImu() && flight.fixes.empty()) startFromInitial(flight);
  for (const auto& [place, key] : yaml.unreadKeys())
    flight.findings.warn("unknown-key", place,
                         phrase("{} is not a known setting, and is ignored. Check its spelling.", key));
  return flight;
}

}  // namespace triptych::app
