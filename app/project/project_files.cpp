#include "app/project/project_files.h"

#include <algorithm>
#include <map>

#include "app/files/file_digest.h"
#include "mosaic/global/global_mosaic.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {
namespace {

/// For each result file, some text that appears near its start.
const std::map<std::string, std::string_view>& openingWords() {
  constexpr std::string_view kTrack = "roll_deg,pitch_deg,yaw_deg,north_m,east_m,down_m,sigma_n_m,";
  static const std::map<std::string, std::string_view> words{
      {kSummaryFile, "\"frames_navigation_only\": "},
      {kReportFile, "</h1><small>Triptych "},
      {kCalibrationFile, "format: 1\ncameras:\n  - width: "},
      {kBestTrackFile, kTrack},
      {kFilteredTrackFile, kTrack},
      {kInertialTrackFile, kTrack},
      {kCamerasFile, "file,t,lat_deg,lon_deg,height_m,status,qw,"},
      {kControlFile, "name,use,lat_deg,lon_deg,height_m,marks,"},
      {kScanFile, "t,reference,frames,downward,inliers,"},
      {kUpdatesFile, "t,kind,frames,inliers,accepted,"},
      {kGatesFile, "update,t,kind,gate,value,"},
      {kResidualsFile, "update,lat_deg,lon_deg,height_m,residual_m"}};
  return words;
}

bool hasOpeningWords(const std::filesystem::path& file) {
  constexpr std::size_t kReach = 1U << 20U;  // Bytes. A summary begins with its settings, which may hold many edits.
  return openingOf(file, kReach).find(openingWords().at(file.filename())) != std::string::npos;
}

}  // namespace

const std::vector<std::string>& resultFiles() {
  static const std::vector<std::string> all = [] {
    std::vector<std::string> files{kMosaicFile, kSurfaceFile, mosaic::fileBeside(kMosaicFile, kThermalName)};
    for (const char* layer : mosaic::kLayerNames) files.push_back(mosaic::fileBeside(kMosaicFile, layer));
    for (const std::string& raster : std::vector(files)) files.push_back(raster + kGisNotesEnding);
    for (const auto& entry : openingWords()) files.push_back(entry.first);
    return files;
  }();
  return all;
}

bool isProjectFile(const std::string& name) {
  return name.ends_with(".triptych") || name.ends_with(".autosave") || name.starts_with(".triptych-") ||
         name == kLogFile || name == kKeyframeFolder || name.starts_with(kRepositoryFile) ||
         std::ranges::count(resultFiles(), name) > 0;
}

bool looksLikeResult(const std::filesystem::path& file) {
  if (std::ranges::count(resultFiles(), file.filename().string()) == 0 ||
      !hasOpeningWords(file.parent_path() / kSummaryFile))
    return false;
  return openingWords().contains(file.filename()) ? hasOpeningWords(file) : terrain::isOwnRaster(file);
}

}  // namespace triptych::app
