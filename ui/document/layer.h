#pragma once

#include <array>

namespace triptych::ui {

/// What the map can show, from the bottom up.
enum class Layer {
  kTerrain,
  kBasemap,
  kMosaic,
  kMosaicBefore,
  kSource,
  kOverlap,
  kSigma,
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
  kResiduals,
  kFixes,
  kControl,
  kBoundary,
  kLegend
};
/// In the order of `mosaic::kLayerNames`.
inline constexpr std::array kMosaicLayers{Layer::kSource, Layer::kOverlap, Layer::kSigma};
constexpr int kLayerCount = static_cast<int>(Layer::kLegend) + 1;

}  // namespace triptych::ui
