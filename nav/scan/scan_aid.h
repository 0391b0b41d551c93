#pragma once

#include "nav/filter/update_record.h"
#include "nav/loops/image_points.h"
#include "nav/scan/gimbal.h"
#include "nav/scan/scan_method.h"

namespace triptych::nav {

/// The mosaic paper's cycle. A temporary mosaic begins at a downward frame and takes in those that follow. The next
/// downward frame is matched against it, and begins the next.
class ScanAid {
 public:
  /// With `kTracks` the mosaics are made, but the filter is left to the sequential aid.
  ScanAid(Scan scan, ScanMethod method) : scan_(std::move(scan)), method_(method) {}

  /// Takes note of the filter's newest pose. The published methods have a record for each downward frame that ends a
  /// mosaic, unless `is_on` is false.
  std::optional<UpdateRecord> update(Filter& filter, ImagePoints& points, std::optional<double> scene_depth,
                                     bool is_on);
  /// The points that the published methods have used, by frame.
  [[nodiscard]] const std::map<int, int>& inliers() const { return inliers_; }

 private:
  UpdateRecord correct(Filter& filter, const PlaneFit& fit, const Vector3d& plane);

  Scan scan_;
  ScanMethod method_;
  std::map<int, Pose> members_;  ///< As the filter last had them.
  std::optional<BlockId> reference_;
  std::map<int, int> inliers_;
};

}  // namespace triptych::nav
