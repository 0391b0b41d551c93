#pragma once

#include "app/pipeline/checkpoints/run_memory.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/library/frame_store.h"

namespace triptych::app {

/// What an unfinished run has done, in a hidden folder of its project. Features and matches are not among it: they go
/// to the frame repository at once.
class RunCheckpoints {
 public:
  /// `key` is as `RunMemory::keyOf` gives it.
  RunCheckpoints(const fs::path& project_folder, const std::string& key);

  /// One for each vehicle, or none.
  [[nodiscard]] std::vector<RunMemory::Navigation> navigation() const;
  void keep(const std::vector<RunMemory::Navigation>& navigation) const;
  [[nodiscard]] mosaic::CheckpointStore mosaics() const { return own_.within("mosaics"); }

  /// Those that were made from other inputs or settings, or by another version.
  void dropOthers() const;
  void clear() const { all_.clear(); }

 private:
  mosaic::CheckpointStore all_;
  mosaic::CheckpointStore own_;
};

/// Where processes that share out a flight's frames leave the features. A database would need locks, which network
/// file systems keep badly.
class FeatureCheckpoints : public mosaic::FrameStore {
 public:
  explicit FeatureCheckpoints(const Project& project);

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override;
  void saveFeatures(const std::string& key, const mosaic::Features& features) override;
  /// It keeps no matches.
  std::optional<mosaic::Matches> loadMatches(const std::string& /*key*/) override { return std::nullopt; }
  void saveMatches(const std::string& /*key*/, const mosaic::Matches& /*matches*/) override {}

  void moveTo(mosaic::FrameStore& store);

 private:
  mosaic::CheckpointStore checkpoints_;
};

}  // namespace triptych::app
