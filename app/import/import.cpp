#include "app/import/import.h"

#include <fmt/core.h>

#include "app/files/folder_walk.h"
#include "app/files/links.h"
#include "app/flight/trajectory_file.h"
#include "app/import/accounting.h"
#include "app/import/calibration/calibration.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/euroc.h"
#include "app/import/flight_folder.h"
#include "app/import/photos/photo_folder.h"
#include "app/import/photos/pose_table.h"
#include "app/import/recordings/recordings.h"
#include "mosaic/image/frame_mask.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

/// Reads photos with the pose table or log that the settings name, or else with one found in their folder.
Flight importPhotos(const fs::path& folder, const ImportJob& job) {
  Settings settings = job.settings;
  const bool finds_list = settings.poses.empty() && settings.log.empty() && fs::exists(folder / "geo.txt");
  if (finds_list) settings.poses = folder / "geo.txt";
  if (!settings.log.empty() && !settings.poses.empty())
    throw InputError("options-conflict", "--log", "a table of poses is given too", "Keep one");
  if (!settings.log.empty()) return readPhotosWithLog(folder, job);
  Flight flight = settings.poses.empty() ? readPhotoFolder(folder) : readPosedFrames(folder, settings);
  if (!settings.poses.empty()) flight.format = "survey frames with their poses";
  if (finds_list) flight.findings.assume("geo-txt-used", "The folder's geo.txt takes the place of the photos' tags.");
  if (!settings.poses.empty()) return flight;
  const std::vector<fs::path> others = recordingsIn(folder);
  if (others.size() == 1 && kindOfFile(others[0]) >= FileKind::kUlog && flight.recordedTrack().empty()) {
    settings.log = others[0];
    return readPhotosWithLog(folder, {settings});
  }
  std::vector<std::string> names;
  for (const fs::path& other : others) names.push_back(other.filename());
  if (!names.empty())
    flight.findings.assume(
        "other-files-unread",
        phrase("Only the photos are read, and not {}. Give a log with --log, and a video on its own.",
               listOf(names, 3)));
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (kindOfFile(entry) == FileKind::kTable && !looksLikeResult(entry) && isPoseTable(entry))
      flight.findings.warn("poses-unused", phrase("{} looks like a table of poses. To use it, give it with --poses.",
                                                  entry.path().filename().string()));
  }
  return flight;
}

struct Importer {
  const char* format;  ///< Unless the flight names its own.
  bool (*recognises)(const fs::path& input);
  Flight (*read)(const fs::path& input, const ImportJob& job);
  bool takes_log = false;
};

/// The first that recognises an input reads it.
const std::array kImporters{
    Importer{"", [](const fs::path& input) { return kindOfFile(input).has_value(); }, readLooseFiles, true},
    Importer{"flight folder", isFlightFolder,
             [](const fs::path& folder, const ImportJob& job) { return readFlightFolder(folder, job.settings); }},
    Importer{"EuRoC folder", isEuroc,
             [](const fs::path& folder, const ImportJob& /*job*/) { return readEuroc(folder); }},
    Importer{"KITTI drive", isKitti, readKitti},
    Importer{"folder of photos", isPhotoFolder, importPhotos, true},
    Importer{"", [](const fs::path& folder) { return !recordingsIn(folder).empty(); }, readLooseFiles, true}};

void warnOfMissingFrames(Flight& flight) {
  std::vector<std::string> missing;
  for (const Frame& frame : flight.frames) {
    std::error_code error;
    if (!frame.file.empty() && !fs::is_regular_file(frame.file, error)) missing.push_back(frame.name);
  }
  if (!missing.empty()) flight.findings.warn("frames-missing", phrase("No file was found for {}.", listOf(missing)));
}

/// Detects a scanning gimbal, for the mosaic aid. That aid supports one camera, so a rig's frames are matched as for
/// the sequential aid instead.
void findScan(Flight& flight) {
  if (flight.frames.empty() || flight.mounts.size() > 1) return;
  std::vector<nav::PanTilt> angles;
  double view = kPi;
  for (int frame = 0; frame < std::ssize(flight.frames); ++frame) {
    const nav::Camera& camera = flight.cameraOf(frame);
    angles.push_back(flight.gimbalOf(frame));
    view = std::min(view, 2 * std::atan(std::min(camera.width, camera.height) / 2.0 / camera.fx));
  }
  flight.scan = nav::recogniseScan(angles, flight.mounts[0].gimbal_sigma, view);
  if (!flight.scan) return;
  std::vector<std::string> still;
  for (std::size_t i = 0; i < angles.size(); ++i) {
    if (flight.scan->sweep_of[i] < 0) still.push_back(flight.frames[i].name);
  }
  if (!still.empty())
    flight.findings.assume("scan-pauses",
                           phrase("The scan pauses for {} ({}).", countOf(still.size(), "frame"), listOf(still, 3)));
}

void warnOfNoStart(Flight& flight) {
  if (flight.hasImu() && flight.startSource() == StartSource::kNone)
    flight.findings.warn(
        "starts-in-motion",
        "The flight starts in motion, and cannot be run without an initial state, GNSS or more frames.");
}

