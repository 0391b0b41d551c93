#pragma once

#include "nav/aids/basemap/basemap_aid.h"
#include "nav/aids/basemap/pin_fixes.h"
#include "nav/aids/terrain/terrain_aid.h"
#include "nav/papers/two_frame_aid.h"
#include "nav/tracks/switched_off.h"

namespace triptych::nav {

/// The maps that may fix the position. They must outlive the aids.
struct MapAidOptions {
  std::optional<TerrainMap> terrain;  ///< With no `terrain_method`, it only gives the basemap its heights.
  std::optional<TerrainMethod> terrain_method;
  PairSchedule pairs;
  const Basemap* basemap = nullptr;
  std::vector<MapPin> pins;
  double pin_shift_sigma_m = 0;  ///< Of the map that they are on.
};

/// The aids that fix a filter against maps.
class MapAids {
 public:
  explicit MapAids(const MapAidOptions& options);

  /// Call it after the other image aids, at the filter's newest pose. It gives its records to the navigator.
  void update(Navigator& navigator, const SequentialAid& images, ImagePoints& points, const SwitchedOff& off);

  [[nodiscard]] std::vector<MapRecovery> recoveries() const;
  [[nodiscard]] std::vector<BasemapTie> basemapTies() const {
    return basemap_ ? basemap_->ties() : std::vector<BasemapTie>();
  }
  [[nodiscard]] std::span<const TwoFrameAid::Solved> twoFrameSolutions() const;

 private:
  std::optional<TerrainAid> terrain_;
  std::optional<TwoFrameAid> two_frame_;
  std::optional<BasemapAid> basemap_;
  std::vector<MapPin> pins_;
  double pin_shift_sigma_m_;
};

}  // namespace triptych::nav
