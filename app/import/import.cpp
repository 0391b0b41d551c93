#include "app/import/import.h"

#include <fmt/core.h>

#include "app/flight/trajectory_file.h"
#include "app/import/calibration.h"
#include "app/import/euroc.h"
#include "app/import/flight_folder.h"
#include "app/import/photo_folder.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

struct Importer {
  const char* format;
  bool (*recognises)(const fs::path& folder);
  Flight (*read)(const fs::path& folder);
};

/// The first that recognises a folder reads it.
constexpr std::array kImporters{Importer{"flight folder", isFlightFolder, readFlightFolder},
                                Importer{"EuRoC folder", isEuroc, readEuroc},
                                Importer{"folder of photos", isPhotoFolder, readPhotoFolder}};

void warnOfMissingFrames(Flight& flight) {
  std::vector<std::string> missing;
  for (const Frame& frame : flight.frames) {
    std::error_code error;
    if (!fs::is_regular_file(frame.file, error)) missing.push_back(frame.name);
  }
  if (!missing.empty()) flight.findings.warn("No file was found for " + listOf(missing) + ".");
}

void findScan(Flight& flight) {
  if (flight.frames.empty()) return;
  std::vector<nav::PanTilt> angles;
  double view = kPi;
  for (int frame = 0; frame < std::ssize(flight.frames); ++frame) {
    const nav::Camera& camera = flight.cameraOf(frame);
    angles.push_back(flight.gimbalOf(frame));
    view = std::min(view, 2 * std::atan(std::min(camera.width, camera.height) / 2.0 / camera.fx));
  }
  flight.scan = nav::recogniseScan(angles, flight.gimbal_sigma, view);
  if (!flight.scan) return;
  std::vector<std::string> still;
  for (std::size_t i = 0; i < angles.size(); ++i) {
    if (flight.scan->sweep_of[i] < 0) still.push_back(flight.frames[i].name);
  }
  if (!still.empty())
    flight.findings.assume(
        fmt::format("The scan pauses for {} ({}).", countOf(still.size(), "frame"), listOf(still, 3)));
}

void warnOfNoStart(Flight& flight) {
  if (flight.hasImu() && flight.startSource() == StartSource::kNone)
    flight.findings.warn("The flight starts in motion, and cannot be run without an initial state or GNSS.");
}

}  // namespace

fs::path folderOf(const fs::path& input) {
  if (input.filename() != "flight.yaml") return input;
  return input.has_parent_path() ? input.parent_path() : ".";
}

Flight importFlight(const fs::path& input, const Settings& settings) {
  const std::string remedy = "Give a flight folder with a flight.yaml, a folder of photos, or a EuRoC folder";
  std::error_code error;
  if (!fs::exists(input, error)) throw InputError(input.string(), "there is no such file or folder", "Check the path");
  const fs::path folder = folderOf(input);
  if (!fs::is_directory(folder)) throw InputError(input.string(), "this is a single file", remedy);
  if (fs::directory_iterator(folder, error); error)
    throw InputError(input.string(), "the folder cannot be read", "Check its permissions");
  for (const Importer& importer : kImporters) {
    if (!importer.recognises(folder)) continue;
    const bool has_poses = !settings.poses.empty();
    if (has_poses && importer.read != readPhotoFolder)
      throw InputError("--poses", fmt::format("{} is a {}, with its own navigation", folder.string(), importer.format),
                       "Give a folder of images alone");
    if (!has_poses && !settings.poses_crs.empty())
      throw InputError("--poses-crs", "no table of poses is given", "Give it with --poses");
    Flight flight = has_poses ? readSurveyFrames(folder, settings) : importer.read(folder);
    flight.format = has_poses ? "survey frames with their poses" : importer.format;
    flight.source = folder;
    if (flight.name.empty()) flight.name = fs::canonical(folder).filename();
    applyCalibration(settings, flight);
    warnOfMissingFrames(flight);
    findScan(flight);
    warnOfNoStart(flight);
    return flight;
  }
  throw InputError(input.string(), "the folder holds no recording that Triptych knows", remedy);
}

nav::Trajectory importTruth(const fs::path& input) {
  const fs::path file = folderOf(input) / "truth.csv";
  return fs::exists(file) ? readTrajectory(file) : nav::Trajectory();
}

}  // namespace triptych::app
