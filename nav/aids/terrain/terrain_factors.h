#pragma once

#include <map>

#include "nav/graph/aid_factors.h"
#include "nav/maps/terrain_map.h"

namespace triptych::nav {

/// Ties each tie point of some views to the plane that touches a terrain model under it.
class TerrainFactors : public AidFactors {
 public:
  /// `shift` is the block's, by which the models are misplaced as a whole.
  explicit TerrainFactors(int shift) : shift_(shift) {}

  void compare(int view, const TerrainMap& map) { maps_.insert_or_assign(view, map); }
  void relinearise(FactorGraph& graph) override;

 private:
  int shift_;
  std::map<int, TerrainMap> maps_;  ///< By view.
};

}  // namespace triptych::nav
