#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "nav/geometry/surface.h"
#include "nav/sensors/camera.h"
#include "nav/sensors/projection.h"

namespace triptych::mosaic {

class FrameMask;

/// Ground beyond four times the flying height is too smeared to map, and lies well below the sky. This is that range as
/// an angle from the vertical.
constexpr double kSteepestView = radians(75.5);

/// The outline of what a camera sees of the ground, cut at `kSteepestView`. Empty if the middle of its view lies beyond
/// that, or meets no ground.
std::vector<Vector3d> footprintOf(const nav::WorldFrame& world, const nav::Surface& ground, const nav::Camera& camera,
                                  const nav::Pose& world_from_camera, const nav::Shutter& shutter = {});

/// A frame that is ready for the mosaic.
struct PlacedFrame {
  std::filesystem::path file;
  nav::Camera camera;
  nav::Pose world_from_camera;
  std::vector<Vector3d> footprint;  ///< Not empty.
  bool is_matched = true;           ///< Others show only where no matched frame does.
  nav::Shutter shutter;
  Matrix6d covariance = Matrix6d::Zero();  ///< Of its pose, bar a height error that the ground shares.
  bool is_deep = false;                    ///< Whether it is one band of sixteen bits, as a thermal camera's is.
  int number = 0;
  int vehicle = 0;
  std::shared_ptr<const FrameMask> mask;

  /// As the layer of sources has it.
  [[nodiscard]] int sourceNumber() const { return 1'000'000 * vehicle + number; }

  /// The size of a pixel on the ground (m).
  [[nodiscard]] double groundResolution() const;
};

}  // namespace triptych::mosaic
