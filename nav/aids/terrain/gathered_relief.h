#pragma once

#include <deque>

#include "nav/filter/filter.h"
#include "nav/maps/relief.h"

namespace triptych::nav {

/// Accumulates relief until there is enough for a fix. A narrow camera needs far more ground than its window sees.
///
/// Each batch is anchored to two poses that the filter keeps, so it moves as they are corrected. The part of its error
/// that they do not explain becomes a few unknowns of its own.
class GatheredRelief {
 public:
  /// Relief whose first errors are those of the filter's `blocks`. The first of these is the map's shift.
  struct Joined {
    Relief relief;
    std::vector<BlockId> blocks;
  };

  /// All batches, and then `recent` points, whose errors are those of the window's poses. Positions are on the map.
  [[nodiscard]] Joined joinedWith(const Filter& filter, BlockId shift, const std::vector<ReliefPoint>& recent) const;
  /// Adds `recent` points as a batch, and drops the oldest batch if there are too many.
  void add(Filter& filter, std::vector<ReliefPoint> recent);
  void clear(Filter& filter);
  [[nodiscard]] int batches() const { return static_cast<int>(batches_.size()); }

 private:
  struct Batch {
    std::array<Pose, 2> anchors;  ///< Their estimates when the batch was added.
    std::vector<ReliefPoint> points;
  };

  std::deque<Batch> batches_;
  std::deque<BlockId> anchors_;  ///< Batch i is anchored to i and i + 1.
};

}  // namespace triptych::nav
