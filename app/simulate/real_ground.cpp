#include "app/simulate/real_ground.h"

#include <yaml-cpp/yaml.h>

#include "app/files/json.h"

namespace triptych::app {

void readRealMaps(const YamlMap& yaml, Scenario& scenario) {
  const auto fileOf = [&](const YamlMap& section, const char* key) {
    const fs::path& file = scenario.files.emplace_back(section.text(key));
    if (!fs::is_regular_file(file))
      throw InputError("no-such-file", section.placeOf(key), phrase("there is no file {}", file.string()),
                       "Give its path from the scenario's folder");
    return std::vector{file};
  };
  const YamlMap ground = yaml.map("ground");
  if (yaml.has("study") && yaml.map("study").has("basemap")) {
    const YamlMap study = yaml.map("study");
    scenario.basemap = planBasemap(
        fileOf(study, "basemap"),
        study.has("basemap_sigma_m") ? std::optional(study.number("basemap_sigma_m", {1e-3, 1e4})) : std::nullopt);
  }
  scenario.ground.picture = ground.has("orthophoto") ? openMap(fileOf(ground, "orthophoto")) : scenario.basemap.map;
  if (scenario.ground.picture) scenario.ground.gsd_m = scenario.ground.picture->pixelSize();
  if (scenario.basemap.map && !ground.has("orthophoto"))
    scenario.findings.assume("basemap-is-ground",
                             "The ground has no orthophoto, so it looks just as the basemap does. A picture of another "
                             "date would be a sterner test.");
  if (!ground.has("dtm")) return;
  terrain::Declared declared;
  if (ground.has("dtm_heights"))
    declared.datum = terrain::parseHeightDatum(ground.text("dtm_heights"), ground.placeOf("dtm_heights"));
  scenario.model = std::make_shared<terrain::TerrainModel>(fileOf(ground, "dtm"), declared, scenario.findings);
  scenario.ground.height_m = scenario.model->heightAt(scenario.plan.start).value_or(0);
  scenario.ground.heights = std::make_shared<terrain::FilledGround>(
      scenario.model, std::make_shared<terrain::LevelGround>(scenario.ground.height_m));
}

void checkRoute(const Scenario& scenario, const nav::TrueMotion& motion) {
  for (double t = 0; (scenario.model || scenario.ground.picture) && t <= motion.states.back().t; ++t) {
    const nav::Geodetic place = motion.world.toGeodetic(motion.at(t).world_from_body.position);
    const std::optional<double> height = scenario.model ? scenario.model->heightAt(place) : scenario.ground.height_m;
    if (!height || (scenario.ground.picture && !scenario.ground.picture->covers(place)))
      throw InputError("route-leaves-map", scenario.place,
                       phrase("at {:.0f} s the route is at {:.5f}, {:.5f}, which the {} does not cover", t,
                              place.lat_deg, place.lon_deg, height ? "orthophoto" : "terrain model"),
                       "Move or shorten the trajectory, or give a larger map");
    if (*height >= place.height_m)
      throw InputError("ground-reaches-aircraft", scenario.place,
                       phrase("at {:.0f} s the ground reaches the aircraft", t), "Raise the trajectory");
  }
}

std::string withAbsolutePaths(const std::string& text, const fs::path& folder) {
  std::map<std::size_t, std::string, std::greater<>> paths;  // By where they begin.
  try {
    const YAML::Node top = YAML::Load(text);
    for (const auto& [section, key] : {std::pair("ground", "orthophoto"), {"ground", "dtm"}, {"study", "basemap"}}) {
      if (top[section] && top[section][key]) paths[top[section][key].Mark().pos] = top[section][key].as<std::string>();
    }
  } catch (const YAML::Exception&) {
    return text;  // Reading it as a scenario names the fault.
  }
  std::string changed = text;
  for (const auto& [begin, path] : paths) {
    const std::size_t quotes = text[begin] == '"' || text[begin] == '\'' ? 1 : 0;
    if (text.compare(begin + quotes, path.size(), path) == 0)
      changed.replace(begin, path.size() + 2 * quotes, Json(fs::absolute(folder / path).string()).dump());
  }
  return changed;
}

}  // namespace triptych::app
