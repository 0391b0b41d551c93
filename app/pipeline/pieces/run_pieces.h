#pragma once

#include "app/pipeline/pieces/run_memory.h"
#include "mosaic/library/frame_store.h"
#include "mosaic/pieces/piece_store.h"

namespace triptych::app {

/// What an unfinished run has done, in a hidden folder of its project. Features and matches are not among it: they go
/// to the frame repository at once.
class RunPieces {
 public:
  /// `key` is as `RunMemory::keyOf` gives it.
  RunPieces(const fs::path& project_folder, const std::string& key);

  /// One for each vehicle, or none.
  [[nodiscard]] std::vector<RunMemory::Navigation> navigation() const;
  void keep(const std::vector<RunMemory::Navigation>& navigation) const;
  [[nodiscard]] mosaic::PieceStore mosaics() const { return own_.within("mosaics"); }

  /// Those that were made from other inputs or settings, or by another version.
  void dropOthers() const;
  void clear() const { all_.clear(); }

 private:
  mosaic::PieceStore all_;
  mosaic::PieceStore own_;
};

/// Where processes that share out a flight's frames leave the features. A database would need locks, which network
/// file systems keep badly.
class FeaturePieces : public mosaic::FrameStore {
 public:
  explicit FeaturePieces(const Project& project);

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override;
  void saveFeatures(const std::string& key, const mosaic::Features& features) override;
  /// It keeps no matches.
  std::optional<mosaic::Matches> loadMatches(const std::string& /*key*/) override { return std::nullopt; }
  void saveMatches(const std::string& /*key*/, const mosaic::Matches& /*matches*/) override {}

  void moveTo(mosaic::FrameStore& store);

 private:
  mosaic::PieceStore pieces_;
};

}  // namespace triptych::app
