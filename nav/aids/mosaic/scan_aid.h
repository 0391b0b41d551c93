#pragma once

#include <memory>

#include "nav/aids/mosaic/plane_fit.h"
#include "nav/filter/update_record.h"
#include "nav/sensors/gimbal.h"
#include "nav/tracks/image_points.h"

namespace triptych::nav {

/// A way to correct the filter from each temporary mosaic.
class MosaicUpdate {
 public:
  virtual ~MosaicUpdate() = default;

  /// If not, a mosaic is its downward frame alone.
  [[nodiscard]] virtual bool usesWholeSweep() const = 0;
  /// The filter's newest pose begins a mosaic.
  virtual void beginAt(Filter& filter, int frame) = 0;
  /// The filter's newest pose ends a mosaic. `plane` is the expected ground, as `homographyBetween` takes it.
  virtual UpdateRecord correct(Filter& filter, const PlaneFit& fit, const Vector3d& plane) = 0;

  std::map<int, int> inliers;  ///< The points that it has used, by frame.
};

/// The mosaic paper's cycle. A temporary mosaic begins at a downward frame and takes in those that follow. The next
/// downward frame is matched against it, and begins the next.
class ScanAid {
 public:
  /// With no `update` the mosaics are made, but the filter is left to the sequential aid.
  ScanAid(Scan scan, std::unique_ptr<MosaicUpdate> update) : scan_(std::move(scan)), update_(std::move(update)) {}

  /// Call it for each new pose. With an update and `is_on`, it returns a record for each downward frame that ends a
  /// mosaic.
  std::optional<UpdateRecord> update(Filter& filter, ImagePoints& points, std::optional<double> scene_depth,
                                     bool is_on);

  [[nodiscard]] std::map<int, int> inliers() const { return update_ ? update_->inliers : std::map<int, int>(); }

 private:
  Scan scan_;
  std::unique_ptr<MosaicUpdate> update_;
  std::map<int, Pose> members_;  ///< As the filter last had them.
};

}  // namespace triptych::nav
