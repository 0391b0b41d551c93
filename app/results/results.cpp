#include "app/results/results.h"

#include <fmt/core.h>

#include "app/flight/trajectory_file.h"
#include "app/import/import.h"
#include "app/project/frame_repository.h"
#include "app/results/accuracy.h"
#include "app/results/fix_tables.h"
#include "app/results/report.h"
#include "app/results/summary.h"
#include "app/results/tables.h"
#include "app/results/verdict.h"
#include "terrain/raster/own_rasters.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

constexpr std::array kTrajectoryFiles{std::pair{kBestTrackFile, &Solution::best},
                                      std::pair{kFilteredTrackFile, &Solution::filtered},
                                      std::pair{kInertialTrackFile, &Solution::inertial}};

std::string describeFrames(const Solution& solution) {
  std::string text = fmt::format("{} of {} matched", solution.count(FrameStatus::kMatched), solution.frames.size());
  if (const auto count = solution.count(FrameStatus::kNavigationOnly))
    text += fmt::format(", {} by navigation only", count);
  if (const auto count = solution.count(FrameStatus::kRejected)) text += fmt::format(", {} rejected", count);
  return text;
}

}  // namespace

std::vector<Fact> factsOf(const Results& results) {
  const Solution& solution = results.solution;
  std::string aids;
  for (const char letter : results.aids) aids += letter == ',' ? ", " : std::string(1, letter);
  std::vector<Fact> facts;
  if (results.trust.grade) facts.emplace_back("Grade", results.trust.gradeName());
  const auto& [track_ce90_m, track_le90_m, mosaic_ce90_m] = results.trust.accuracy;
  if (track_ce90_m && track_le90_m)
    facts.emplace_back("Track error",
                       fmt::format("{} CE90, {} LE90", lengthText(*track_ce90_m), lengthText(*track_le90_m)));
  if (mosaic_ce90_m) facts.emplace_back("Mosaic error", lengthText(*mosaic_ce90_m) + " CE90");
  if (solution.clock.utc_at_zero) facts.emplace_back("Flown", solution.clock.utcAt(solution.clock.start_t));
  facts.emplace_back("Aids", aids);
  if (!solution.frames.empty() || !solution.filtered.empty())
    facts.emplace_back("Solved by", std::string("the ") +
                                        Refinement::kMethods.at(static_cast<std::size_t>(solution.refinement.method)));
  if (!solution.frames.empty()) facts.emplace_back("Frames", describeFrames(solution));
  if (solution.reprojection_rms_px)
    facts.emplace_back("Reprojection", fmt::format("{:.2f} px RMS", *solution.reprojection_rms_px));
  if (!solution.updates.empty()) {
    const auto accepted = std::ranges::count(solution.updates, true, &nav::UpdateRecord::accepted);
    facts.emplace_back("Updates", fmt::format("{} of {} accepted", accepted, solution.updates.size()));
    for (const auto& [kind, label, verb] : {std::tuple(nav::Aid::kLoop, "Loops", "closed"),
                                            {nav::Aid::kTerrain, "Terrain fixes", "accepted"},
                                            {nav::Aid::kBasemap, "Basemap fixes", "accepted"},
                                            {nav::Aid::kCooperative, "From others", "updates"}}) {
      const auto count = std::ranges::count_if(
          solution.updates, [wanted = kind](const auto& update) { return update.accepted && update.kind == wanted; });
      if (count > 0) facts.emplace_back(label, fmt::format("{} {}", count, verb));
    }
  }
  if (const auto& traffic = solution.traffic)
    facts.emplace_back("Link",
                       fmt::format("sent {}; received {}, missed {}", bytesText(traffic->bytes()),
                                   countOf(traffic->received, "message"), traffic->lost + traffic->out_of_range));

  for (const auto& [label, use] :
       {std::pair("Control", nav::GroundPointFit::Use::kControl), {"Checks", nav::GroundPointFit::Use::kCheck}}) {
    if (const ControlErrors errors(solution.refinement.control, use); errors.points > 0)
      facts.emplace_back(label, errors.text());
  }
  if (!results.ground.empty()) facts.emplace_back("Ground", results.ground);
  if (const auto& mosaic = results.mosaic)
    facts.emplace_back(
        "Mosaic", fmt::format("{} by {} at {:g} m, {}", mosaic->width, mosaic->height, mosaic->gsd_m, mosaic->crs));
  std::vector<std::string> files;
  for (const std::string& kind : results.kinds)
    files.push_back(
        fmt::format("{} in {}", kind, files.empty() ? kMosaicFile : mosaic::fileBeside(kMosaicFile, kind).string()));
  if (!files.empty()) facts.emplace_back("Sensors", listOf(files, files.size()));
  return facts;
}

