#include "app/project/project.h"

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/files/staged_files.h"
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
}

/// The settings that name one file, which is stored by its path from the project.
constexpr std::array kFileSettings{std::pair{"camera", &Settings::camera}, std::pair{"basemap", &Settings::basemap},
                                   std::pair{"poses", &Settings::poses}};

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
  if (format > kFormat) {
    throw InputError(reader.placeOf("format"), fmt::format("format {} is newer than this Triptych reads", format),
                     "Upgrade Triptych");
  }
  std::vector<std::string> inputs;
  reader.read(json, "inputs", inputs);
  if (inputs.size() != 1) throw InputError(reader.placeOf("inputs"), "inputs must list one flight", "Give its folder");
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  return {folder, resolvedFrom(folder, inputs.front()),
          readSettings(reader, json.value("settings", Json::object()), folder),
          reader.readPath(json, "backdrop", folder)};
}

std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out) {
  if (!isProject(path) || (!out.empty() && fs::is_directory(path))) return std::nullopt;
  Project project = loadProject(path);
  if (!out.empty()) project.folder = out;
  return project;
}

std::string toProjectText(const Project& project) {
  return toText({{"format", kFormat},
                 {"inputs", Json::array({storedPath(project, project.input)})},
                 {"settings", settingsOf(project)},
                 {"backdrop", storedPath(project, project.backdrop)}});
}

void saveProject(const Project& project, const std::string& name) {
  replaceFile(project.folder / name, toProjectText(project));
}

// Defaults are left out, so that results stay current when a later version gains a setting.
std::string describeSettings(const Project& project) {
  Project named = project;
  named.settings.threads.reset();
  for (const auto& entry : kFileSettings) {
    fs::path& file = named.settings.*entry.second;
    if (!file.empty()) file = project.folder / file.filename();
  }
  for (fs::path& model : named.settings.dtm) model = project.folder / model.filename();
  const Json defaults = settingsOf({});
  const Json settings = settingsOf(named);
  Json changed = Json::object();
  for (const auto& entry : settings.items()) {
    if (entry.value() != defaults.at(entry.key())) changed[entry.key()] = entry.value();
  }
  return changed.dump(-1, ' ', false, Json::error_handler_t::replace);
}

fs::path relativeTo(const fs::path& folder, const fs::path& path) {
  return fs::proximate(fs::absolute(path), fs::absolute(folder));
}

fs::path resolvedFrom(const fs::path& folder, const fs::path& relative) {
  return (fs::weakly_canonical(fs::absolute(folder)) / relative).lexically_normal();
}

}  // namespace triptych::app
