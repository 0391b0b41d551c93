#include "app/import/tables/flight_tables.h"

#include <fmt/core.h>

#include "app/formats/streams.h"
#include "app/import/tables/table_clock.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// An increment is over the time since the sample before, and so stands for the middle of that.
void divideIncrements(bool of_rates, bool of_forces, std::vector<nav::ImuSample>& samples) {
  if (samples.size() < 2) return;
  const double period = nav::samplePeriod(samples);
  for (nav::ImuSample& sample : period > 0 ? std::span(samples) : std::span<nav::ImuSample>())
    sample = {sample.t - period / 2, sample.rate / (of_rates ? period : 1), sample.force / (of_forces ? period : 1)};
}

/// The gimbal's turn in the present row. Once one column of a set is there, all must be.
Quaterniond readGimbal(TableReader& table, double unit) {
  const auto angle = [&](const char* column) { return unit * table.number(column, -720, 720); };
  const bool pans = table.has("pan_deg") || table.has("tilt_deg");
  const bool aims = table.has("gimbal_yaw_deg") || table.has("gimbal_pitch_deg") || table.has("gimbal_roll_deg");
  if (pans && aims)
    throw table.error("columns-conflict", "the table has both pan and tilt, and gimbal yaw, pitch and roll",
                      "Keep one set");
  if (aims)
    return nav::lineOfSightRotation({angle("gimbal_roll_deg"), angle("gimbal_pitch_deg"), angle("gimbal_yaw_deg")});
  return pans ? nav::panTiltRotation(angle("pan_deg"), angle("tilt_deg")) : nav::panTiltRotation(0, 0);
}

void noteGimbalColumns(const TableReader& table, const fs::path& file, Findings& findings) {
  if (table.has("pan_deg") || table.has("gimbal_pitch_deg")) return;
  std::vector<std::string> others = table.columns();
  std::erase_if(others, [](const std::string& name) {
    return name.empty() || name == "t" || name == "file" || name == "zoom" || name == "camera";
  });
  if (others.empty())
    return findings.assume("fixed-camera-assumed",
                           "frames.csv has no gimbal angles, so the camera is fixed in its mount.");
  findings.warn("columns-ignored", file.string(),
                phrase("the camera is taken as fixed, and {} ignored. Gimbal angles must be named pan_deg and "
                       "tilt_deg, or gimbal_yaw_deg, gimbal_pitch_deg and gimbal_roll_deg.",
                       listOf(others)));
}

/// Which camera of the rig took the frame in the present row.
int readMount(const TableReader& table, std::span<const CameraSection> rig) {
  if (rig.size() == 1) return 0;
  std::vector<std::string> names;
  for (const CameraSection& camera : rig) names.push_back(camera.name);
  if (!table.has("camera"))
    throw table.error("column-missing", "there are several cameras, and no column says whose each frame is",
                      phrase("Add a column named camera, with one of {} in each row", listOf(names, names.size())));
  const auto found = std::ranges::find(names, table.text("camera"));
  if (found == names.end())
    throw table.error("unknown-name", phrase("flight.yaml has no camera named \"{}\"", table.text("camera")),
                      phrase("Give one of {}", listOf(names, names.size())));
  return static_cast<int>(found - names.begin());
}

/// The lens of the present row, which is added if it is new.
int readLens(TableReader& table, const CameraSection& declared, int mount, std::vector<nav::Lens>& lenses) {
  const double zoom = table.has("zoom") ? table.number("zoom", 0.01, 1000) : 1;
  const auto index =
      std::ranges::find_if(lenses, [&](const nav::Lens& lens) { return lens.zoom == zoom && lens.mount == mount; }) -
      lenses.begin();
  if (index == std::ssize(lenses)) {
    if (!lenses.emplace_back(declared.lensAt(zoom, mount)).camera.isInvertible())
      throw table.error("distortion-folds", "at this zoom the distortion folds over inside the image",
                        "Calibrate at the widest zoom, and count from it");
  }
  return static_cast<int>(index);
}

}  // namespace

Log<nav::ImuSample> readImuTable(const TableLayout& layout, Findings& findings) {
  constexpr double kLargest = 1e5;  // Beyond any sensor in any unit; such a value would wreck the integration.
  TableReader table = layout.open();
  table.forgiveCut(findings);
  TableClock clock(layout, findings);
  const Matrix3d to_rate = layout.factor("rate_unit") * layout.bodyFromAxes();
  const Matrix3d to_force = layout.factor("force_unit") * layout.bodyFromAxes();
  const auto value = [&](const char* column) { return table.number(column, -kLargest, kLargest); };
  Log<nav::ImuSample> log{layout.file};
  while (table.next())
    log.add({clock.read(table), to_rate * Vector3d{value("gx"), value("gy"), value("gz")},
             to_force * Vector3d{value("ax"), value("ay"), value("az")}},
            table.line());
  const bool has_turns = !layout.chosen("rate_unit").ends_with("/s");
  if (const bool has_speeds = layout.chosen("force_unit") == "m/s"; has_turns || has_speeds)
    divideIncrements(has_turns, has_speeds, log.records);
  return log;
}

