#include "app/export/export.h"

#include <fmt/core.h>

#include "app/export/export_target.h"
#include "app/export/writers.h"
#include "app/files/staged_files.h"
#include "app/import/import.h"
#include "app/log/log.h"
#include "app/output/claim.h"
#include "app/settings/options.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Source = ExportFormat::Source;

constexpr std::array kFormats{
    ExportFormat{"geotiff", ".tif", "The mosaic, as a cloud-optimised GeoTIFF", Source::kMosaic, false, writeGeoTiff},
    ExportFormat{"png", ".png", "The mosaic, as a PNG with a world file", Source::kMosaic, false, writePng},
    ExportFormat{"kmz", ".kmz", "The mosaic, for Google Earth", Source::kWebMosaic, true, writeKmz},
    ExportFormat{"mbtiles", ".mbtiles", "The mosaic, as web map tiles", Source::kWebMosaic, true, writeMbtiles},
    ExportFormat{"csv", ".csv", "The track, with every state and sigma", Source::kTrack, false, writeCsv, true},
    ExportFormat{"gpx", ".gpx", "The track, above sea level", Source::kTrack, true, writeGpx, true},
    ExportFormat{"kml", ".kml", "The track, for Google Earth, above sea level", Source::kTrack, true, writeKml, true},
    ExportFormat{"geojson", ".geojson", "The track, above the ellipsoid", Source::kTrack, true, writeGeoJson},
    ExportFormat{"gpkg", ".gpkg", "The track, its points and the cameras, for a GIS", Source::kTrack, true,
                 writeGeoPackage},
    ExportFormat{"tum", ".txt", "The track's poses, for trajectory benchmarks", Source::kTrack, false, writeTum},
    ExportFormat{"footprints", ".geojson", "Each frame's outline on the ground", Source::kFrames, true,
                 writeFootprints},
    ExportFormat{"geo-txt", ".txt", "The cameras, as OpenDroneMap's geo.txt", Source::kFrames, true, writeGeoTxt, true},
    ExportFormat{"colmap", "", "The cameras and tie points, as a COLMAP model", Source::kFrames, false, writeColmap},
    ExportFormat{"temporary-mosaics", "", "A scan's temporary mosaics, as a folder of PNGs", Source::kFrames, false,
                 writeTemporaryMosaics},
    ExportFormat{"surface", ".tif", "The surface model: the heights of the ground, roofs and trees", Source::kSurface,
                 false, writeSurface, true},
    ExportFormat{"calibration", ".yaml", "The camera's calibration, to be used again", Source::kFrames, false,
                 writeCalibration},
    ExportFormat{"gcp", ".txt", "The ground points and their marks, as gcp_list.txt", Source::kFrames, false,
                 writeGroundPoints, true},
    ExportFormat{"marks", ".geojson", "Your marks, as GeoJSON, KML or a GeoPackage", Source::kMarks, true, writeMarks},
    ExportFormat{"chip", ".png", "The pixels around one mark, with its time, place, scale and north", Source::kChip,
                 false, writeChip},
    ExportFormat{"clip", ".mp4", "A stretch of the video, with its overlays", Source::kClip, false, writeClip},
    ExportFormat{"report", ".html", "The report, as one page", Source::kReport, false, writeReport}};

const ExportFormat& formatNamed(const std::string& name) {
  std::vector<std::string> names;
  for (const ExportFormat& format : kFormats) {
    if (name == format.name) return format;
    names.emplace_back(format.name);
  }
  throw InputError("unknown-name", "--format", phrase("there is no format named \"{}\"", name),
                   phrase("Give one of {}", listOf(names, names.size())));
}

const nav::Trajectory& trackNamed(const Solution& solution, const std::string& name) {
  if (name.empty() || name == "best") return solution.best;
  if (name != "filtered" && name != "inertial")
    throw InputError("unknown-name", "--track", phrase("there is no track named \"{}\"", name),
                     "Give best, filtered or inertial");
  if (solution.filtered.empty())
    throw InputError("no-such-track", "--track", "a flight with no IMU has no such track", "Give best");
  return name == "filtered" ? solution.filtered : solution.inertial;
}

void checkOptions(const ExportFormat& format, const ExportRequest& request) {
  for (const auto& [option, is_stray] :
       {std::pair("--region", !request.region.empty() && !format.takesRegion()),
        std::pair("--gsd", request.gsd_m && !format.takesGsd()),
        std::pair("--compression", !request.compression.empty() && !format.takesCompression()),
        std::pair("--crs", !request.crs.empty() && !format.takesCrs()),
        std::pair("--track", !request.track.empty() && !format.takesTrack()),
        std::pair("--kind", !request.kind.empty() && !format.takesRegion()),
        std::pair("--heights", !request.heights.empty() && !format.takes_heights),
        std::pair("--name", !request.name.empty() && format.source != Source::kChip),
        std::pair("--span", !request.span.empty() && format.source != Source::kClip)}) {
    if (is_stray)
      throw InputError("option-not-allowed", option, phrase("{} has no use for it", format.name), "Leave it out");
  }
}