fs::path mosaicFileIn(const fs::path& results_folder, const fs::path& project_folder) {
  return (fs::exists(results_folder / kMosaicFile) ? results_folder : project_folder) / kMosaicFile;
}

fs::path mosaicFileOf(const Project& project, const Results& results, const std::string& kind) {
  if (kind.empty() || (!results.kinds.empty() && kind == results.kinds[0])) return mosaicFileOf(project);
  if (std::ranges::count(results.kinds, kind) == 0)
    throw InputError(
        "unknown-name", "--kind", phrase("the results hold no mosaic of the kind \"{}\"", kind),
        results.kinds.empty() ? "Leave it out" : "Give one of " + listOf(results.kinds, results.kinds.size()));
  return mosaic::fileBeside(mosaicFileOf(project), kind);
}

std::string bytesText(std::int64_t bytes) {
  const auto size = static_cast<double>(bytes);
  if (size < 1e3) return fmt::format("{} B", bytes);
  return size < 1e6 ? fmt::format("{:.1f} kB", size / 1e3) : fmt::format("{:.1f} MB", size / 1e6);
}

void writeResults(const fs::path& folder, const Results& results, const fs::path& mosaic_file) {
  const Solution& solution = results.solution;
  for (const auto& [file, member] : kTrajectoryFiles) {
    if (!(solution.*member).empty())
      writeTrajectory(folder / file, solution.*member, TrajectoryColumns::kAll, solution.clock);
  }
  writeCameras(folder / kCamerasFile, solution);
  writeUpdates(folder / kUpdatesFile, solution.updates);
  writeFixTables(folder, solution.updates);
  if (!solution.temporary_mosaics.empty()) writeScan(folder / kScanFile, solution);
  if (!solution.refinement.control.empty()) writeControl(folder / kControlFile, solution.refinement.control);
  if (!solution.refinement.calibration_file.empty())
    writeFile(folder / kCalibrationFile, solution.refinement.calibration_file);
  writeSummary(folder / kSummaryFile, results);
  writeFile(folder / kReportFile, reportPage(results, mosaic_file));
}

bool hasResults(const fs::path& folder) {
  return fs::exists(folder / kSummaryFile);
}

Results loadResults(const Project& project) {
  Results results = loadResults(project.resultsFolder());
  for (FrameResult& frame : results.solution.frames) {
    std::error_code error;
    if (const fs::path moved = folderOf(project.input) / frame.name;
        !fs::exists(frame.file, error) && fs::exists(moved, error))
      frame.file = moved;
  }
  if (const fs::path file = surfaceFileOf(project);
      results.mosaic && fs::is_regular_file(fs::symlink_status(file)) && terrain::isOwnRaster(file)) {
    try {
      Findings unused;
      results.solution.relief.dense = std::make_shared<terrain::TerrainModel>(
          std::vector{file}, terrain::Declared{.datum = terrain::HeightDatum::kEllipsoid}, unused);
    } catch (const InputError& error) {
      results.findings.warn(
          "surface-unreadable", kSurfaceFile,
          phrase("it cannot be read, so places are found on a coarser surface. Run again. The cause was: {}",
                 error.problem()));
    }
  }
  return results;
}

Results loadResults(const fs::path& folder) {
  Results results = readSummary(folder / kSummaryFile);
  Solution& solution = results.solution;
  try {
    Solution with_scene = solution;
    FrameRepository::loadScene(folder, with_scene);
    solution = std::move(with_scene);
  } catch (const std::exception& error) {
    results.findings.warn(
        "repository-unreadable", kRepositoryFile,
        phrase("it cannot be read, so frames and matches are not shown. Run again to rebuild it. The cause was: {}",
               error.what()));
  }
  for (const auto& [file, member] : kTrajectoryFiles) {
    if (member == &Solution::best || fs::exists(folder / file)) solution.*member = readTrajectory(folder / file);
  }
  if (std::isnan(solution.clock.start_t)) solution.clock.start_t = solution.best.empty() ? 0 : solution.best.front().t;
  solution.updates = readUpdates(folder / kUpdatesFile);
  readFixTables(folder, solution.updates);
  // Format 1 did not list its kinds.
  if (results.kinds.empty() && fs::exists(mosaic::fileBeside(folder / kMosaicFile, kThermalName)))
    results.kinds = {"colour", kThermalName};
  if (!results.trust.grade) results.trust.accuracy = accuracyOf(results);
  return results;
}

}  // namespace triptych::app
