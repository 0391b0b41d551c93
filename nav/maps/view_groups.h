#pragma once

#include "nav/graph/block_motion.h"

namespace triptych::nav {

/// Views of a block that move as one, since tie points or measured positions join them.
struct ViewGroup {
  std::vector<bool> holds;  ///< By view.
  BlockUncertainty uncertainty;
  bool is_scale_guessed = false;
  bool is_anywhere = false;  ///< Whether nothing at all is known of its place.
  bool is_found = false;     ///< Whether a search has put it on the map.
  bool is_pinned = false;    ///< Whether the analyst has.

  [[nodiscard]] std::vector<int> views() const;
};

/// Whether some tied views have no measured position, so that the block's errors grow along it.
bool drifts(const Block& block);

/// The largest first. With two measured positions, or with all views tied together, that is the whole block.
/// `uncertainty` is the whole block's.
std::vector<ViewGroup> groupsOf(const Block& block, const BlockUncertainty& uncertainty);

/// Lets the block's telemetry shift take up how far its measured views have moved since `before`. The guessed positions
/// have moved with their views.
void absorbMove(Block& block, std::span<const View> before);

/// Turns and scales a group about the vertical through `from`, and moves that to `to`, north and east. Its cameras keep
/// their mean height.
void moveGroup(Block& block, const ViewGroup& group, const Vector2d& from, const Vector2d& to, double turn,
               double scale);

}  // namespace triptych::nav
