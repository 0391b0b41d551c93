#include "app/project/project.h"

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/files/staged_files.h"
#include "app/project/vehicles.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr int kFormat = 1;

/// Calls `visit(key, setting)` for each setting that is stored as it is.
template <typename SettingsType, typename Visit>
void forEachSetting(SettingsType& settings, const Visit& visit) {
  visit("aid", settings.aid);
  visit("deny_gnss", settings.deny_gnss);
  visit("dtm_heights", settings.dtm_heights);
  visit("dtm_unit", settings.dtm_unit);
  visit("dtm_crs", settings.dtm_crs);
  visit("gsd_m", settings.gsd_m);
  visit("crs", settings.crs);
  visit("mosaic", settings.mosaic);
  visit("smooth", settings.smooth);
  visit("threads", settings.threads);
  visit("constraint", settings.constraint);
  visit("iterations", settings.iterations);
  visit("triplets", settings.triplets);
  visit("focal_px", settings.focal_px);
  visit("boundary", settings.boundary);
  visit("skip_frames", settings.skip_frames);
  visit("skip_updates", settings.skip_updates);
  visit("tie_points", settings.tie_points);
  visit("drop_points", settings.drop_points);
  visit("scan_method", settings.scan_method);
  visit("terrain_method", settings.terrain_method);
  visit("dtm_sigma_m", settings.dtm_sigma_m);
  visit("basemap_sigma_m", settings.basemap_sigma_m);
  visit("poses_crs", settings.poses_crs);
  visit("position_sigma_m", settings.position_sigma_m);
  visit("shared_triplets", settings.shared_triplets);
  visit("link_range_m", settings.link_range_m);
  visit("link_delay_s", settings.link_delay_s);
  visit("link_loss", settings.link_loss);
  visit("query_every_s", settings.query_every_s);
  visit("correct", settings.correct);
  visit("calibrate", settings.calibrate);
  visit("layers", settings.layers);
  visit("gcp_heights", settings.gcp_heights);
  visit("gcp_sigma_m", settings.gcp_sigma_m);
  visit("check_points", settings.check_points);
  visit("marks", settings.marks);
  visit("log_offset_s", settings.log_offset_s);
  visit("topics", settings.topics);
  visit("overlap", settings.overlap);
  visit("checksums", settings.checksums);
  visit("imu", settings.imu);
  visit("mask", settings.mask);
}

/// The settings that name one file, which is stored by its path from the project.
constexpr std::array kFileSettings{std::pair{"camera", &Settings::camera}, std::pair{"basemap", &Settings::basemap},
                                   std::pair{"poses", &Settings::poses}, std::pair{"gcp", &Settings::gcp},
                                   std::pair{"log", &Settings::log}};

template <typename Value>
Json stored(const Value& value) {
  return value;
}

