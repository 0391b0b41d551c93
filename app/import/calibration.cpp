#include "app/import/calibration.h"

#include <fmt/core.h>

#include "app/import/flight_yaml.h"
#include "app/import/photo_folder.h"
#include "app/import/survey_camera.h"

namespace triptych::app {
namespace {

bool hasSeveralCameras(const Flight& flight) {
  return flight.lenses.size() > 1 && !flight.zooms();
}

/// With several cameras, the file is taken to describe those of its size.
void replaceLenses(const fs::path& file, Flight& flight) {
  const YamlMap yaml = YamlMap::load(file);
  std::vector<nav::Camera> cameras = readSurveyCameras(yaml);
  if (cameras.empty()) cameras = {readCameraSection(yaml.has("camera") ? yaml.map("camera") : yaml).camera};
  for (const auto& [place, key] : yaml.unreadKeys()) {
    if (yaml.has("camera") && !key.starts_with("camera.")) continue;
    throw InputError(place, key + " is not part of a calibration", "Check its spelling, or delete it");
  }
  int replaced = 0;
  for (nav::Lens& lens : flight.lenses) {
    const auto camera = std::ranges::find_if(cameras, [&](const nav::Camera& one) {
      return (one.width == lens.camera.width && one.height == lens.camera.height) ||
             (cameras.size() == 1 && !hasSeveralCameras(flight));
    });
    if (camera == cameras.end()) continue;
    lens = {camera->zoomed(lens.zoom), camera->zoomed(lens.zoom), 0, lens.zoom};
    ++replaced;
  }
  if (replaced == 0) {
    throw InputError(file.string(),
                     fmt::format("no camera of the flight is {} by {}", cameras[0].width, cameras[0].height),
                     "Give the calibration at the frames' own size");
  }
  flight.findings.assume(
      fmt::format("The lens is that of {}, and is not refined. The mount and the clock stay the flight's.",
                  file.filename().string()));
}

void replaceFocalLength(double focal_px, Flight& flight) {
  constexpr double kDeclaredSigmaShare = 0.05;
  if (hasSeveralCameras(flight)) {
    throw InputError("--focal", fmt::format("the flight has {} cameras", flight.lenses.size()),
                     "Give a calibration with --camera, which applies to the frames of its size");
  }
  for (nav::Lens& lens : flight.lenses) {
    const nav::Camera camera = lens.camera.zoomed(focal_px * lens.zoom / lens.camera.fx);
    checkCalibration(camera, "--focal");
    lens = {camera, camera, std::min(lens.focal_sigma_share, kDeclaredSigmaShare), lens.zoom};
  }
}

}  // namespace

void applyCalibration(const Settings& settings, Flight& flight) {
  if (settings.camera.empty() && !settings.focal_px) return;
  if (flight.lenses.empty())
    throw InputError(settings.focal_px ? "--focal" : "--camera", "the flight has no camera", "Leave this out");
  if (!settings.camera.empty()) replaceLenses(settings.camera, flight);
  if (settings.focal_px) replaceFocalLength(*settings.focal_px, flight);
  if (!hasSeveralCameras(flight))
    std::erase_if(flight.findings.warnings, [](const std::string& text) { return text.starts_with(kNoFocalLength); });
}

}  // namespace triptych::app
