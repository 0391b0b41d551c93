#pragma once

#include <filesystem>
#include <vector>

/// The names of the files in a project's folder.
namespace triptych::app {

constexpr const char* kProjectFile = "project.triptych";
constexpr const char* kLogFile = "triptych.log";
constexpr const char* kRepositoryFile = "frames.sqlite";
/// A run's frames, pairs and tie points, from when its results are moved in until the repository has them.
constexpr const char* kSceneFile = ".triptych-scene.sqlite";
/// It holds the frames taken from a video or a bag.
constexpr const char* kKeyframeFolder = "keyframes";

constexpr const char* kSummaryFile = "summary.json";
constexpr const char* kReportFile = "report.html";
constexpr const char* kMosaicFile = "mosaic.tif";
constexpr const char* kThermalName = "thermal";  ///< Of a second mosaic beside it.
constexpr const char* kCalibrationFile = "calibration.yaml";
constexpr const char* kBestTrackFile = "trajectory.csv";
constexpr const char* kFilteredTrackFile = "filtered.csv";
constexpr const char* kInertialTrackFile = "inertial.csv";
constexpr const char* kCamerasFile = "cameras.csv";
constexpr const char* kControlFile = "control.csv";
constexpr const char* kScanFile = "scan.csv";
constexpr const char* kUpdatesFile = "updates.csv";
constexpr const char* kGatesFile = "gates.csv";
constexpr const char* kResidualsFile = "residuals.csv";

/// What a GIS leaves beside a raster: statistics and a place, which it would apply to the next raster of that name.
constexpr const char* kGisNotesEnding = ".aux.xml";

/// All that a run may write for one flight, bar the project file, the log and the frame repository.
const std::vector<std::string>& resultFiles();
/// Whether a project keeps a file or a folder of this name.
bool isProjectFile(const std::string& name);

/// Format 1 kept no record of what it wrote. So a result is known by its name, the summary beside it, and how it
/// begins.
bool looksLikeResult(const std::filesystem::path& file);

}  // namespace triptych::app
