#include "app/review/ground_point.h"

#include <map>

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/review/relief_surface.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

std::vector<GroundPoint::Sighting> sightingsOf(const Solution& solution, const Vector3d& point) {
  const Vector3d down = solution.world.worldFromNed(point) * Vector3d::UnitZ();
  std::vector<GroundPoint::Sighting> sightings;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const FrameResult& frame = solution.frames[i];
    if (frame.footprint.empty()) continue;
    const auto pixel = frame.posed().project(point);
    const double descent = down.dot((point - frame.world_from_camera->position).normalized());
    if (pixel && frame.camera.contains(*pixel) && descent > 0)
      sightings.push_back({i, *pixel, std::acos(std::min(descent, 1.0))});
  }
  std::ranges::stable_sort(sightings, {}, [&](const GroundPoint::Sighting& sighting) {
    const FrameResult& frame = solution.frames[sighting.frame];
    return std::pair(frame.status, (sighting.pixel - frame.camera.centre()).norm() / frame.camera.diagonal());
  });
  return sightings;
}

/// The RMS height residual between the ground surface and the nearest tie points within `reach_m`.
template <typename HeightAt>
std::optional<double> scatterAround(const Solution& solution, const Vector3d& point, double reach_m,
                                    const HeightAt& height_at) {
  constexpr std::size_t kMost = 30;
  constexpr std::size_t kFewest = 5;
  std::multimap<double, const Vector3d*> by_distance;
  for (const Vector3d& tie : solution.tie_points) {
    if (const double distance = (tie - point).head<2>().norm(); distance < reach_m) by_distance.emplace(distance, &tie);
  }
  std::vector<double> residuals;
  for (auto at = by_distance.begin(); at != by_distance.end() && residuals.size() < kMost; ++at) {
    const nav::Geodetic place = solution.world.toGeodetic(*at->second);
    if (const auto height = height_at(place)) residuals.push_back(place.height_m - *height);
  }
  if (residuals.size() < kFewest) return std::nullopt;
  return Eigen::Map<VectorXd>(residuals.data(), std::ssize(residuals)).norm() / std::sqrt(residuals.size());
}

/// A pose error moves the camera's ray, and a ground height error slides the point along that ray. A surface fitted to
/// tie points shares the cameras' height error, so without a terrain model that error has no horizontal effect.
Matrix2d horizontalCovariance(const nav::WorldFrame& world, const FrameResult& frame, const Vector3d& point,
                              double ground_sigma_m, bool is_on_model) {
  const Matrix3d ned_from_world = world.worldFromNed(point).conjugate().toRotationMatrix();
  const Vector3d reach = point - frame.world_from_camera->position;
  const Vector2d slant = (ned_from_world * reach).hnormalized();
  Eigen::Matrix<double, 2, 3> onto_ground;
  onto_ground << Matrix2d::Identity(), -slant;
  Eigen::Matrix<double, 3, 6> by_pose;
  by_pose << Matrix3d::Identity(), -nav::skew(reach);
  if (!is_on_model) by_pose(2, 2) = 0;
  const Eigen::Matrix<double, 2, 6> jacobian = onto_ground * ned_from_world * by_pose;
  return jacobian * frame.covariance * jacobian.transpose() + square(ground_sigma_m) * slant * slant.transpose() +
         square(reach.norm() / frame.camera.fx) * Matrix2d::Identity();
}

}  // namespace

std::optional<GroundPoint> locateOnGround(const Solution& solution, const nav::Surface* model, nav::Geodetic place) {
  constexpr double kUnjudgedShareOfRange = 0.05;
  const ReliefSurface relief(solution);
  const bool is_on_model = model != nullptr && model->heightAt(place);
  const auto height_at = [&](const nav::Geodetic& at) {
    return is_on_model ? model->heightAt(at) : relief.heightAt(at);
  };
  const std::optional<double> height = height_at(place);
  if (!height) return std::nullopt;
  place.height_m = *height;
  const Vector3d point = solution.world.toWorld(place);
  GroundPoint result{place, sightingsOf(solution, point)};
  if (result.sightings.empty()) return result;

  const FrameResult& frame = solution.frames[result.sightings.front().frame];
  const double range = (point - frame.world_from_camera->position).norm();
  const std::optional<double> scatter = scatterAround(solution, point, range / 2, height_at);
  result.covariance =
      horizontalCovariance(solution.world, frame, point, scatter.value_or(kUnjudgedShareOfRange * range), is_on_model);
  // Tie points share the cameras' height error, so its variance is added to their scatter.
  if (scatter) result.height_sigma_m = std::sqrt(square(*scatter) + frame.covariance(2, 2));
  return result;
}

std::optional<GroundPoint> groundAtPixel(const Solution& solution, const nav::Surface* model, int frame,
                                         const Vector2d& pixel) {
  if (!solution.frames[frame].world_from_camera) return std::nullopt;
  const auto hit = ReliefSurface(solution).castRay(solution.world, solution.frames[frame].posed().ray(pixel));
  return hit ? locateOnGround(solution, model, solution.world.toGeodetic(*hit)) : std::nullopt;
}

std::vector<Fact> factsOf(const GroundPoint& point, const nav::WorldFrame& world) {
  const nav::Geodetic& place = point.place;
  const Vector2d plan = world.toPlan(place);
  std::vector<Fact> facts{
      {"Place", world.isOnEarth() ? fmt::format("{:.7f}, {:.7f}", place.lat_deg, place.lon_deg)
                                  : fmt::format("{:.2f} m north, {:.2f} m east", plan.x(), plan.y())},
      {"Height", fmt::format("{:.1f} m{}", place.height_m, world.isOnEarth() ? " above the ellipsoid" : "")}};
  if (point.covariance) {
    const Vector2d sigma = point.covariance->diagonal().cwiseSqrt();
    facts.emplace_back("One sigma", fmt::format("{:.2f} m north, {:.2f} east, {}", sigma.x(), sigma.y(),
                                                point.height_sigma_m ? fmt::format("{:.2f} up", *point.height_sigma_m)
                                                                     : "height unchecked"));
  }
  facts.emplace_back("Seen in", countOf(point.sightings.size(), "frame"));
  return facts;
}

std::string describeAsJson(const GroundPoint& point, const Solution& solution) {
  Json frames = Json::array();
  for (const auto& [frame, pixel, off_vertical] : point.sightings)
    frames.push_back({{"frame", frame}, {"file", solution.frames[frame].name}, {"x", pixel.x()}, {"y", pixel.y()}});
  const auto sigma = [&](int i) { return point.covariance ? Json(std::sqrt((*point.covariance)(i, i))) : Json(); };
  return toText({{"lat_deg", point.place.lat_deg},
                 {"lon_deg", point.place.lon_deg},
                 {"height_m", point.place.height_m},
                 {"sigma_n_m", sigma(0)},
                 {"sigma_e_m", sigma(1)},
                 {"sigma_d_m", point.height_sigma_m ? Json(*point.height_sigma_m) : Json()},
                 {"frames", frames}});
}

}  // namespace triptych::app
