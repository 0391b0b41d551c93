#include "app/project/project.h"

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/files/staged_files.h"
#include "app/formats/words.h"
#include "app/project/vehicles.h"
#include "app/settings/options.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr int kFormat = 1;
/// The project file keeps this one setting at its top level, outside "settings".
constexpr const char* kBesideSettings = "backdrop";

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
    const std::size_t at = text_.find('"' + key + '"');
    if (at == std::string::npos) return file_.string();
    return lineOf(file_, std::ranges::count(std::string_view(text_).substr(0, at), '\n') + 1);
  }

  /// Leaves `value` alone if the key is absent or null.
  template <typename Value>
  void read(const Json& object, const std::string& key, Value& value) const {
    if (!object.contains(key) || object[key].is_null()) return;
    try {
      assign(object[key], value);
    } catch (const Json::exception& error) {
      // Without the library's "[json.exception...]" prefix.
      const std::string_view cause = split(error.what(), "]").back();
      throw InputError("wrong-type", placeOf(key), phrase("{} has the wrong kind of value ({})", key, trimmed(cause)),
                       "Mend it as the manual shows, or delete it");
    }
  }

 private:
  template <typename Value>
  static void assign(const Json& json, Value& value) {
    value = json.get<Value>();
  }

  static void assign(const Json& json, fs::path& value) { value = json.get<std::string>(); }

  static void assign(const Json& json, std::vector<fs::path>& value) {
    auto names = json.is_string() ? std::vector{json.get<std::string>()} : json.get<std::vector<std::string>>();
    std::erase(names, "");
    value.assign(names.begin(), names.end());
  }

  template <typename Value>
  static void assign(const Json& json, std::optional<Value>& value) {
    value = json.get<Value>();
  }

  fs::path file_;
  std::string text_;
};

Settings readSettings(const ProjectReader& reader, const Json& json, const fs::path& folder) {
  if (!json.is_object())
    throw InputError("wrong-type", reader.placeOf("settings"), "settings is not an object", "Mend or delete it");
  Settings settings;
  for (const SettingRow& row : settingRows()) {
    std::visit([&](auto member) { reader.read(json, row.key, settings.*member); }, row.member);
    for (fs::path* file : row.filesIn(settings)) *file = resolvedFrom(folder, *file);
  }
  for (const auto& entry : json.items()) {
    if (std::ranges::count(settingRows(), entry.key(), &SettingRow::key) == 0)
      throw InputError("unknown-key", reader.placeOf(entry.key()), phrase("{} is not a setting", entry.key()),
                       "Check its spelling, or delete it");
  }
  parseSettings(settings, [&](const std::string& option) { return reader.placeOf(rowOfOption(option)->key); });
  return settings;
}

/// A vehicle's own settings override the project's. It is an error to override one that all vehicles must share.
Vehicle readVehicle(const ProjectReader& reader, const Json& entry, const Json& common, const Project& project) {
  Vehicle vehicle;
  reader.read(entry, "name", vehicle.name);
  if (vehicle.name != vehicleNameFor(vehicle.name, project.vehicleNames()))
    throw InputError("invalid-vehicle-name", reader.placeOf("vehicles"),
                     phrase("\"{}\" cannot be a vehicle's name", vehicle.name),
                     "Give each a name of its own that can be a folder's, with no dot, comma or colon");
  const Json own = entry.value("settings", Json::object());
  Json merged = own.is_object() ? common : own;
  if (own.is_object()) merged.update(own);
  Settings settings = readSettings(reader, merged, project.folder);
  swapOwnSettings(settings, vehicle.own);
  if (settings != project.settings)
    throw InputError("setting-not-shared", reader.placeOf("vehicles"),
                     phrase("{} has a setting that all vehicles must share", vehicle.name),
                     "Move it to the project's settings");
  return vehicle;
}

void readVehicles(const ProjectReader& reader, const Json& json, const Json& common,
                  const std::vector<std::string>& inputs, Project& project) {
  const Json entries = json.value("vehicles", Json::array());
  if (!entries.is_array() || entries.size() != (inputs.size() > 1 ? inputs.size() : 0))
    throw InputError("vehicles-do-not-match", reader.placeOf(json.contains("vehicles") ? "vehicles" : "inputs"),
                     "vehicles does not match inputs",
                     "With several flights, give an entry with a name for each; with one, give none");
  if (entries.empty()) return;
  Settings for_all;
  swapOwnSettings(project.settings, for_all);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    project.vehicles.push_back(readVehicle(reader, entries[i], common, project));
    if (i > 0) project.vehicles[i].input = resolvedFrom(project.folder, inputs[i]);
  }
  swapOwnSettings(project.settings, project.vehicles.front().own);
}

