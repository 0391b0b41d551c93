#pragma once

#include <functional>
#include <memory>

#include <opencv2/core/mat.hpp>

#include "mosaic/temporary/temporary_mosaic.h"
#include "nav/geometry/earth.h"

namespace triptych::app {

/// A frame in the live mosaic: a thumbnail, and a quadrilateral's corners in both the thumbnail and on the ground.
struct LiveFrame {
  cv::Mat rgb;
  std::array<Vector2d, 4> pixels;
  std::array<nav::Geodetic, 4> corners;
  nav::Geodetic camera;
};

/// A snapshot of the live mosaic. It is immutable once passed to the listener.
struct LiveView {
  int frame = 0;  ///< The newest frame.
  std::map<int, std::shared_ptr<const LiveFrame>> frames;
  std::optional<mosaic::TemporaryMosaic> temporary;  ///< The last complete temporary mosaic.
  /// The cameras' places, once the whole flight has been navigated. That is long before its mosaic is drawn.
  std::shared_ptr<const std::vector<nav::Geodetic>> track;
};

/// It is called a few times a second, on a thread of its own.
using LiveListener = std::function<void(std::shared_ptr<const LiveView>)>;

}  // namespace triptych::app
