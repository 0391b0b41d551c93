#include "app/review/mark_prediction.h"

#include "app/geolocation/relief_surface.h"
#include "nav/geometry/rays.h"

namespace triptych::app {
namespace {

std::optional<Vector3d> positionOf(const Solution& solution, const SurveyedPoint& point) {
  const auto result = std::ranges::find(solution.refinement.control, point.name, &ControlResult::name);
  std::vector<nav::Ray> rays;
  for (const auto& [number, pixel] : point.marks) {
    if (number >= std::ssize(solution.frames) || !solution.frames[number].world_from_camera) continue;
    if (result != solution.refinement.control.end() && std::ranges::count(result->fit.wrong_marks, number) > 0)
      continue;
    rays.push_back(solution.frames[number].posed().ray(pixel));
  }
  const ReliefSurface relief(solution);
  std::optional<Vector3d> position = rays.size() >= 2 ? nav::intersectRays(rays) : std::nullopt;
  if (!position && !rays.empty()) position = relief.castRay(solution.world, rays.front());
  if (position || !solution.world.isOnEarth()) return position;
  // Recorded heights may be on another datum, so the ground that the frames show is the safer guess.
  nav::Geodetic place = point.place;
  const std::optional<double> height = relief.heightAt(place);
  if (!height && !point.has_height) return std::nullopt;
  place.height_m = height.value_or(place.height_m);
  return solution.world.toWorld(place);
}

}  // namespace

std::vector<std::pair<int, Vector2d>> predictMarks(const Solution& solution, const SurveyedPoint& point) {
  const std::optional<Vector3d> position = positionOf(solution, point);
  std::vector<std::pair<int, Vector2d>> found;
  for (int number = 0; position && number < std::ssize(solution.frames); ++number) {
    const FrameResult& frame = solution.frames[number];
    if (frame.status == FrameStatus::kRejected || !frame.world_from_camera) continue;
    const auto pixel = frame.posed().project(*position);
    if (pixel && frame.camera.contains(*pixel)) found.emplace_back(number, *pixel);
  }
  std::ranges::stable_sort(found, {}, [&](const auto& entry) {
    const nav::Camera& camera = solution.frames[entry.first].camera;
    return (entry.second - camera.centre()).norm() / camera.diagonal();
  });
  return found;
}

}  // namespace triptych::app