template <typename Value>
Json stored(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// Reads a project file's values, and knows their lines.
class ProjectReader {
 public:
  explicit ProjectReader(const fs::path& file) : file_(file), text_(readText(file)) {}

  [[nodiscard]] std::string placeOf(const std::string& key) const {
    const std::size_t at = text_.find('"' + key);
    if (at == std::string::npos) return file_.string();
    return lineOf(file_, std::ranges::count(std::string_view(text_).substr(0, at), '\n') + 1);
  }

  /// Leaves `value` alone if the key is absent or null.
  template <typename Value>
  void read(const Json& object, const std::string& key, Value& value) const {
    if (!object.contains(key) || object[key].is_null()) return;
    try {
      assign(object[key], value);
    } catch (const Json::exception&) {
      throw InputError(placeOf(key), key + " has the wrong kind of value", "Mend it as the manual shows, or delete it");
    }
  }

  [[nodiscard]] fs::path readPath(const Json& object, const std::string& key, const fs::path& folder) const {
    std::string relative;
    read(object, key, relative);
    return relative.empty() ? fs::path() : resolvedFrom(folder, relative);
  }

 private:
  template <typename Value>
  static void assign(const Json& json, Value& value) {
    value = json.get<Value>();
  }

  template <typename Value>
  static void assign(const Json& json, std::optional<Value>& value) {
    value = json.get<Value>();
  }

  fs::path file_;
  std::string text_;
};

Settings readSettings(const ProjectReader& reader, const Json& json, const fs::path& folder) {
  if (!json.is_object()) throw InputError(reader.placeOf("settings"), "settings is not an object", "Mend or delete it");
  Settings settings;
  std::set<std::string> known{"dtm"};
  for (const auto& [key, file] : kFileSettings) {
    settings.*file = reader.readPath(json, key, folder);
    known.insert(key);
  }
  forEachSetting(settings, [&](const char* key, auto& setting) {
    reader.read(json, key, setting);
    known.insert(key);
  });
  for (const auto& entry : json.items()) {
    if (!known.contains(entry.key()))
      throw InputError(reader.placeOf(entry.key()), entry.key() + " is not a setting",
                       "Check its spelling, or delete it");
  }
  std::vector<std::string> models;
  reader.read(json, "dtm", models);
  for (const std::string& model : models) settings.dtm.push_back(resolvedFrom(folder, model));
  parseSettings(settings, [&](const std::string& option) {
    std::string key = option.substr(2);
    std::ranges::replace(key, '-', '_');
    return reader.placeOf(key);
  });
  return settings;
}

/// A vehicle's own settings lie over the project's. Any other must be the same for all.
Vehicle readVehicle(const ProjectReader& reader, const Json& entry, const Json& common, const Project& project) {
  Vehicle vehicle;
  reader.read(entry, "name", vehicle.name);
  if (vehicle.name != vehicleNameFor(vehicle.name, project.vehicleNames()))
    throw InputError(reader.placeOf("vehicles"), fmt::format("\"{}\" cannot be a vehicle's name", vehicle.name),
                     "Give each a name of its own that can be a folder's, with no dot, comma or colon");
  const Json own = entry.value("settings", Json::object());
  Json merged = own.is_object() ? common : own;
  if (own.is_object()) merged.update(own);
  Settings settings = readSettings(reader, merged, project.folder);
  swapOwnSettings(settings, vehicle.own);
  if (settings != project.settings)
    throw InputError(reader.placeOf("vehicles"), vehicle.name + " has a setting that all vehicles must share",
                     "Move it to the project's settings");
  return vehicle;
}

void readVehicles(const ProjectReader& reader, const Json& json, const std::vector<std::string>& inputs,
                  Project& project) {
  const Json entries = json.value("vehicles", Json::array());
  if (!entries.is_array() || entries.size() != (inputs.size() > 1 ? inputs.size() : 0))
    throw InputError(reader.placeOf(json.contains("vehicles") ? "vehicles" : "inputs"),
                     "vehicles does not match inputs",
                     "With several flights, give an entry with a name for each; with one, give none");
  if (entries.empty()) return;
  Settings for_all;
  swapOwnSettings(project.settings, for_all);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    project.vehicles.push_back(readVehicle(reader, entries[i], json.value("settings", Json::object()), project));
    if (i > 0) project.vehicles[i].input = resolvedFrom(project.folder, inputs[i]);
  }
  swapOwnSettings(project.settings, project.vehicles.front().own);
}

void refuseNewer(int format, const std::string& place) {
  if (format > kFormat)
    throw InputError(place, fmt::format("format {} is newer than this Triptych reads", format), "Upgrade Triptych");
}

std::string storedPath(const Project& project, const fs::path& path) {
  return path.empty() ? "" : relativeTo(project.folder, path).string();
}

Json settingsOf(const Project& project) {
  Json settings;
  forEachSetting(project.settings, [&](const char* key, const auto& setting) { settings[key] = stored(setting); });
  settings["dtm"] = Json::array();
  for (const fs::path& model : project.settings.dtm) settings["dtm"].push_back(storedPath(project, model));
  for (const auto& [key, file] : kFileSettings) settings[key] = storedPath(project, project.settings.*file);
  return settings;
}

Json changedFrom(const Json& usual, const Json& settings) {
  Json changed = Json::object();
  for (const auto& entry : settings.items()) {
    if (entry.value() != usual.at(entry.key())) changed[entry.key()] = entry.value();
  }
  return changed;
}

