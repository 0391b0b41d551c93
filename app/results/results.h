#pragma once

#include "app/flight/description.h"
#include "app/project/project.h"
#include "app/solution/solution.h"
#include "app/solution/trust.h"
#include "mosaic/global/global_mosaic.h"

namespace triptych::app {

/// A run's solution, with its findings, timings and settings.
struct Results {
  std::string name;
  std::string aids;
  Solution solution;
  std::string ground;  ///< The ground surface under the mosaic, in words.
  std::optional<mosaic::MosaicFacts> mosaic;
  std::vector<std::string> kinds;  ///< If several sensors have a mosaic each: their kinds, with the main one first.
  std::vector<std::pair<std::string, double>> seconds;  ///< By stage.
  Findings findings;
  std::string settings = "{}";  ///< As `describeSettings` gave them.
  Trust trust;
  /// By time, the solved position less the recorded one: north, east and down (m). It is for the report, and is not
  /// stored.
  std::vector<std::pair<double, Vector3d>> departures;
};

/// The headline figures.
std::vector<Fact> factsOf(const Results& results);

/// The path of a flight's own mosaic if it has one, and otherwise that of the project's shared mosaic.
fs::path mosaicFileIn(const fs::path& results_folder, const fs::path& project_folder);
inline fs::path mosaicFileOf(const Project& project) {
  return mosaicFileIn(project.resultsFolder(), project.folder);
}

/// It exists only if that mosaic was drawn on a dense surface.
inline fs::path surfaceFileOf(const Project& project) {
  return mosaicFileOf(project).replace_filename(kSurfaceFile);
}
/// That of one of `Results::kinds`. An empty kind gives the main one.
fs::path mosaicFileOf(const Project& project, const Results& results, const std::string& kind);

/// "812 B" or "1.2 MB".
std::string bytesText(std::int64_t bytes);

/// Writes the tables, the summary and the report. The mosaic, if any, must be written already.
void writeResults(const fs::path& folder, const Results& results, const fs::path& mosaic_file);
bool hasResults(const fs::path& folder);
/// Throws `InputError`. If only the frame repository is lost, there are no frames, and a warning says so.
Results loadResults(const fs::path& folder);
/// Loads the results of the flight in focus, and updates the frames' image paths if the flight has been moved.
Results loadResults(const Project& project);

}  // namespace triptych::app
