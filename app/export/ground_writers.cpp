#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/import/photos/gcp_file.h"
#include "app/pipeline/surface/ground.h"
#include "mosaic/global/mosaic_grid.h"

namespace triptych::app {

void writeSurface(const ExportJob& job) {
  constexpr double kMostCellsAlong = 4000;
  const Solution& solution = job.solution;
  const std::optional<Ground> ground = fittedGround(solution);
  if (!ground)
    throw InputError("no-tie-points", job.project.resultsFolder().string(),
                     "the results hold too few tie points for a surface", "Run it with the sequential aid");
  std::vector<nav::Geodetic> places;
  for (const FrameResult& frame : solution.frames) {
    for (const Vector3d& point : frame.footprint) places.push_back(solution.world.toGeodetic(point));
  }
  if (places.empty())
    throw InputError("no-ground-seen", job.project.resultsFolder().string(), "no frame looks at the ground",
                     "Export the tie points as colmap");
  const terrain::Crs crs = terrain::Crs::utmAt(places.front());
  const Eigen::AlignedBox2d box = mosaic::boxAround(places, crs, places.front());
  const terrain::MapGrid grid = mosaic::gridAround(
      box, crs, places.front(), std::max(ground->surface->spacing() / 2, box.sizes().maxCoeff() / kMostCellsAlong));
  std::vector<float> heights;
  for (int row = 0; row < grid.height; ++row) {
    job.progress.throwIfCancelled();
    for (int column = 0; column < grid.width; ++column)
      heights.push_back(
          static_cast<float>(ground->surface->heightAt(crs.toGeodetic(grid.toMap({column, row})).value()).value()));
  }
  terrain::writeHeights(job.file, grid, heights);
}

void writeCalibration(const ExportJob& job) {
  fs::copy_file(job.project.resultsFolder() / kCalibrationFile, job.file);
}

void writeGroundPoints(const ExportJob& job) {
  const Flight flight = importFlight(job.project);
  Findings told_already;
  std::string text = "EPSG:4979\n";
  for (const SurveyedPoint& point : readGroundPoints(job.project.settings, flight, told_already)) {
    const std::string name = (point.is_check && !point.isNamedCheck() ? "CHK-" : "") + point.name;
    const std::string place = fmt::format("{:.10f}\t{:.10f}\t{}", point.place.lon_deg, point.place.lat_deg,
                                          point.has_height ? fmt::format("{:.4f}", point.place.height_m) : "NaN");
    if (point.marks.empty()) text += fmt::format("{}\t{}\n", place, name);
    for (const auto& [frame, pixel] : point.marks)
      text += fmt::format("{}\t{:.2f}\t{:.2f}\t{}\t{}\n", place, pixel.x(), pixel.y(), flight.frames[frame].name, name);
  }
  writeFile(job.file, text);
}

}  // namespace triptych::app
