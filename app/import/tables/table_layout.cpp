#include "app/import/tables/table_layout.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "nav/geometry/earth.h"
#include "nav/geometry/rotation.h"
#include "nav/job/findings.h"

namespace triptych::app {
namespace {

/// Every right-handed set, each by where its x, y and z point: forward, back, right, left, down or up.
std::map<std::string, Matrix3d> axisSets() {
  constexpr std::string_view kLetters = "frdblu";
  const auto axisOf = [](int letter) { return Vector3d((letter < 3 ? 1 : -1) * Vector3d::Unit(letter % 3)); };
  std::map<std::string, Matrix3d> sets;
  for (int i = 0; i < 6 * 6 * 6; ++i) {
    const Matrix3d axes = (Matrix3d() << axisOf(i / 36), axisOf(i / 6 % 6), axisOf(i % 6)).finished();
    if (axes.determinant() > 0) sets[{kLetters[i / 36], kLetters[i / 6 % 6], kLetters[i % 6]}] = axes;
  }
  return sets;
}

std::vector<std::string> axisNames() {
  std::vector<std::string> names{"frd", "flu"};
  for (const auto& entry : axisSets()) {
    if (std::ranges::count(names, entry.first) == 0) names.push_back(entry.first);
  }
  return names;
}

void readColumns(const YamlMap& section, TableLayout& layout) {
  if (section.isList("columns")) {
    const std::vector<std::string> names = section.texts("columns");
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!names[i].empty() && names[i] != "-") layout.columns[names[i]] = std::to_string(i + 1);
    }
    return;
  }
  const YamlMap columns = section.map("columns");
  for (const auto* names : {&layout.form().required, &layout.form().optional}) {
    for (const std::string& name : *names) {
      if (columns.has(name)) layout.columns[name] = columns.text(name);
    }
  }
}

}  // namespace

const std::array<TableForm, 5>& tableForms() {
  static const std::array<TableForm, 5> forms{
      TableForm{"imu",
                "IMU",
                {"t", "gx", "gy", "gz", "ax", "ay", "az"},
                {},
                {"time_unit", "time_scale", "rate_unit", "force_unit", "axes"}},
      {"gnss",
       "GNSS",
       {"t", "lat_deg", "lon_deg", "height_m"},
       {"sigma_h_m", "sigma_v_m"},
       {"time_unit", "time_scale", "height_unit", "heights"}},
      {"frames",
       "Frames",
       {"t", "file"},
       {"pan_deg", "tilt_deg", "gimbal_yaw_deg", "gimbal_pitch_deg", "gimbal_roll_deg", "zoom", "camera"},
       {"time_unit", "time_scale", "angle_unit"}},
      {"poses",
       "Poses",
       {},
       {"filename", "t", "x", "y", "z", "lat", "lon", "omega", "phi", "kappa", "yaw", "pitch", "roll", "gimbal_yaw",
        "gimbal_pitch", "gimbal_roll"},
       {"time_unit", "angle_unit", "height_unit", "heights"}},
      {"barometer",
       "Barometer",
       {"t"},
       {"pressure_pa", "height_m"},
       {"time_unit", "time_scale", "pressure_unit", "height_unit"}}};
  return forms;
}

const std::map<std::string, std::vector<std::string>>& tableChoices() {
  static const std::map<std::string, std::vector<std::string>> choices{{"time_unit", {"s", "ms", "us", "ns"}},
                                                                       {"time_scale", {"utc", "gps", "gps-week"}},
                                                                       {"rate_unit", {"rad/s", "deg/s", "rad", "deg"}},
                                                                       {"force_unit", {"m/s2", "g", "mg", "m/s"}},
                                                                       {"axes", axisNames()},
                                                                       {"angle_unit", {"deg", "rad"}},
                                                                       {"height_unit", {"m", "ft"}},
                                                                       {"pressure_unit", {"pa", "hpa", "kpa"}},
                                                                       {"heights", {"ellipsoid", "egm96"}}};
  return choices;
}