void checkSource(const ExportFormat& format, const Project& project, const Results& results) {
  const std::string place = project.resultsFolder().string();
  if (format.needs_earth && !results.solution.world.isOnEarth())
    throw InputError("not-on-earth", place, "the flight has no place on Earth", "Export it as csv, tum or colmap");
  if (format.takesRegion() && !results.mosaic)
    throw InputError("no-mosaic", place, "the results hold no mosaic", "Run it with the mosaic, and see its warnings");
  if ((format.source == Source::kFrames || format.source == Source::kSurface) && results.solution.frames.empty())
    throw InputError("no-frames", place, "the results hold no frames", "Run it again, on a flight with a camera");
  if ((format.source == Source::kMarks || format.source == Source::kChip) && project.settings.annotations.empty())
    throw InputError("no-marks", place, "the project has no marks", "Make some in the window, or with --annotate");
  if (format.write == writeCalibration && !fs::exists(project.resultsFolder() / kCalibrationFile))
    throw InputError("no-calibration", place, "the results hold no calibration",
                     "Run it with the images and the smoother");
  if (format.write == writeGroundPoints && project.settings.gcp.empty())
    throw InputError("no-control", place, "the project has no ground control", "Give it with --gcp");
  if (format.write == writeTemporaryMosaics && results.solution.temporary_mosaics.empty())
    throw InputError("no-temporary-mosaics", place, "the results hold no temporary mosaics",
                     "Run a scanning flight with the mosaic aid");
}

/// Some exports copy a result file. In an untrusted project, that could be a symbolic link to a private file.
void refuseLinkedResults(const Project& project, const fs::path& mosaic_file) {
  for (const fs::path& file :
       {project.folder / kReportFile, project.resultsFolder() / kCalibrationFile, mosaicFileOf(project), mosaic_file}) {
    if (fs::is_symlink(file) && !liesWithin(file, project.folder))
      throw InputError("symbolic-link", file.string(), "this is a link out of the project, and no result",
                       "Put a copy in its place, or run the project again");
  }
}

std::optional<terrain::HeightConversion> heightsOf(const Project& project, const Results& results,
                                                   const ExportRequest& request, Findings& findings) {
  if (request.heights.empty()) return std::nullopt;
  if (!results.solution.world.isOnEarth())
    throw InputError("not-on-earth", "--heights", "the flight has no place on Earth", "Leave it out");
  return terrain::HeightConversion(terrain::parseHeightDatum(request.heights, "--heights"), project.settings.geoid,
                                   results.solution.world.origin(), "--heights", "--heights", findings);
}

std::optional<terrain::MapGrid> checkedGrid(const Project& project, const Results& results,
                                            const ExportRequest& request) {
  const ExportFormat& format = formatNamed(request.format);
  checkOptions(format, request);
  checkSource(format, project, results);
  const fs::path mosaic_file = mosaicFileOf(project, results, request.kind);
  refuseLinkedResults(project, mosaic_file);
  Findings told_later;
  heightsOf(project, results, request, told_later);
  checkTarget(format, project, request.file);
  trackNamed(results.solution, request.track);
  if (!request.span.empty()) parseSpan(request.span, "--span");
  if (!request.compression.empty() && std::ranges::count(kCompressions, request.compression) == 0)
    throw InputError(
        "unknown-name", "--compression", phrase("there is no compression named \"{}\"", request.compression),
        phrase("Give one of {}", listOf({kCompressions.begin(), kCompressions.end()}, kCompressions.size())));
  if (format.source == Source::kSurface) parseSettings({.gsd_m = request.gsd_m, .crs = request.crs});
  if (!format.takesRegion()) return std::nullopt;
  ExportRequest wanted = request;
  if (!format.takesCrs()) wanted.crs = format.write == writeKmz ? "EPSG:4326" : "EPSG:3857";
  return gridFor(mosaic_file, results.mosaic->gsd_m, wanted);
}

}  // namespace

std::span<const ExportFormat> exportFormats() {
  return kFormats;
}

void checkExport(const Project& project, const Results& results, const ExportRequest& request) {
  checkedGrid(project, results, request);
}

Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       Progress& progress) {
  checkExport(project, results, request);
  progress.begin("Checking the inputs", 1);
  return exportResults(project, results, request, findInputs(project, progress), progress);
}

Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       const ProjectInputs& inputs, Progress& progress) {
  const std::optional<terrain::MapGrid> grid = checkedGrid(project, results, request);
  const ExportFormat& format = formatNamed(request.format);
  const fs::path file = *format.extension == '\0' ? request.file / "model" : request.file;
  const std::vector<fs::path> companions = companionsOf(format, file);
  std::vector<fs::path> targets = companions;
  targets.push_back(request.file);
  if (*format.extension != '\0') refuseProtected(targets, project, inputs);
  checkCompanions(format, request);
  Findings findings = changesSinceRun(project, inputs);
  if (results.settings != describeSettings(project))
    findings.warn("results-out-of-date",
                  "The project has been edited since its last run. The export holds that run's results.");
  progress.begin("Exporting", 1);
  const StagedFiles staged(file.parent_path());
  format.write({project, results.solution, trackNamed(results.solution, request.track), results.name, grid,
                staged / file.filename(), progress, findings, mosaicFileOf(project, results, request.kind),
                heightsOf(project, results, request, findings), request});
  progress.throwIfCancelled();
  refuseProtected(staged.targets(), project, inputs);
  for (const fs::path& companion : companions) {
    if (!fs::exists(staged / companion.filename())) fs::remove(companion);
  }
  staged.publish();
  logStep(phrase("Export: wrote {} as {}.", request.file.string(), format.name));
  logFindings(findings);
  return findings;
}

}  // namespace triptych::app
