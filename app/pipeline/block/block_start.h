#pragma once

#include "app/pipeline/block/block_pairs.h"
#include "app/pipeline/block/loop_matches.h"
#include "nav/init/reconstruction.h"

namespace triptych::app {

/// The matching that starts a flight with no IMU, and the rough block that it gives.
class BlockStart {
 public:
  /// Matches the `usable` frames with their neighbours by telemetry, if the plan follows the frames, and places them.
  BlockStart(const Job& job, std::vector<int> usable);

  /// Matches all that this shows to overlap, closes loops, those `named` among them, and places the frames again.
  /// Returns the tracks.
  std::vector<nav::TiePoint> matchOverlaps(std::span<const nav::Triplet> named);

  [[nodiscard]] const std::vector<int>& usable() const { return usable_; }
  [[nodiscard]] const nav::TelemetryBlock& scene() const { return scene_; }
  [[nodiscard]] const BlockPairs& pairs() const { return pairs_; }
  [[nodiscard]] const std::vector<BlockLoop>& loops() const { return loops_; }

 private:
  void matchNeighbours();
  void match(const char* stage, const std::vector<PairRequest>& requests);
  [[nodiscard]] std::vector<PairRequest> overlapping() const;
  std::vector<nav::TiePoint> place();

  const Job& job_;
  std::vector<int> usable_;
  nav::TelemetryBlock scene_;
  BlockPairs pairs_;
  std::vector<BlockLoop> loops_;
};

}  // namespace triptych::app
