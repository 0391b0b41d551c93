#include "nav/navigator/held_mount.h"

#include "nav/filter/state.h"
#include "nav/sensors/calibration_parts.h"

namespace triptych::nav {

MatrixXd byHeldMount(const InertialState& body, const Vector3d& rate, const Pose& world_from_camera) {
  const Quaterniond& world_from_body = body.world_from_body.rotation;
  MatrixXd jacobian = MatrixXd::Zero(6, kHeldMountSize);
  jacobian.block<3, 3>(kAttitude, 0) = kBoresightSigma * world_from_body.toRotationMatrix();
  jacobian.col(3) = kTimeOffsetSigma * carriedError(body.world_from_body, world_from_camera) *
                    (Vector6d() << body.velocity, world_from_body * rate).finished();
  return kHeldShare * jacobian;
}

}  // namespace triptych::nav
