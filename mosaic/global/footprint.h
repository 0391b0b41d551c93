#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "mosaic/image/image_file.h"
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

/// A frame with its pose and footprint, ready for the orthomosaic.
struct PlacedFrame {
  std::filesystem::path file;
  nav::Camera camera;
  nav::Pose world_from_camera;
  std::vector<Vector3d> footprint;  ///< Not empty.
  bool is_matched = true;           ///< An unmatched frame is shown only where no matched one covers the ground.
  nav::Shutter shutter;
  Matrix6d covariance = Matrix6d::Zero();  ///< Of its pose, without any height error that the ground shares.
  Samples samples = Samples::kPicture;
  int number = 0;
  int vehicle = 0;
  std::shared_ptr<const FrameMask> mask;
  std::string kind;  ///< Of its sensor, such as "thermal" or "nir". Empty for an ordinary camera.
  int capture = -1;  ///< Shared by the frames that a rig took together.

  /// Its value in the mosaic's source layer.
  [[nodiscard]] int sourceNumber() const { return 1'000'000 * vehicle + number; }

  /// The ground sample distance (GSD), in metres.
  [[nodiscard]] double groundResolution() const;
};

}  // namespace triptych::mosaic
