#include "app/import/calibration.h"

#include <fmt/core.h>

#include "app/import/flight_yaml.h"
#include "app/import/photo_folder.h"
#include "app/import/survey_camera.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

bool hasSeveralCameras(const Flight& flight) {
  return flight.lenses.size() > 1 && !flight.zooms();
}

std::vector<CameraSection> camerasIn(const YamlMap& yaml) {
  std::vector<CameraSection> sections;
  if (yaml.has("cameras") && yaml.isList("cameras")) {
    checkFormat(yaml);
    std::ranges::transform(yaml.maps("cameras"), std::back_inserter(sections), readCameraSection);
  } else {
    for (const nav::Camera& camera : readSurveyCameras(yaml)) sections.push_back({camera});
  }
  if (sections.empty()) sections = {readCameraSection(yaml.has("camera") ? yaml.map("camera") : yaml)};
  return sections;
}

/// With several cameras, the file is taken to describe those of its size. Of several of one size, each takes its turn.
void replaceLenses(const fs::path& file, const std::vector<CameraSection>& sections, Flight& flight) {
  int replaced = 0;
  for (std::size_t i = 0; i < flight.lenses.size(); ++i) {
    nav::Lens& lens = flight.lenses[i];
    const auto fits = [&](const CameraSection& one) {
      return (one.camera.width == lens.camera.width && one.camera.height == lens.camera.height) ||
             (sections.size() == 1 && !hasSeveralCameras(flight));
    };
    const auto section = sections.size() == flight.lenses.size() && fits(sections[i])
                             ? sections.begin() + static_cast<std::ptrdiff_t>(i)
                             : std::ranges::find_if(sections, fits);
    if (section == sections.end()) continue;
    const nav::Camera camera = section->camera.zoomed(lens.zoom);
    lens = {camera, camera, 0, lens.zoom, section->readout_s, section->readout_s};
    ++replaced;
  }
  if (replaced == 0) {
    throw InputError(
        file.string(),
        fmt::format("no camera of the flight is {} by {}", sections[0].camera.width, sections[0].camera.height),
        "Give the calibration at the frames' own size");
  }
}

void applyFile(const fs::path& file, Flight& flight) {
  const YamlMap yaml = YamlMap::load(file);
  const std::vector<CameraSection> sections = camerasIn(yaml);
  std::optional<MountCorrection> correction;
  if (yaml.has("corrections")) {
    const YamlMap section = yaml.map("corrections");
    correction = {radians(1) * section.vector("boresight_deg"), section.number("time_offset_s", {-60, 60})};
  }
  for (const auto& [place, key] : yaml.unreadKeys()) {
    if (yaml.has("camera") && !key.starts_with("camera.")) continue;
    throw InputError(place, key + " is not part of a calibration", "Check its spelling, or delete it");
  }
  replaceLenses(file, sections, flight);
  const bool corrects = correction && flight.hasImu();
  if (corrects) correctMount(*correction, flight);
  flight.findings.assume(fmt::format("The lens is that of {}, and is not refined. The mount and the clock {}.",
                                     file.filename().string(),
                                     corrects ? "are the flight's, with its corrections" : "stay the flight's"));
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
    lens = {camera,    camera,         std::min(lens.focal_sigma_share, kDeclaredSigmaShare),
            lens.zoom, lens.readout_s, lens.readout_s};
  }
}

}  // namespace

void applyCalibration(const Settings& settings, Flight& flight) {
  if (settings.camera.empty() && !settings.focal_px) return;
  if (flight.lenses.empty())
    throw InputError(settings.focal_px ? "--focal" : "--camera", "the flight has no camera", "Leave this out");
  if (!settings.camera.empty()) applyFile(settings.camera, flight);
  if (settings.focal_px) replaceFocalLength(*settings.focal_px, flight);
  if (!hasSeveralCameras(flight))
    std::erase_if(flight.findings.warnings, [](const std::string& text) { return text.starts_with(kNoFocalLength); });
}

void correctMount(const MountCorrection& correction, Flight& flight) {
  for (Frame& frame : flight.frames) {
    frame.t += correction.time_offset_s;
    frame.body_from_camera = nav::expRotation(correction.boresight) * frame.body_from_camera;
  }
  flight.corrected.boresight += correction.boresight;
  flight.corrected.time_offset_s += correction.time_offset_s;
}

}  // namespace triptych::app
