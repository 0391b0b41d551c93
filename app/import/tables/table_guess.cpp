#include "app/import/tables/table_guess.h"

#include <regex>

#include <fmt/core.h>

#include "app/formats/clocks.h"
#include "app/import/tables/imu_checks.h"
#include "nav/geometry/statistics.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

/// Headings are in lower case, with their words joined by _.
std::string patternFor(const std::string& name) {
  static const std::map<std::string, std::string> patterns{
      {"t",
       "(field.header.)?(t|time|timestamp|stamp|seconds|utc|(gps|unix|utc|date)_?time|gpst|tow|time_?[mun]s)(_(s|sec|["
       "mun]s|utc|gps))?"},
      {"lat", "(field.|gps_?)?lat(itude)?(_deg.*)?"},
      {"lon", "(field.|gps_?)?(lon|lng|long|longitude)(_deg.*)?"},
      {"height", "(field.|gps_?)?(z|h|height|alt|altitude|ele|elevation)(_.*)?"},
      {"file", "(file|image|photo|img)(_?name)?|name|label"},
      {"pressure_pa", "(field.|baro_?|air_?|fluid_?|static_?)?press(ure)?(_.*)?"},
      {"x", "(x|easting)(_m)?"},
      {"y", "(y|northing)(_m)?"}};
  static const std::map<std::string, std::string> aliases{
      {"lat_deg", "lat"}, {"lon_deg", "lon"}, {"height_m", "height"}, {"z", "height"}, {"filename", "file"}};
  if (const std::string& key = aliases.contains(name) ? aliases.at(name) : name; patterns.contains(key))
    return patterns.at(key);
  if (name.size() == 2)
    return fmt::format("(field.|imu_?)?({})(_rs_s)?[_.]?{}(_.*)?",
                       name[0] == 'g' ? "g|w|gyr|gyro|gyroscope|rate|omega|ang_?vel|angular_?(velocity|rate)"
                                      : "a|f|acc|accel|accelerometer|(linear_)?acceleration",
                       name[1]);
  return name + "(_deg|_rad)?";
}

/// A heading that two columns fit is left for the user to choose.
TableLayout byHeadings(const TableReader& table, TableKind kind) {
  constexpr std::size_t kLongestHeading = 60;
  TableLayout layout{kind, table.file(), table.file().string()};
  for (const auto* names : {&layout.form().required, &layout.form().optional}) {
    for (const std::string& name : *names) {
      const std::regex pattern(patternFor(name));
      std::vector<std::string> fitting;
      std::ranges::copy_if(table.columns(), std::back_inserter(fitting), [&](const std::string& heading) {
        return heading.size() < kLongestHeading && std::regex_match(heading, pattern);
      });
      if (fitting.size() == 1) layout.columns[name] = fitting[0];
    }
  }
  return layout;
}

/// The first rows, by column. A cell that is no number is not one here either.
using Numbers = std::map<std::string, std::vector<double>>;

Numbers numbersIn(TableReader table) {
  constexpr int kMostRows = 20000;
  Numbers numbers;
  try {
    for (int row = 0; row < kMostRows && table.next(); ++row) {
      for (const std::string& column : table.columns()) {
        std::string cell = table.text(column);
        std::ranges::replace(cell, ',', '.');
        const std::optional<double> number = parseNumber(cell);
        if (!column.empty()) numbers[column].push_back(number ? *number : parseDateTime(cell).value_or(NAN));
      }
    }
  } catch (const InputError&) {
    return numbers;  // The real reading names the row.
  }
  return numbers;
}

std::vector<Vector3d> tripleOf(const Numbers& numbers, const std::array<std::string, 3>& columns) {
  std::vector<Vector3d> values;
  for (std::size_t row = 0; row < numbers.at(columns[0]).size(); ++row) {
    const Vector3d value(numbers.at(columns[0])[row], numbers.at(columns[1])[row], numbers.at(columns[2])[row]);
    values.push_back(value.allFinite() ? value : Vector3d::Zero());
  }
  return values;
}

/// The unit in which these are about as strong as gravity, if any.
std::optional<std::string> forceUnitOf(const std::vector<Vector3d>& values) {
  std::vector<double> sizes;
  for (const Vector3d& value : values) sizes.push_back(value.norm());
  for (const auto& [unit, gravity] : {std::pair("m/s2", nav::kStandardGravity), {"g", 1}, {"mg", 1000}}) {
    if (nav::quantile(sizes, 0.25) > 0.75 * gravity && nav::quantile(sizes, 0.75) < 1.3 * gravity) return unit;
  }
  return std::nullopt;
}