double TableLayout::factor(const std::string& key) const {
  static const std::map<std::string, double> factors{{"ms", 1e-3},
                                                     {"us", 1e-6},
                                                     {"ns", 1e-9},
                                                     {"deg/s", radians(1)},
                                                     {"deg", radians(1)},
                                                     {"g", nav::kStandardGravity},
                                                     {"mg", 1e-3 * nav::kStandardGravity},
                                                     {"hpa", 100},
                                                     {"kpa", 1000},
                                                     {"ft", 0.3048}};
  const auto found = factors.find(chosen(key));
  return found == factors.end() ? 1 : found->second;
}

Matrix3d TableLayout::bodyFromAxes() const {
  return nav::rotationFromRpy(radians(1) * mount_rpy_deg) * axisSets().at(chosen("axes"));
}

TableReader TableLayout::open() const {
  if (declared_at.empty()) return {file, form().required};
  TableReader table = TableReader::ofAnyForm(file, readText(file));
  table.rename(columns, declared_at);
  for (const std::string& name : form().required) {
    if (!table.has(name))
      throw InputError("column-missing", declared_at,
                       phrase("no column of {} is given as {}", file.filename().string(), name),
                       phrase("Say under columns which it is, of {}", listOf(table.columns(), 20)));
  }
  return table;
}

TableLayout layoutIn(const YamlMap& flight_yaml, const fs::path& folder, TableKind kind) {
  TableLayout layout{kind};
  const std::string key = layout.form().key;
  layout.file = folder / (key + ".csv");
  if (!flight_yaml.has("tables") || !flight_yaml.map("tables").has(key)) return layout;
  const YamlMap section = flight_yaml.map("tables").map(key);
  layout.declared_at = section.placeOf("columns");
  if (section.has("file")) layout.file = folder / section.text("file");
  if (section.has("columns")) readColumns(section, layout);
  for (const std::string& choice : layout.form().choices) {
    if (!section.has(choice)) continue;
    const std::string& value = layout.choices[choice] = lowerCase(section.text(choice));
    if (const std::vector<std::string>& values = tableChoices().at(choice); std::ranges::count(values, value) == 0)
      throw InputError("unknown-name", section.placeOf(choice), phrase("{} cannot be {}", choice, value),
                       phrase("Give one of {}", listOf(values, values.size())));
  }
  if (kind == TableKind::kImu && section.has("mount_rpy_deg")) layout.mount_rpy_deg = section.vector("mount_rpy_deg");
  if (kind == TableKind::kPoses && section.has("crs")) layout.crs = section.text("crs");
  if (section.has("gps_week")) layout.gps_week = section.wholeNumber("gps_week", {0, 1e4});
  layout.time_offset_s = section.numberOr("time_offset_s", 0);
  return layout;
}

std::string toYaml(const std::vector<TableLayout>& layouts, const fs::path& folder) {
  YAML::Node tables;
  for (const TableLayout& layout : layouts) {
    YAML::Node section = tables[layout.form().key];
    section["file"] = fs::proximate(fs::absolute(layout.file), fs::absolute(folder)).string();
    for (const auto& [name, heading] : layout.columns) section["columns"][name] = heading;
    if (!layout.columns.empty()) section["columns"].SetStyle(YAML::EmitterStyle::Flow);
    for (const auto& [key, value] : layout.choices) section[key] = value;
    if (!layout.mount_rpy_deg.isZero())
      section["mount_rpy_deg"] = std::vector(layout.mount_rpy_deg.begin(), layout.mount_rpy_deg.end());
    if (layout.gps_week) section["gps_week"] = *layout.gps_week;
    if (layout.time_offset_s != 0) section["time_offset_s"] = layout.time_offset_s;
    if (!layout.crs.empty()) section["crs"] = layout.crs;
  }
  YAML::Node top;
  top["tables"] = tables;
  return YAML::Dump(top) + "\n";
}

}  // namespace triptych::app
