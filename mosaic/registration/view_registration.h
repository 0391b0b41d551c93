#pragma once

#include <functional>

#include <opencv2/core/mat.hpp>

#include "nav/sensors/projection.h"

namespace triptych::mosaic {

/// A picture need be no larger than this for `registerView`.
constexpr int kViewSide = 640;

struct PosedPicture {
  nav::PosedCamera posed;
  cv::Mat1b grey;  ///< It may be reduced.
};

struct RegisteredView {
  nav::Pose world_from_camera;
  double rms_px = 0;  ///< Of the patches that agree, at full size.
};

/// Finds a frame's pose from a guess, by the ground that it shares with a frame whose pose is known. `ground` gives the
/// point that a ray meets, and `sigma_m` is the guess's error of position. Nothing if too little of the two matches.
std::optional<RegisteredView> registerView(const PosedPicture& guess, const PosedPicture& known,
                                           const std::function<Vector3d(const nav::Ray&)>& ground, double sigma_m);

}  // namespace triptych::mosaic
