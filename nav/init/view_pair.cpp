#include "nav/init/view_pair.h"

namespace triptych::nav {

std::vector<std::pair<Vector2d, Vector2d>> ViewPair::fewPixels(std::size_t most) const {
  std::vector<std::pair<Vector2d, Vector2d>> few;
  for (std::size_t i = 0; i < pixels.size(); i += pixels.size() / most + 1) few.push_back(pixels[i]);
  return few;
}

std::vector<RayPair> ViewPair::fewRays(const Camera& first_camera, const Camera& second_camera,
                                       std::size_t most) const {
  std::vector<RayPair> rays;
  for (const auto& [in_first, in_second] : fewPixels(most))
    rays.push_back({first_camera.normalise(in_first).homogeneous().normalized(),
                    second_camera.normalise(in_second).homogeneous().normalized()});
  return rays;
}

}  // namespace triptych::nav