/// The settings that all vehicles share, and each one's name and own, as `json_of` writes settings.
std::pair<Json, Json> partedSettings(const Project& project, Json (*json_of)(const Project&)) {
  Project common = project;
  Settings own;
  if (project.isGroup()) swapOwnSettings(common.settings, own);
  Json vehicles = Json::array();
  for (int i = 0; i < std::ssize(project.vehicles); ++i)
    vehicles.push_back({{"name", project.vehicles[i].name},
                        {"settings", changedFrom(json_of(common), json_of(project.focusedOn(i)))}});
  return {json_of(common), vehicles};
}

/// With files by their names alone, and without what has no bearing on the results.
Json portableSettingsOf(const Project& project) {
  Project named = project;
  named.settings.threads.reset();
  for (const auto& entry : kFileSettings) {
    fs::path& file = named.settings.*entry.second;
    if (!file.empty()) file = project.folder / file.filename();
  }
  for (fs::path& model : named.settings.dtm) model = project.folder / model.filename();
  return settingsOf(named);
}

}  // namespace

bool isProject(const fs::path& path) {
  std::error_code error;
  return fs::is_directory(path, error) ? fs::exists(path / kProjectFile, error) : path.extension() == ".triptych";
}

Project loadProject(const fs::path& path) {
  const fs::path file = fs::is_directory(path) ? path / kProjectFile : path;
  const Json json = readJson(file);
  const ProjectReader reader(file);
  int format = 0;
  reader.read(json, "format", format);
  if (format < 1) throw InputError(file.string(), "it has no format number", "Give a project file of Triptych's");
  refuseNewer(format, reader.placeOf("format"));
  std::vector<std::string> inputs;
  reader.read(json, "inputs", inputs);
  if (inputs.empty()) throw InputError(reader.placeOf("inputs"), "inputs must list a flight", "Give its folder");
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  Project project{folder, resolvedFrom(folder, inputs.front()),
                  readSettings(reader, json.value("settings", Json::object()), folder),
                  reader.readPath(json, "backdrop", folder)};
  readVehicles(reader, json, inputs, project);
  return project;
}

void refuseNewerProject(const fs::path& folder) {
  const fs::path file = folder / kProjectFile;
  int format = 0;
  try {
    ProjectReader(file).read(readJson(file), "format", format);
  } catch (const InputError&) {
    return;
  }
  refuseNewer(format, file.string());
}

std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out) {
  if (!isProject(path) || (!out.empty() && fs::is_directory(path))) return std::nullopt;
  Project project = loadProject(path);
  if (!out.empty()) project.folder = out;
  return project;
}

std::string toProjectText(const Project& project) {
  Json inputs = Json::array();
  for (const fs::path& input : project.inputs()) inputs.push_back(storedPath(project, input));
  const auto [settings, vehicles] = partedSettings(project, settingsOf);
  Json json{{"format", kFormat},
            {"inputs", inputs},
            {"settings", settings},
            {"backdrop", storedPath(project, project.backdrop)}};
  if (project.isGroup()) json["vehicles"] = vehicles;
  return toText(json);
}

void saveProject(const Project& project, const std::string& name) {
  refuseNewerProject(project.folder);
  replaceFile(project.folder / name, toProjectText(project));
}

// Defaults are left out, so that results stay current when a later version gains a setting.
std::string describeSettings(const Project& project) {
  const auto [settings, vehicles] = partedSettings(project, portableSettingsOf);
  Json changed = changedFrom(settingsOf({}), settings);
  if (project.isGroup()) changed["vehicles"] = vehicles;
  return changed.dump(-1, ' ', false, Json::error_handler_t::replace);
}

fs::path relativeTo(const fs::path& folder, const fs::path& path) {
  return fs::proximate(fs::absolute(path), fs::absolute(folder));
}

fs::path resolvedFrom(const fs::path& folder, const fs::path& relative) {
  return (fs::weakly_canonical(fs::absolute(folder)) / relative).lexically_normal();
}

}  // namespace triptych::app
