#include "app/geolocation/ground_point.h"

#include <map>

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/geolocation/relief_surface.h"
#include "app/results/accuracy.h"
#include "app/results/verdict.h"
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
std::optional<double> scatterAround(const Solution& solution, const Vector3d& point, double reach_m,
                                    const nav::Surface& ground) {
  constexpr std::size_t kMost = 30;
  constexpr std::size_t kFewest = 5;
  std::multimap<double, const Vector3d*> by_distance;
  for (const Vector3d& tie : solution.tie_points) {
    if (const double distance = (tie - point).head<2>().norm(); distance < reach_m) by_distance.emplace(distance, &tie);
  }
  std::vector<double> residuals;
  for (auto at = by_distance.begin(); at != by_distance.end() && residuals.size() < kMost; ++at) {
    const nav::Geodetic place = solution.world.toGeodetic(*at->second);
    if (const auto height = ground.heightAt(place)) residuals.push_back(place.height_m - *height);
  }
  if (residuals.size() < kFewest) return std::nullopt;
  return Eigen::Map<VectorXd>(residuals.data(), std::ssize(residuals)).norm() / std::sqrt(residuals.size());
}

/// A block is as large as its cameras' positions say, so its scale is as good as those are over its extent.
double scaleSigmaOf(const Solution& solution, const FrameResult& view) {
  constexpr double kOfTelemetry = 0.1;
  Eigen::AlignedBox3d cameras;
  for (const FrameResult& frame : solution.frames) {
    if (frame.status == FrameStatus::kMatched) cameras.extend(frame.world_from_camera.value().position);
  }
  return cameras.isEmpty()
             ? kOfTelemetry
             : std::min(std::sqrt(view.covariance.topLeftCorner<2, 2>().trace()) / cameras.diagonal().norm(),
                        kOfTelemetry);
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

std::optional<double> GroundPoint::ce90() const {
  return covariance ? std::optional(circularError90(std::span(&*covariance, 1))) : std::nullopt;
}

std::optional<double> GroundPoint::le90() const {
  return height_sigma_m ? std::optional(kLe90OfSigma * *height_sigma_m) : std::nullopt;
}

GroundPoint groundSeenIn(const Solution& solution, const nav::Surface& ground, bool is_on_model,
                         const FrameResult& view, const Vector3d& point, std::optional<double> height_sigma_m) {
  constexpr double kUnjudgedShareOfRange = 0.05;
  const double range = (point - view.world_from_camera->position).norm();
  if (!height_sigma_m) height_sigma_m = scatterAround(solution, point, range / 2, ground);
  const double sigma_m = height_sigma_m.value_or(kUnjudgedShareOfRange * range);
  // Tie points share the cameras' height error, so its variance is added to their scatter.
  const double vertical_m = std::sqrt(square(sigma_m) + view.covariance(2, 2));
  const Vector3d reach = point - view.world_from_camera->position;
  const double drop_m = std::max(reach.z(), 1e-3 * range);
  // Ground that is lower than believed is larger, and a tilt stretches what is seen aslant.
  const double slant = reach.head<2>().norm() / drop_m;
  const double size = is_on_model ? std::sqrt(view.covariance(2, 2)) / drop_m : scaleSigmaOf(solution, view);
  const double scale =
      std::hypot(sigma_m / drop_m, size, 2 * slant * std::sqrt(view.covariance(nav::kAttitude, nav::kAttitude)));
  return {solution.world.toGeodetic(point), sightingsOf(solution, point),
          horizontalCovariance(solution.world, view, point, sigma_m, is_on_model), vertical_m,
          GroundPoint::Looseness{
              std::hypot(square(range) / drop_m / view.camera.fx, height_sigma_m.value_or(0) * slant), scale}};
}

std::optional<GroundPoint> locateOnGround(const Solution& solution, const nav::Surface* model, nav::Geodetic place) {
  const ReliefSurface relief(solution);
  const bool is_on_model = !solution.relief.dense && model != nullptr && model->heightAt(place);
  const nav::Surface& ground = is_on_model ? *model : relief;
  const std::optional<double> height = ground.heightAt(place);
  if (!height) return std::nullopt;
  place.height_m = *height;
  const Vector3d point = solution.world.toWorld(place);
  const std::vector<GroundPoint::Sighting> sightings = sightingsOf(solution, point);
  return sightings.empty()
             ? GroundPoint{place}
             : groundSeenIn(solution, ground, is_on_model, solution.frames[sightings.front().frame], point);
}

std::vector<Fact> factsOf(const GroundPoint& point, const nav::WorldFrame& world, const PlaceStyle& style) {
  std::vector<Fact> facts{{"Place", style.placeText(world, point.place)},
                          {"Height", style.heightText(world, point.place)}};
  if (point.covariance) {
    facts.emplace_back(
        "Error", fmt::format("{} CE90, {} LE90", lengthText(point.ce90().value()), lengthText(point.le90().value())));
    const Vector2d sigma = point.covariance->diagonal().cwiseSqrt();
    facts.emplace_back("One sigma", fmt::format("{:.2f} m north, {:.2f} east, {:.2f} up", sigma.x(), sigma.y(),
                                                point.height_sigma_m.value()));
  }
  facts.emplace_back("Seen in", countOf(point.sightings.size(), "frame"));
  return facts;
}

std::string describeAsJson(const GroundPoint& point, const Solution& solution, std::optional<double> t) {
  Json frames = Json::array();
  for (const auto& [frame, pixel, off_vertical] : point.sightings)
    frames.push_back({{"frame", frame}, {"file", solution.frames[frame].name}, {"x", pixel.x()}, {"y", pixel.y()}});
  const auto sigma = [&](int i) { return point.covariance ? Json(std::sqrt((*point.covariance)(i, i))) : Json(); };
  return toText(
      {{"lat_deg", point.place.lat_deg},
       {"lon_deg", point.place.lon_deg},
       {"height_m", point.place.height_m},
       {"sigma_n_m", sigma(0)},
       {"sigma_e_m", sigma(1)},
       {"sigma_d_m", point.height_sigma_m ? Json(*point.height_sigma_m) : Json()},
       {"ce90_m", point.ce90() ? Json(*point.ce90()) : Json()},
       {"le90_m", point.le90() ? Json(*point.le90()) : Json()},
       {"mgrs", solution.world.isOnEarth() ? Json(nav::placeText(point.place, nav::Notation::kMgrs)) : Json()},
       {"t", t ? Json(*t) : Json()},
       {"utc", t && solution.clock.utc_at_zero ? Json(solution.clock.utcAt(*t)) : Json()},
       {"frames", frames}});
}

}  // namespace triptych::app
