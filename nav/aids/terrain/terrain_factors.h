#pragma once

#include <map>

#include "nav/graph/aid_factors.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Factors that constrain the tie points of some views to the terrain model's tangent plane under each.
class TerrainFactors : public AidFactors {
 public:
  /// `shift` is the index of the block's shift that models the terrain models' overall offset.
  explicit TerrainFactors(int shift) : shift_(shift) {}

  void compare(int view, const TerrainMap& map) { maps_.insert_or_assign(view, map); }
  void relinearise(FactorGraph& graph) override;

 private:
  int shift_;
  std::map<int, TerrainMap> maps_;  ///< By view.
};

}  // namespace triptych::nav
