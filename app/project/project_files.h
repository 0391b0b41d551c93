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
constexpr const char* kSurfaceFile = "surface.tif";
constexpr const char* kThermalName = "thermal";  ///< The suffix of the thermal mosaic's name.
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

/// The sidecar in which a GIS stores a raster's statistics and georeferencing. A stale one would be applied to the next
/// raster of that name.
constexpr const char* kGisNotesEnding = ".aux.xml";

/// Every file that a run may write for one flight, except the project file, the log and the frame repository.
const std::vector<std::string>& resultFiles();
/// Whether a project keeps a file or a folder of this name.
bool isProjectFile(const std::string& name);

/// Format 1 has no record of its outputs, so a result is recognised by its name, its first bytes, and the summary
/// beside it.
bool looksLikeResult(const std::filesystem::path& file);

}  // namespace triptych::app
