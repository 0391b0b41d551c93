#include "app/import/calibration/calibration.h"

#include <fmt/core.h>

#include "app/import/calibration/calibration_file.h"
#include "app/import/calibration/flight_yaml.h"
#include "nav/geometry/rotation.h"
#include "nav/job/codes.h"

namespace triptych::app {
namespace {

bool hasSeveralCameras(const Flight& flight) {
  return flight.mounts.size() > 1 || (flight.lenses.size() > 1 && !flight.zooms());
}

void applyFile(const fs::path& file, Flight& flight) {
  CalibrationFile calibration = readCalibrationFile(file, flight.image_topic);
  if (flight.knows_frame_sizes && calibration.cameras.size() == 1 && !hasSeveralCameras(flight)) {
    nav::Camera& camera = calibration.cameras[0].camera;
    const nav::Camera& own = flight.lenses[0].camera;
    camera = fittedToSize(camera, own.width, own.height, file.filename(), flight.findings).value_or(camera);
  }
  replaceLenses(file, calibration.cameras, flight);
  const bool corrects = calibration.corrections.size() == flight.mounts.size() && flight.hasImu();
  if (corrects) correctMounts(calibration.corrections, flight);
  const bool gives_mount =
      flight.takes_whole_calibration && (calibration.imu_from_camera || calibration.body_from_camera);
  flight.findings.assume("lens-given", phrase("The lens is that of {}, and is not refined. The mount and the clock {}.",
                                              file.filename().string(),
                                              gives_mount ? "are its own too"
                                              : corrects  ? "are the flight's, with its corrections"
                                                          : "stay the flight's"));
}

/// Millimetres are the usual mistake.
void questionFocalLength(double focal_px, const nav::Lens& lens, Findings& findings) {
  constexpr double kLargestRatio = 1.5;
  constexpr double kFilmWidth = 36;  // mm
  const double longer = std::max(lens.camera.width, lens.camera.height);
  if (focal_px < nav::kShortestFocalShare * longer)
    throw InputError(
        "out-of-range", "--focal",
        phrase("a focal length of {:g} px is too short for any lens on a frame of {} px", focal_px, longer),
        phrase("Give pixels, not millimetres: a 35 mm equivalent of {:g} mm is about {:.0f} px", focal_px,
               focal_px * longer / kFilmWidth));
  const double own = lens.camera.fx / lens.zoom;
  if (lens.focal_sigma_share < nav::kUnknownFocalSigma && std::abs(std::log(focal_px / own)) > std::log(kLargestRatio))
    findings.warn("focal-questioned", "--focal",
                  phrase("a focal length of {:g} px is far from the recording's own, {:.0f} px. Check that it is in "
                         "pixels of these frames.",
                         focal_px, own));
}

void replaceFocalLength(double focal_px, Flight& flight) {
  constexpr double kDeclaredSigmaShare = 0.05;
  if (hasSeveralCameras(flight)) {
    throw InputError("several-cameras", "--focal", phrase("the flight has {} cameras", flight.lenses.size()),
                     "Give a calibration with --camera, which applies to the frames of its size");
  }
  questionFocalLength(focal_px, flight.lenses[0], flight.findings);
  for (nav::Lens& lens : flight.lenses) {
    const nav::Camera camera = lens.camera.zoomed(focal_px * lens.zoom / lens.camera.fx);
    checkCalibration(camera, "--focal");
    lens = {camera,    camera,         std::min(lens.focal_sigma_share, kDeclaredSigmaShare),
            lens.zoom, lens.readout_s, lens.readout_s,
            {},        lens.mount};
  }
}

}  // namespace

void applyCalibration(const Settings& settings, Flight& flight) {
  if (settings.camera.empty() && !settings.focal_px) return;
  if (flight.lenses.empty())
    throw InputError("no-camera", settings.focal_px ? "--focal" : "--camera", "the flight has no camera",
                     "Leave this out");
  if (!settings.camera.empty()) applyFile(settings.camera, flight);
  if (settings.focal_px) replaceFocalLength(*settings.focal_px, flight);
  if (!hasSeveralCameras(flight)) flight.findings.drop(kNoFocalLength);
}

std::optional<nav::Camera> fittedToSize(const nav::Camera& camera, int width, int height, const std::string& whose,
                                        Findings& findings) {
  if (camera.width == width && camera.height == height) return camera;
  const double scale = 1.0 * width / std::max(camera.width, 1);
  if (std::abs(scale * camera.height - height) > 1) return std::nullopt;
  findings.warn(
      "calibration-resized",
      phrase("{} is for frames of {} by {}, and is scaled to these, of {} by {}. That is wrong if they were cropped.",
             whose, camera.width, camera.height, width, height));
  return nav::Camera{width,
                     height,
                     scale * camera.fx,
                     scale * camera.fy,
                     scale * (camera.cx + 0.5) - 0.5,
                     scale * (camera.cy + 0.5) - 0.5,
                     camera.distortion,
                     camera.model};
}

void correctMounts(std::span<const nav::MountCorrection> corrections, Flight& flight) {
  for (Frame& frame : flight.frames) {
    const nav::MountCorrection& correction = corrections[flight.lenses[frame.lens].mount];
    frame.t += correction.time_offset_s;
    frame.body_from_camera = nav::expRotation(correction.boresight) * frame.body_from_camera;
  }
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    nav::MountCorrection& total = flight.mounts[i].corrected;
    total = {nav::logRotation(nav::expRotation(corrections[i].boresight) * nav::expRotation(total.boresight)),
             total.time_offset_s + corrections[i].time_offset_s};
  }
}

void replaceLenses(const std::string& place, const std::vector<CameraSection>& sections, Flight& flight) {
  int replaced = 0;
  for (std::size_t i = 0; i < flight.lenses.size(); ++i) {
    nav::Lens& lens = flight.lenses[i];
    const auto fits = [&](const CameraSection& one) {
      return (one.camera.width == lens.camera.width && one.camera.height == lens.camera.height) ||
             (sections.size() == 1 && !hasSeveralCameras(flight));
    };
    const std::size_t own = flight.mounts.size() > 1 ? lens.mount : i;
    const bool is_in_turn = sections.size() == (flight.mounts.size() > 1 ? flight.mounts.size() : flight.lenses.size());
    const auto section = is_in_turn && fits(sections[own]) ? sections.begin() + static_cast<std::ptrdiff_t>(own)
                                                           : std::ranges::find_if(sections, fits);
    if (section == sections.end()) continue;
    lens = section->lensAt(lens.zoom, lens.mount);
    ++replaced;
  }
  if (replaced == 0) {
    throw InputError("calibration-of-other-size", place,
                     phrase("no camera of the flight is {} by {}", sections[0].camera.width, sections[0].camera.height),
                     "Give the calibration at the frames' own size");
  }
}

}  // namespace triptych::app
