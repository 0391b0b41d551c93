#include "app/pipeline/inertial/gimbal_watch.h"

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

bool GimbalWatch::isStuck(int frame, const nav::InertialState& state) {
  const auto& frames = job_.flight.frames;
  const Quaterniond world_from_camera = state.world_from_body.rotation * frames[frame].body_from_camera;
  const auto last = std::exchange(last_, std::pair(frame, world_from_camera));
  if (!last) return false;
  const nav::Camera& camera = job_.flight.cameraOf(frame);
  const nav::Camera& last_camera = job_.flight.cameraOf(last->first);
  const double least_step = 0.3 * camera.halfWidth();
  const Vector2d step =
      nav::logRotation(frames[last->first].body_from_camera.conjugate() * frames[frame].body_from_camera)
          .cross(Vector3d::UnitZ())
          .head<2>();
  const bool is_stepping = step.norm() >= least_step;
  if (!is_stepping && job_.flight.scan->sweep_of[frame] >= 0) return false;

  // How far the matches lie from where the recorded angles put them: along the step, or with none, across the flight.
  const Vector2d along =
      is_stepping ? step : (last->second.conjugate() * state.velocity).cross(Vector3d::UnitZ()).head<2>().eval();
  const Quaterniond last_from_frame = last->second.conjugate() * world_from_camera;
  std::vector<double> residuals;
  for (const mosaic::Match& match : job_.library.match(frame, last->first, {camera, last_camera}).matches) {
    const Vector2d expected = (last_from_frame * camera.normalise(match.first.pixel()).homogeneous()).hnormalized();
    if (match.is_inlier != 0)
      residuals.push_back((expected - last_camera.normalise(match.second.pixel())).dot(along.normalized()));
  }
  if (residuals.empty()) return false;
  // Flight moves the image too, but a scan that it could cancel would cover no new ground.
  return is_stepping ? std::abs(nav::median(residuals) / step.norm() - 1) < 0.25
                     : std::abs(nav::median(residuals)) > least_step;
}

}  // namespace triptych::app
