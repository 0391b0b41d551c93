#include "tests/support/ground_marks.h"

#include <fmt/core.h>

#include "app/import/import.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::test {

std::vector<app::SurveyedPoint> surveyOf(const std::filesystem::path& folder) {
  const app::Flight flight = app::importFlight(folder, {});
  const nav::Trajectory truth = app::importTruth(folder);
  const nav::WorldFrame world(truth.front().position);
  Findings findings;
  const terrain::TerrainModel ground({folder / "dtm.tif"}, {terrain::HeightDatum::kEllipsoid}, findings);
  std::vector<nav::Pose> cameras;
  for (const app::Frame& frame : flight.frames) {
    const auto after = std::ranges::upper_bound(truth, frame.t, {}, &nav::TrajectoryPoint::t);
    const nav::Pose from = nav::stateOf(world, after[-1]).world_from_body;
    const double share = (frame.t - after[-1].t) / (after->t - after[-1].t);
    const nav::Pose body{from.rotation.slerp(share, nav::stateOf(world, *after).world_from_body.rotation),
                         nav::positionAt(world, truth, frame.t).value()};
    cameras.push_back(body * nav::Pose{frame.body_from_camera, flight.mounts[0].lever_arm});
  }
  const nav::Camera& camera = flight.cameraOf(0);
  std::vector<app::SurveyedPoint> points;
  for (std::size_t i = 0; i < 8; ++i) {
    const Vector2d pixel((i % 2 == 0 ? 0.2 : 0.8) * camera.width, 0.5 * camera.height);
    const Vector3d position =
        ground.castRay(world, camera.ray(cameras[1 + i * (cameras.size() - 3) / 7], pixel)).value();
    app::SurveyedPoint& point =
        points.emplace_back(app::SurveyedPoint{fmt::format("P{}", i), world.toGeodetic(position)});
    for (int frame = 0; frame < std::ssize(cameras); ++frame) {
      const auto seen = camera.project(cameras[frame].inverse() * position);
      if (seen && camera.contains(*seen)) point.marks[frame] = *seen;
    }
  }
  return points;
}

std::string gcpText(const std::vector<app::SurveyedPoint>& points,
                    const std::function<std::string(int frame)>& name_of) {
  std::string text = "EPSG:4326\n";
  for (const app::SurveyedPoint& point : points) {
    const std::string place =
        fmt::format("{:.9f} {:.9f} {:.3f}", point.place.lon_deg, point.place.lat_deg, point.place.height_m);
    if (point.marks.empty()) text += fmt::format("{} {}\n", place, point.name);
    for (const auto& [frame, pixel] : point.marks)
      text += fmt::format("{} {:.2f} {:.2f} {} {}\n", place, pixel.x(), pixel.y(), name_of(frame), point.name);
  }
  return text;
}

}  // namespace triptych::test
