#pragma once

namespace triptych::ui {

/// What the map can show, from the bottom up.
enum class Layer {
  kTerrain,
  kBasemap,
  kMosaic,
  kMosaicBefore,
  kFixable,
  kFootprints,
  kEllipses,
  kInertial,
  kBefore,
  kTruth,
  kGnss,
  kFiltered,
  kVehicles,
  kBest,
  kLinks,
  kLoops,
  kMisses,
  kFixes,
  kBoundary
};
constexpr int kLayerCount = static_cast<int>(Layer::kBoundary) + 1;

}  // namespace triptych::ui
