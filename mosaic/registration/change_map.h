#pragma once

#include <vector>

#include "mosaic/registration/mosaic_alignment.h"

namespace triptych::mosaic {

struct ChangeMap {
  struct Change {
    Vector2d centre_px;
    int pixels = 0;
    double strength = 0;  ///< Its mean, in thresholds.
  };

  /// In thresholds within each change, zero elsewhere, and NaN where the two cannot be compared.
  cv::Mat1f strengths;
  std::vector<Change> changes;  ///< The plainest first.
};

/// What differs between two mosaics by more than their exposure, their noise or a misregistration of a pixel or two.
ChangeMap findChanges(const cv::Mat4b& fixed, const Alignment& other);

}  // namespace triptych::mosaic
