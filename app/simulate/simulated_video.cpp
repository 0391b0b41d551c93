#include "app/simulate/simulated_video.h"

#include <fmt/core.h>

#include "app/files/staged_files.h"
#include "app/geolocation/cursor_facts.h"
#include "app/import/import.h"
#include "app/import/recordings/frame_telemetry.h"
#include "app/video/video_writer.h"
#include "mosaic/image/image_file.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

std::string cueTime(double t) {
  const long milliseconds = std::lround(1000 * t);
  return fmt::format("{:02}:{:02}:{:02},{:03}", milliseconds / 3'600'000, milliseconds / 60'000 % 60,
                     milliseconds / 1000 % 60, milliseconds % 1000);
}

}  // namespace

void writeAsVideo(const fs::path& flight_folder, const fs::path& file, Progress& progress) {
  constexpr double kFilmWidth = 36;  // mm
  const Vector3d gimbal_error = radians(1) * Vector3d(0.3, -0.4, 2);
  const Flight flight = importFlight(flight_folder);
  const nav::Trajectory truth = importTruth(flight_folder);
  const nav::Camera& camera = flight.cameraOf(0);
  const double period_s = flight.frames.at(1).t - flight.frames[0].t;
  const StagedFiles staged(file.parent_path());
  VideoWriter writer(staged / file.filename(), {camera.width, camera.height}, period_s);
  std::string cues;
  progress.begin("Writing the video", flight.frames.size());
  for (int number = 0; const Frame& frame : flight.frames) {
    const double t = frame.t - flight.frames[0].t;
    writer.add(t, mosaic::readImage(frame.file, mosaic::Colour::kRgb, INT_MAX).pixels);
    progress.advance();
    const std::optional<nav::GnssFix> fix = fixAt(flight.fixes, frame.t);
    if (!fix) continue;
    const Quaterniond body = nav::rotationFromRpy(nearestIn<nav::TrajectoryPoint>(truth, frame.t).attitude);
    const Vector3d angles =
        degrees(1) *
        gimbalAnglesOf({.ned_from_camera = nav::expRotation(gimbal_error) * body * frame.body_from_camera});
    cues += fmt::format(
        "{}\n{} --> {}\n[focal_len: {:.2f}] [latitude: {:.7f}] [longitude: {:.7f}] [rel_alt: {:.2f} abs_alt: {:.2f}] "
        "[gb_yaw: {:.2f} gb_pitch: {:.2f} gb_roll: {:.2f}]\n\n",
        ++number, cueTime(t), cueTime(t + period_s), kFilmWidth * camera.fx / camera.width, fix->position.lat_deg,
        fix->position.lon_deg, fix->position.height_m - flight.ground_height_m.value_or(0), fix->position.height_m,
        angles.z(), angles.y(), angles.x());
  }
  writer.finish();
  writeFile(staged / file.filename().replace_extension(".SRT"), cues);
  staged.publish();
}

}  // namespace triptych::app