void refuseNewer(int format, const std::string& place) {
  if (format > kFormat)
    throw InputError("newer-format", place, phrase("format {} is newer than this Triptych reads", format),
                     "Upgrade Triptych");
}

std::string storedPath(const Project& project, const fs::path& path) {
  return path.empty() ? "" : relativeTo(project.folder, path).string();
}

/// A number at its default is stored as null, so that it follows any later change of the default.
Json settingsOf(const Project& project) {
  Settings own = project.settings;
  Json settings;
  for (const SettingRow& row : settingRows()) {
    for (fs::path* file : row.filesIn(own)) *file = storedPath(project, *file);
    const bool is_default_number = (row.holds<int>() || row.holds<double>()) && !row.differs(own, {});
    std::visit([&](auto member) { settings[row.key] = is_default_number ? Json() : stored(own.*member); }, row.member);
    if (Json& files = settings[row.key]; row.is_stored_singly && files.size() < 2)
      files = files.empty() ? Json("") : Json(files[0]);
  }
  return settings;
}

/// JSON strings must be UTF-8, so other bytes could not be stored unchanged.
void refuseIfNotUtf8(const Json& json) {
  if (json.is_structured()) return void(std::for_each(json.begin(), json.end(), refuseIfNotUtf8));
  try {
    std::ignore = json.dump();
  } catch (const Json::type_error&) {
    throw InputError("not-utf-8", json.get<std::string>(), "this is not UTF-8, so a project cannot store it",
                     "Rename the file or its folder, as convmv does");
  }
}

Json changedFrom(const Json& defaults, const Json& settings) {
  Json changed = Json::object();
  for (const auto& entry : settings.items()) {
    if (entry.value() != defaults.at(entry.key())) changed[entry.key()] = entry.value();
  }
  return changed;
}

/// Splits the settings into those that all vehicles share, and each vehicle's name and overrides. `json_of` serialises
/// them.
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

/// The settings that affect the results, with files given by name alone.
Json portableSettingsOf(const Project& project) {
  Project named = project;
  named.settings = settingsUpTo(SettingRow::Stage::kMosaic, project.settings);
  for (const SettingRow& row : settingRows()) {
    for (fs::path* file : row.filesIn(named.settings))
      *file = project.folder / (*file / "").lexically_normal().parent_path().filename();
  }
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
  if (format < 1)
    throw InputError("not-a-project", file.string(), "it has no format number", "Give a project file of Triptych's");
  refuseNewer(format, reader.placeOf("format"));
  std::vector<std::string> inputs;
  reader.read(json, "inputs", inputs);
  if (inputs.empty())
    throw InputError("empty-list", reader.placeOf("inputs"), "inputs must list a flight", "Give its folder");
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  Json settings = json.value("settings", Json::object());
  if (settings.is_object() && json.contains(kBesideSettings)) settings[kBesideSettings] = json[kBesideSettings];
  Project project{folder, resolvedFrom(folder, inputs.front()), readSettings(reader, settings, folder)};
  readVehicles(reader, json, settings, inputs, project);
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

std::string toProjectText(const Project& project) {
  Json inputs = Json::array();
  for (const fs::path& input : project.inputs()) inputs.push_back(storedPath(project, input));
  const auto [settings, vehicles] = partedSettings(project, settingsOf);
  Json json{
      {"format", kFormat}, {"inputs", inputs}, {"settings", settings}, {kBesideSettings, settings[kBesideSettings]}};
  json["settings"].erase(kBesideSettings);
  if (project.isGroup()) json["vehicles"] = vehicles;
  refuseIfNotUtf8(json);
  return toText(json);
}

void saveProject(const Project& project) {
  refuseNewerProject(project.folder);
  replaceFile(project.folder / kProjectFile, toProjectText(project));
}

// Defaults are left out, so that results stay current when a later version gains a setting.
std::string describeSettings(const Project& project) {
  const auto [settings, vehicles] = partedSettings(project, portableSettingsOf);
  Json changed = changedFrom(settingsOf({}), settings);
  if (project.isGroup()) changed["vehicles"] = vehicles;
  // `nlohmann::json` sorts the keys, so the order of the settings table does not matter.
  return nlohmann::json(changed).dump(-1, ' ', false, Json::error_handler_t::replace);
}

fs::path relativeTo(const fs::path& folder, const fs::path& path) {
  return fs::proximate(fs::absolute(path), fs::absolute(folder));
}

fs::path resolvedFrom(const fs::path& folder, const fs::path& relative) {
  return (fs::weakly_canonical(fs::absolute(folder)) / relative).lexically_normal();
}

}  // namespace triptych::app
