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

/// A project's SQLite file: features and matches, and the last run's frames, pairs, tie points and relief.
/// All of it can be made again from the flight.
class FrameRepository : public mosaic::FrameStore {
 public:
  /// For a run. A damaged file is replaced, with a warning.
  FrameRepository(const fs::path& folder, Findings& findings);
  /// For one that a run has made.
  explicit FrameRepository(const fs::path& folder, Database::Access access = Database::Access::kRead);

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override;
  void saveFeatures(const std::string& key, const mosaic::Features& features) override;
  std::optional<mosaic::Matches> loadMatches(const std::string& key) override;
  void saveMatches(const std::string& key, const mosaic::Matches& matches) override;

  /// Replaces the last run's scene in one transaction. Matches that this run had no use for stay, for an undo, until
  /// they are the most.
  void saveScene(const Solution& solution);
  /// The same into a file of its own, which can be moved in together with the results of `folder`.
  static void stageScene(const fs::path& file, const fs::path& folder, const Solution& solution);
  /// Fills the solution's frames, pairs, tie points and relief, from that file if it is there.
  static void loadScene(const fs::path& folder, Solution& solution);

  /// Those of the images that it has features of, as `digestOfFile` gives them.
  std::set<std::string> imageDigests();
  /// Whether a file begins as a repository does, or has only just been made.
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
