#pragma once

#include <functional>
#include <memory>

#include <opencv2/core/mat.hpp>

#include "mosaic/temporary/temporary_mosaic.h"
#include "nav/geometry/earth.h"

namespace triptych::app {

/// A frame as the growing mosaic shows it: a small picture, and where a quadrilateral of it lies on the ground.
struct LiveFrame {
  cv::Mat rgb;
  std::array<Vector2d, 4> pixels;
  std::array<nav::Geodetic, 4> corners;
  nav::Geodetic camera;
};

/// How far a run has come. Nothing in it changes once it has been handed over.
struct LiveView {
  int frame = 0;  ///< The newest.
  std::map<int, std::shared_ptr<const LiveFrame>> frames;
  std::optional<mosaic::TemporaryMosaic> temporary;  ///< The last that is complete.
};

/// It is called a few times a second, on a thread of its own.
using LiveListener = std::function<void(std::shared_ptr<const LiveView>)>;

}  // namespace triptych::app