std::vector<nav::GnssFix> readFixTable(const TableLayout& layout, Findings& findings) {
  TableReader table = layout.open();
  table.forgiveCut(findings);
  TableClock clock(layout, findings);
  const double unit = layout.factor("height_unit");
  const bool is_above_sea = layout.chosen("heights") == "egm96";
  const auto sigma = [&](const char* column, double fallback) {
    return table.has(column) || layout.declared_at.empty() ? table.number(column, 1e-4, 1e7) : fallback;
  };
  Log<nav::GnssFix> log{layout.file};
  std::vector<std::string> blank;
  while (table.next()) {
    nav::Geodetic position{table.number("lat_deg", -90, 90), table.number("lon_deg", -180, 360),
                           unit * table.number("height_m", kHeightBounds.least / unit, kHeightBounds.most / unit)};
    if (position.lat_deg == 0 && position.lon_deg == 0 && position.height_m == 0) {
      blank.push_back(std::to_string(table.line()));
      continue;
    }
    if (is_above_sea) position.height_m += terrain::geoidHeight(position);
    log.add(
        {clock.read(table), position, sigma("sigma_h_m", kDefaultFixSigma), sigma("sigma_v_m", 2 * kDefaultFixSigma)},
        table.line());
  }
  const std::string file = layout.file.string();
  if (!table.has("sigma_h_m"))
    findings.assume("fix-sigmas-assumed",
                    phrase("{} has no sigmas. Its fixes are taken as good to {} m, and twice that in height.", file,
                           kDefaultFixSigma));
  if (!blank.empty())
    findings.warn("records-without-fix", file,
                  phrase("left out line {}, where 0, 0, 0 stands for no fix.", listOf(blank)));
  keepRisingTimes(log, findings);
  return std::move(log.records);
}

std::vector<nav::PressureAltitude> readBarometerTable(const TableLayout& layout, Findings& findings) {
  constexpr double kLeastPressure = 2000;  // Pa. Hectopascals that are taken for pascals fall below it.
  constexpr double kMostPressure = 120000;
  TableReader table = layout.open();
  table.forgiveCut(findings);
  TableClock clock(layout, findings);
  const bool has_pressure = table.has("pressure_pa");
  if (!has_pressure && !table.has("height_m"))
    throw InputError("column-missing", layout.file.string(), "it has neither a pressure_pa nor a height_m column",
                     "Head one so, or declare it under tables in flight.yaml");
  const double unit = layout.factor(has_pressure ? "pressure_unit" : "height_unit");
  Log<nav::PressureAltitude> log{layout.file};
  while (table.next()) {
    const double value =
        unit * (has_pressure ? table.number("pressure_pa", 0, 1e9)
                             : table.number("height_m", kHeightBounds.least / unit, kHeightBounds.most / unit));
    if (has_pressure && (value < kLeastPressure || value > kMostPressure))
      throw table.error("out-of-range", phrase("a pressure of {:g} Pa is not that of any flight", value),
                        "Give pascals, or declare pressure_unit under tables in flight.yaml");
    log.add({clock.read(table), has_pressure ? nav::standardHeight(value) : value}, table.line());
  }
  keepRisingTimes(log, findings);
  return nav::averaged(log.records);
}

std::vector<Frame> readFrameTable(const TableLayout& layout, std::span<const CameraSection> rig,
                                  std::vector<nav::Lens>& lenses, Findings& findings) {
  const fs::path& file = layout.file;
  TableReader table = layout.open();
  table.forgiveCut(findings);
  TableClock clock(layout, findings);
  noteGimbalColumns(table, file, findings);
  std::vector<Frame> frames;
  std::vector<std::string> unordered;
  std::vector<double> last_times(rig.size(), -std::numeric_limits<double>::infinity());
  while (table.next()) {
    std::string name = table.text("file");
    if (name.empty()) throw table.error("row-too-short", "the row names no file", "Mend or delete the row");
    std::ranges::replace(name, '\\', '/');
    const int mount = readMount(table, rig);
    const CameraSection& camera = rig[mount];
    const double t = clock.read(table) + camera.time_offset_s;
    if (t < std::exchange(last_times[mount], t)) unordered.push_back(std::to_string(table.line()));
    frames.push_back({t, file.parent_path() / name, name, readLens(table, camera, mount, lenses),
                      camera.mount * readGimbal(table, layout.factor("angle_unit"))});
  }

  if (!unordered.empty()) {
    findings.warn("frames-reordered", file.string(),
                  phrase("the time goes back at line {}. Frames are numbered in order of time.", listOf(unordered)));
  }
  std::ranges::stable_sort(frames, {}, &Frame::t);
  return frames;
}

}  // namespace triptych::app
