#include "app/pipeline/inertial/gimbal_watch.h"

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

// Flight moves the image too, but a scan that it could cancel would cover no new ground.
bool GimbalWatch::isStuck(int frame, const Quaterniond& world_from_camera) {
  constexpr double kLeastStep = 0.3;  // Of half the view.
  const auto last = std::exchange(last_, std::pair(frame, world_from_camera));
  if (!last) return false;
  const auto& frames = job_.flight.frames;
  const nav::Camera& camera = job_.flight.cameraOf(frame);
  const nav::Camera& last_camera = job_.flight.cameraOf(last->first);
  const Vector3d step =
      nav::logRotation(frames[last->first].body_from_camera.conjugate() * frames[frame].body_from_camera);
  if (step.head<2>().norm() < kLeastStep * camera.halfWidth()) return false;

  // Where the recorded step moves the view, and how far along that the matches lie from where it should put them.
  const Vector2d moved = step.cross(Vector3d::UnitZ()).head<2>();
  const Quaterniond last_from_frame = last->second.conjugate() * world_from_camera;
  std::vector<double> misses;
  for (const mosaic::Match& match : job_.library.match(frame, last->first, {camera, last_camera}).matches) {
    const Vector2d expected = (last_from_frame * camera.normalise(match.first.pixel()).homogeneous()).hnormalized();
    if (match.is_inlier != 0)
      misses.push_back((expected - last_camera.normalise(match.second.pixel())).dot(moved) / moved.squaredNorm());
  }
  return !misses.empty() && std::abs(nav::median(misses) - 1) < 0.25;
}

}  // namespace triptych::app
