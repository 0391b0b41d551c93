#include "ui/document/checkup.h"

#include "app/import/calibration.h"
#include "app/pipeline/plan.h"
#include "mosaic/image/map_image.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

void checkRun(app::Flight flight, const app::Settings& settings, Checkup& checkup) {
  QString files_option = "--camera";  // A fault in a file is its field's.
  try {
    app::applyCalibration(settings, flight);
    files_option = "--dtm";
    checkup.terrain = app::makePlan(flight, settings, flight.findings).terrain;
  } catch (const InputError& error) {
    checkup.fault = {error.place().starts_with("--") ? toQt(error.place()) : files_option, error.what()};
  } catch (const std::exception& error) {
    checkup.fault = {files_option, error.what()};
  }
  checkup.facts = app::factsOf(flight);
  checkup.findings = flight.findings;
}

void openBasemap(const OpenFlight& flight, const std::filesystem::path& file, Checkup& checkup) {
  try {
    checkup.basemap = std::make_shared<mosaic::MapImage>(file);
    const nav::WorldFrame& world = flight.solution().world;
    const auto is_covered = [&](const nav::Geodetic& place) {
      const auto pixel = checkup.basemap->pixelOf(place);
      const cv::Size& size = checkup.basemap->size();
      return pixel && Eigen::AlignedBox2d(Vector2d::Zero(), Vector2d(size.width, size.height)).contains(*pixel);
    };
    if (!is_covered(world.origin()) && !is_covered(world.toGeodetic(flight.bounds().center())))
      checkup.basemap_fault = "It covers neither the start of the flight nor its middle.";
  } catch (const std::exception& error) {
    checkup.basemap_fault = error.what();
  }
}

}  // namespace

Checkup checkProject(const OpenFlight& flight, const app::Project& project) {
  Checkup checkup;
  if (flight.recording) checkRun(*flight.recording, project.settings, checkup);
  if (!project.backdrop.empty()) openBasemap(flight, project.backdrop, checkup);
  return checkup;
}

}  // namespace triptych::ui
