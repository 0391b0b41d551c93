#pragma once

namespace triptych::nav {

/// How a scanning camera aids the filter.
enum class ScanMethod {
  kTracks,   ///< Every frame, by its tracks across the sweeps. The ground may have any shape.
  kMosaic,   ///< The paper's: each downward frame, by its homography against the temporary mosaic.
  kTwoView,  ///< The same against the last downward frame alone.
};

}  // namespace triptych::nav
