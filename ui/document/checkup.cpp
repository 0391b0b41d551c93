#include "ui/document/checkup.h"

#include "app/import/calibration/calibration.h"
#include "app/import/import.h"
#include "app/pipeline/plan/plan.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

void checkRun(const OpenFlight& open, const app::Project& project, Checkup& checkup) {
  const app::Settings& settings = project.settings;
  app::Flight flight = *open.recording;
  QString files_option = settings.log.empty() ? "--poses" : "--log";  // The field to blame for a file's error.
  try {
    if (app::importSettingsOf(settings) != open.read_with) flight = app::importFlight(project);
    files_option = "--basemap";
    if (!settings.basemap.empty()) app::openMap(settings.basemap);
    files_option = "--gcp";
    Findings told_by_the_plan;
    checkup.ground_points = app::readGroundPoints(settings, flight, told_by_the_plan);
    files_option = "--dtm";
    const app::Plan plan = app::makePlan(flight, project, flight.findings);
    checkup.terrain = plan.terrain;
    checkup.terrain_sigma_m = plan.terrain_sigma_m;
  } catch (const InputError& error) {
    if (!settings.camera.empty() && error.place().starts_with(settings.camera.string())) files_option = "--camera";
    checkup.fault = {error.place().starts_with("--") ? toQt(error.place()) : files_option, error.what()};
  } catch (const std::exception& error) {
    checkup.fault = {files_option, error.what()};
  }
  checkup.facts = app::factsOf(flight);
  std::ranges::copy(app::factsOf(flight.account), std::back_inserter(checkup.facts));
  checkup.findings = flight.findings;
}

void openBasemap(const OpenFlight& flight, const std::vector<std::filesystem::path>& files, const QString& option,
                 Checkup& checkup) {
  try {
    checkup.basemap = app::openMap(files);
    const nav::WorldFrame& world = flight.solution().world;
    if (world.isOnEarth() && !checkup.basemap->covers(world.origin()) &&
        !checkup.basemap->covers(world.toGeodetic(flight.bounds().center())))
      checkup.basemap_fault = {option, "It covers neither the start of the flight nor its middle."};
  } catch (const std::exception& error) {
    checkup.basemap_fault = {option, error.what()};
  }
}

void openOwnLayers(const std::vector<std::filesystem::path>& files, Checkup& checkup) {
  try {
    std::vector<std::filesystem::path> rasters;
    for (const std::filesystem::path& file : files) {
      if (terrain::isVectorFile(file)) {
        std::ranges::move(terrain::readVectorFile(file), std::back_inserter(checkup.own_shapes));
      } else {
        rasters.push_back(file);
      }
    }
    if (!rasters.empty()) checkup.own_rasters = std::make_shared<mosaic::MapSet>(rasters);
  } catch (const std::exception& error) {
    checkup.own_fault = {"--context", error.what()};
  }
}

}  // namespace

Checkup checkProject(const OpenFlight& flight, const app::Project& project) {
  Checkup checkup;
  if (flight.recording) checkRun(flight, project, checkup);
  if (!project.settings.backdrop.empty()) {
    openBasemap(flight, {project.settings.backdrop}, "--backdrop", checkup);
  } else if (!project.settings.basemap.empty()) {
    openBasemap(flight, project.settings.basemap, "--basemap", checkup);
  }
  openOwnLayers(project.settings.context, checkup);
  return checkup;
}

}  // namespace triptych::ui
