#pragma once

#include <array>

namespace triptych::ui {

/// What the map can show, from the bottom up.
enum class Layer {
  kTerrain,
  kBasemap,
  kOwnRasters,
  kMosaic,
  kMosaicBefore,
  kCompared,
  kChange,
  kSource,
  kOverlap,
  kSigma,
  kFixable,
  kOwnVectors,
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
  kMarks,
  kLegend
};
/// In the order of `mosaic::kLayerNames`.
inline constexpr std::array kMosaicLayers{Layer::kSource, Layer::kOverlap, Layer::kSigma};
constexpr int kLayerCount = static_cast<int>(Layer::kLegend) + 1;

}  // namespace triptych::ui