/// With no header: the time, then the rates and the forces in either order.
void findImuColumns(const Numbers& numbers, TableLayout& layout) {
  if (!numbers.contains("7")) return;
  const bool has_forces_first = forceUnitOf(tripleOf(numbers, {"2", "3", "4"})).has_value();
  if (has_forces_first == forceUnitOf(tripleOf(numbers, {"5", "6", "7"})).has_value()) return;
  const std::vector<std::string>& names = layout.form().required;
  for (std::size_t i = 0; i < names.size(); ++i)
    layout.columns[names[i]] = std::to_string(1 + (i > 0 && has_forces_first ? (i + 2) % 6 + 1 : i));
}

void guessTimeUnit(const std::vector<double>& times, TableLayout& layout) {
  const std::string& heading = layout.columns.at("t");
  std::vector<double> steps{0};
  for (std::size_t i = 1; i < times.size(); ++i)
    steps.push_back(std::isfinite(times[i] - times[i - 1]) ? times[i] - times[i - 1] : 0);
  const double step = layout.kind == TableKind::kImu ? nav::median(steps) : 0;
  for (const auto& [unit, count] : {std::pair("ms", 1e3), {"us", 1e6}, {"ns", 1e9}}) {
    if (times[0] > 1e8 * count || step >= count / 2000) layout.choices["time_unit"] = unit;
  }
  for (const char* unit : {"ms", "us", "ns"}) {
    if (heading.ends_with(unit)) layout.choices["time_unit"] = unit;
  }
  if (heading.find("gps") != std::string::npos && times[0] > 1e9) layout.choices["time_scale"] = "gps";
}

void guessImuUnits(const Numbers& numbers, TableLayout& layout) {
  const auto& columns = layout.columns;
  const std::vector<Vector3d> rates = tripleOf(numbers, {columns.at("gx"), columns.at("gy"), columns.at("gz")});
  const std::vector<Vector3d> forces = tripleOf(numbers, {columns.at("ax"), columns.at("ay"), columns.at("az")});
  layout.choices["force_unit"] = forceUnitOf(forces).value_or("m/s2");
  std::vector<nav::ImuSample> samples;
  for (std::size_t row = 0; row < rates.size(); ++row) {
    if (const double t = numbers.at(columns.at("t"))[row]; std::isfinite(t))
      samples.push_back({t * layout.factor("time_unit"), rates[row], forces[row] * layout.factor("force_unit")});
  }
  const bool says_degrees = columns.at("gx").find("deg") != std::string::npos || columns.at("gx").ends_with("dps");
  layout.choices["rate_unit"] = says_degrees || ratesSeemDegrees(samples) ? "deg/s" : "rad/s";
}

/// Wherever aircraft fly, the units lie too far apart to be confused.
void guessPressureUnit(double pressure, TableLayout& layout) {
  layout.choices["pressure_unit"] = pressure < 150 ? "kpa" : pressure < 1500 ? "hpa" : "pa";
}

bool isWhole(const TableLayout& layout) {
  const auto has = [&](const std::string& name) { return layout.columns.contains(name); };
  if (layout.kind == TableKind::kBarometer) return has("t") && has("pressure_pa");
  return layout.kind == TableKind::kPoses ? has("filename") && (has("x") || has("lat"))
                                          : std::ranges::all_of(layout.form().required, has);
}

}  // namespace

std::optional<TableLayout> guessLayout(const fs::path& file, std::optional<TableKind> kind) {
  const ReadWatch only_a_look;
  std::optional<TableReader> table;
  try {
    table = TableReader::ofAnyForm(file, readText(file));
  } catch (const InputError&) {
    return kind ? std::optional(TableLayout{*kind, file, file.string()}) : std::nullopt;
  }
  const Numbers numbers = numbersIn(*table);
  for (const TableKind tried :
       {TableKind::kImu, TableKind::kPoses, TableKind::kGnss, TableKind::kFrames, TableKind::kBarometer}) {
    if (kind.value_or(tried) != tried) continue;
    TableLayout layout = byHeadings(*table, tried);
    if (tried == TableKind::kImu && layout.columns.empty()) findImuColumns(numbers, layout);
    if (!kind && !isWhole(layout)) continue;
    if (layout.columns.contains("t") && !numbers.empty()) guessTimeUnit(numbers.at(layout.columns.at("t")), layout);
    if (tried == TableKind::kImu && isWhole(layout) && !numbers.empty()) guessImuUnits(numbers, layout);
    if (layout.columns.contains("pressure_pa") && !numbers.empty())
      guessPressureUnit(numbers.at(layout.columns.at("pressure_pa")).front(), layout);
    for (const auto& [name, heading] : layout.columns) {
      if (heading.ends_with("_ft") || heading.ends_with("_feet")) layout.choices["height_unit"] = "ft";
      if (heading.find("msl") != std::string::npos) layout.choices["heights"] = "egm96";
      if (heading.ends_with("_rad") && tried >= TableKind::kFrames) layout.choices["angle_unit"] = "rad";
    }
    return layout;
  }
  return std::nullopt;
}

}  // namespace triptych::app