/// These are inputs too, although the import itself does not read them.
void noteFilesReadLater(Flight& flight) {
  std::size_t masks = 0;
  for (const Frame& frame : flight.recorded_frames == 0 ? std::span(flight.frames) : std::span<Frame>()) {
    ReadWatch::note(frame.file);
    const fs::path mask = mosaic::maskFileOf(frame.file);
    if (!mask.empty()) ReadWatch::note(mask);
    masks += mask.empty() ? 0 : 1;
  }
  if (masks > 0)
    flight.findings.assume(
        "masks-used", phrase("What is black in the files named NAME_mask is left out of {}.", countOf(masks, "frame")));
  if (flight.terrain) ReadWatch::note(flight.terrain->file);
}

const Importer& importerOf(const fs::path& input) {
  const std::string remedy = "Give a folder of photos, a video, a log, a bag, or a flight folder with a flight.yaml";
  std::error_code error;
  if (!fs::exists(input, error))
    throw InputError("no-such-file", input.string(), "there is no such file or folder", "Check the path");
  if (!fs::is_directory(input) && !kindOfFile(input)) {
    const char* fault = "this is a single file, and no recording that Triptych knows";
    if (input.extension() == ".zstd")
      throw InputError("unknown-recording", input.string(), fault, "If it is a bag, unpack it with unzstd");
    if (mayBeCalibration(input))
      throw InputError("unknown-recording", input.string(), fault,
                       "If it is a calibration, give it with --camera beside the recording");
    throw InputError("unknown-recording", input.string(), fault, remedy);
  }
  if (fs::is_directory(input) && (fs::directory_iterator(input, error), error))
    throw InputError("unreadable", input.string(), "the folder cannot be read", "Check its permissions");
  const auto* found =
      std::ranges::find_if(kImporters, [&](const Importer& importer) { return importer.recognises(input); });
  if (found != kImporters.end()) return *found;
  std::vector<std::string> names;
  for (const fs::path& file : contentsOfFolder(input).files) names.push_back(file.lexically_relative(input));
  throw InputError(
      "unknown-recording", input.string(),
      phrase("the folder holds no recording that Triptych knows{}", names.empty() ? "" : ", only " + listOf(names, 4)),
      std::ranges::any_of(names, [](const std::string& name) { return name.ends_with(".zstd"); })
          ? "If they are a bag's, unpack them with unzstd"
          : remedy);
}

Flight importWith(const fs::path& input, const ImportJob& job) {
  const Settings& settings = job.settings;
  const Importer& importer = importerOf(input);
  if (!settings.poses.empty() && importer.read != importPhotos)
    throw InputError("has-own-navigation", "--poses", phrase("{} has its own navigation", input.string()),
                     "Give a folder of images alone");
  if (!settings.log.empty() && !importer.takes_log)
    throw InputError("has-own-navigation", "--log", phrase("{} has its own navigation", input.string()),
                     "Give a video or a folder of photos");
  if (settings.poses.empty() && !settings.poses_crs.empty())
    throw InputError("option-needs-another", "--poses-crs", "no table of poses is given", "Give it with --poses");
  std::set<fs::path> read;
  const ReadWatch watch([&](const fs::path& file) {
    read.insert(file);
    watch.passOn(file);
  });
  Flight flight = importer.read(input, job);
  if (flight.format.empty()) flight.format = importer.format;
  flight.source = input;
  flight.is_photo_folder = importer.read == importPhotos && settings.poses.empty();
  if (flight.name.empty()) flight.name = fs::is_directory(input) ? fs::canonical(input).filename() : input.stem();
  noteFilesReadLater(flight);
  applyCalibration(settings, flight);
  if (settings.ground_height_m) flight.ground_height_m = settings.ground_height_m;
  warnOfMissingFrames(flight);
  findScan(flight);
  warnOfNoStart(flight);
  if (!settings.gcp.empty()) read.insert(settings.gcp);
  flight.account = accountOf(input, read, flight.account);
  return flight;
}

}  // namespace

fs::path folderOf(const fs::path& input) {
  if (input.filename() != "flight.yaml") return input;
  return input.has_parent_path() ? input.parent_path() : ".";
}

Flight importFlight(const fs::path& input, const Settings& settings) {
  return importWith(folderOf(input), {settings});
}

Flight importFlight(const Project& project, Progress* progress) {
  if (project.isGroup()) refuseLink(project.resultsFolder());
  Flight flight = importWith(
      folderOf(project.input),
      {project.settings, project.folder.empty() ? fs::path() : project.resultsFolder() / kKeyframeFolder, progress});
  // Each autopilot's clock starts at power-on, so several vehicles are put on UTC.
  if (project.isGroup() && flight.takes_whole_calibration) flight.shiftClock(flight.utc_at_zero.value_or(0));
  return flight;
}

bool holdsRecording(const fs::path& folder) {
  return std::ranges::any_of(kImporters, [&](const Importer& importer) { return importer.recognises(folder); });
}

fs::path truthFileOf(const fs::path& input) {
  return folderOf(input) / "truth.csv";
}

nav::Trajectory importTruth(const fs::path& input) {
  const fs::path file = truthFileOf(input);
  return fs::exists(file) ? readTrajectory(file) : nav::Trajectory();
}

}  // namespace triptych::app
