#pragma once

#include "app/pipeline/checkpoints/run_memory.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/library/frame_store.h"

namespace triptych::app {

/// The checkpoints of an unfinished run, in a hidden folder of its project. Features and matches are not among them, as
/// they are saved directly to the frame repository.
class RunCheckpoints {
 public:
  /// `key` is as `RunMemory::keyOf` gives it.
  RunCheckpoints(const fs::path& project_folder, const std::string& key);

  /// One for each vehicle, or none.
  [[nodiscard]] std::vector<RunMemory::Navigation> navigation() const;
  void keep(const std::vector<RunMemory::Navigation>& navigation) const;
  [[nodiscard]] mosaic::CheckpointStore mosaics() const { return own_.within("mosaics"); }

  /// Deletes checkpoints made from other inputs or settings, or by another version.
  void dropOthers() const;
  void clear() const { all_.clear(); }

 private:
  mosaic::CheckpointStore all_;
  mosaic::CheckpointStore own_;
};

/// Stores features as checkpoint files, for processes that divide a flight's frames among them. A database would need
/// locks, which are unreliable on network file systems.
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
