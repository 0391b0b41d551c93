#pragma once

#include <mutex>
#include <set>

#include "app/files/database.h"
#include "app/project/project_files.h"
#include "app/solution/solution.h"
#include "mosaic/library/frame_store.h"
#include "mosaic/matching/point_edits.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// A project's SQLite file. It holds features and matches, and the last run's scene: frames, pairs, tie points and
/// relief. All of it can be recomputed from the flight.
class FrameRepository : public mosaic::FrameStore {
 public:
  /// Opens or creates the repository for a run. A damaged file is replaced, with a warning.
  FrameRepository(const fs::path& folder, Findings& findings);
  /// Opens an existing repository.
  explicit FrameRepository(const fs::path& folder, Database::Access access = Database::Access::kRead);

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override;
  void saveFeatures(const std::string& key, const mosaic::Features& features) override;
  std::optional<mosaic::Matches> loadMatches(const std::string& key) override;
  void saveMatches(const std::string& key, const mosaic::Matches& matches) override;

  /// Replaces the last run's scene in one transaction. Matches that this run did not use are kept, for an undo, until
  /// they outnumber the used ones by two to one.
  void saveScene(const Solution& solution);
  /// Saves the scene to a separate file, which can be moved into `folder` together with the results.
  static void stageScene(const fs::path& file, const fs::path& folder, const Solution& solution);
  /// Fills the solution's frames, pairs, tie points and relief, from a staged scene file if one is present.
  static void loadScene(const fs::path& folder, Solution& solution);

  /// The `digestOfFile` of every image whose features are stored.
  std::set<std::string> imageDigests();
  /// Whether a file begins as a repository does, or is still empty.
  static bool looksLikeOne(const fs::path& file);

 private:
  FrameRepository(fs::path folder, Database database) : folder_(std::move(folder)), database_(std::move(database)) {}
  void loadScene(Solution& solution);

  fs::path folder_;
  std::mutex mutex_;
  Database database_;
  std::set<std::string> used_matches_;
};

/// A pair's matches as the run used them, or none if the store has lost them.
mosaic::Matches matchesOf(const PairResult& pair, const Solution& solution, const mosaic::PointEdits& edits,
                          mosaic::FrameStore& store);

}  // namespace triptych::app
