#pragma once

#include "app/flight/description.h"
#include "app/project/project.h"
#include "app/solution/solution.h"
#include "mosaic/global/global_mosaic.h"

namespace triptych::app {

/// A run's estimate, and its account of itself.
struct Results {
  std::string name;
  std::string aids;
  Solution solution;
  std::string ground;  ///< What the frames were laid on, in words.
  std::optional<mosaic::MosaicFacts> mosaic;
  std::vector<std::pair<std::string, double>> seconds;  ///< By stage.
  Findings findings;
  std::string settings = "{}";  ///< As `describeSettings` gave them.
};

/// The headline figures.
std::vector<Fact> factsOf(const Results& results);

/// A flight's own mosaic if it has one, and otherwise where the one that the project's flights share would be.
fs::path mosaicFileIn(const fs::path& results_folder, const fs::path& project_folder);
inline fs::path mosaicFileOf(const Project& project) {
  return mosaicFileIn(project.resultsFolder(), project.folder);
}

/// "812 B" or "1.2 MB".
std::string bytesText(std::int64_t bytes);

/// Writes the tables, the summary and the report. The mosaic, if any, must be written already.
void writeResults(const fs::path& folder, const Results& results, const fs::path& mosaic_file);
bool hasResults(const fs::path& folder);
/// Throws `InputError`. If only the frame repository is lost, there are no frames, and a warning says so.
Results loadResults(const fs::path& folder);
/// Those of the flight in focus, with the frames' images where it is now.
Results loadResults(const Project& project);

}  // namespace triptych::app
