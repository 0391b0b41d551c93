#include "app/compare/comparison.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <opencv2/core.hpp>

#include "app/compare/comparison_report.h"
#include "app/output/output_folder.h"
#include "app/results/verdict.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/tile_pyramid.h"
#include "mosaic/image/map_set.h"
#include "mosaic/registration/change_map.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

Results resultsWithMosaic(const Project& project) {
  Results results = loadResults(project);
  const std::string place = project.folder.string();
  if (!results.mosaic)
    throw InputError("no-mosaic", place, "the results hold no mosaic", "Run it with the mosaic, and see its warnings");
  if (!results.solution.world.isOnEarth())
    throw InputError("not-on-earth", place, "the flight has no place on Earth",
                     "Give it one with --start, --gcp or --basemap");
  return results;
}

Claim claimOfComparison(const Project& first, const Project& second, const fs::path& folder, const std::string& source,
                        bool overwrites) {
  const std::optional<FolderRecord> record = loadRecord(folder, Writer::kCompare);
  Claim claim{
      .folder = folder, .names = {kRegisteredFile, kChangeFile, kSummaryFile, kReportFile}, .overwrites = overwrites};
  claim.is_ours = [=](const fs::path& name) {
    return record && record->source == source && record->owns(folder, name);
  };
  for (const Project* project : {&first, &second}) {
    std::ranges::copy(project->namedFiles(), std::back_inserter(claim.inputs));
    std::erase_if(claim.inputs, [](const fs::path& input) { return fs::is_directory(input); });
    claim.inputs.insert(claim.inputs.end(), {mosaicFileOf(*project), project->folder / kSummaryFile,
                                             project->resultsFolder() / kSummaryFile});
  }
  return claim;
}

/// The first mosaic's grid, with pixels `factor` times as large.
terrain::MapGrid coarsened(terrain::MapGrid grid, double factor) {
  grid.pixel_size *= factor;
  grid.width = std::max(static_cast<int>(grid.width / factor), 1);
  grid.height = std::max(static_cast<int>(grid.height / factor), 1);
  return grid;
}

void writeStrengths(const fs::path& file, const terrain::MapGrid& grid, const cv::Mat1f& strengths) {
  terrain::Dataset dataset = terrain::createGeoTiff(file, grid, terrain::Bands::kFloats, 256);
  if (dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, grid.width, grid.height, strengths.data, grid.width,
                                          grid.height, GDT_Float32, 0, 0) != CE_None)
    throw terrain::writeError(file);
  terrain::finishWriting(std::move(dataset));
}

}  // namespace

Comparison compareProjects(const Project& first, const Project& second, const fs::path& folder, bool overwrites,
                           Progress& progress) {
  constexpr double kMostPixels = 16e6;
  const std::array results{resultsWithMosaic(first), resultsWithMosaic(second)};
  const FolderRecord record{digestOfPlaces({first.folder, second.folder})};
  const OutputFolder output(claimOfComparison(first, second, folder, record.source, overwrites));
  const mosaic::MosaicFacts& own = *results[0].mosaic;
  const double finest = std::max(results[1].mosaic->gsd_m / own.gsd_m, 1.0);
  const double factor = std::max(finest, std::sqrt(1.0 * own.width * own.height / kMostPixels));
  const terrain::MapGrid grid = coarsened(mosaic::MosaicReader(mosaicFileOf(first)).grid(), factor);
  Comparison comparison{{results[0].name, results[1].name}, factor * own.gsd_m};
  if (factor > finest)
    comparison.findings.assume("compared-coarser",
                               phrase("The mosaics are large, so they are compared at {:.2g} m a pixel. Limit the "
                                      "first with --boundary to see finer changes.",
                                      comparison.gsd_m));

  progress.begin("Reading the mosaics", 2);
  const auto placeOf = [&](const Vector2d& pixel) {
    return grid.crs.toGeodetic(grid.toMap(pixel)).value_or(nav::Geodetic());
  };
  std::vector<cv::Mat4b> pictures;
  for (const Project* project : {&first, &second}) {
    pictures.push_back(mosaic::MapSet({mosaicFileOf(*project)}).draw({grid.width, grid.height}, placeOf));
    progress.advance();
  }
  const std::optional<mosaic::Alignment> alignment = mosaic::alignMosaics(pictures[0], pictures[1], progress);
  if (!alignment)
    throw InputError("no-common-ground", second.folder.string(), "too little of its mosaic is found in the first",
                     "Give two flights of one ground, in a like season and light");
  progress.begin("Finding changes", 1);
  const mosaic::ChangeMap map = mosaic::findChanges(pictures[0], *alignment);
  const Vector2d middle(grid.width / 2.0, grid.height / 2.0);
  comparison.shift_m = nav::WorldFrame(placeOf(middle)).toPlan(placeOf(middle + alignment->shift_px));
  comparison.misfit_m = comparison.gsd_m * alignment->misfit_px;
  comparison.matched_share = alignment->matched_share;
  comparison.compared_m2 = square(comparison.gsd_m) * cv::countNonZero(map.strengths >= 0);
  for (const auto& [centre_px, pixels, strength] : map.changes)
    comparison.changes.push_back({placeOf(centre_px), square(comparison.gsd_m) * pixels, strength});

  mosaic::writeAsMosaic(output.staging() / kRegisteredFile, grid, alignment->moved, "Saving the comparison", progress);
  writeStrengths(output.staging() / kChangeFile, grid, map.strengths);
  writeFile(output.staging() / kReportFile, comparisonPage(comparison, pictures[0], alignment->moved, map));
  writeFile(output.staging() / kSummaryFile, comparisonSummary(comparison));
  output.publish(Writer::kCompare, record, kSummaryFile);
  return comparison;
}

std::vector<Fact> factsOf(const Comparison& comparison) {
  return {{"Compared", fmt::format("{} against {}", comparison.names[1], comparison.names[0])},
          {"Area", fmt::format("{:.2f} ha, at {:.2g} m a pixel", comparison.compared_m2 / 1e4, comparison.gsd_m)},
          {"It lay", fmt::format("{:+.2f} m north and {:+.2f} m east of the first", comparison.shift_m.x(),
                                 comparison.shift_m.y())},
          {"Registered", fmt::format("to {} at the median, on {:.0f}% of the patches", lengthText(comparison.misfit_m),
                                     100 * comparison.matched_share)},
          {"Changes", std::to_string(comparison.changes.size())}};
}

}  // namespace triptych::app
