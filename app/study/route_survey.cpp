#include "app/study/route_survey.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "app/simulate/true_ground.h"
#include "mosaic/basemap/registration.h"
#include "mosaic/simulation/frame_renderer.h"
#include "nav/job/draws.h"
#include "nav/maps/terrain_map.h"

namespace triptych::app {
namespace {

Route routeOf(const Scenario& vehicle) {
  const nav::TrueMotion motion = nav::fly(vehicle.plan, vehicle.imu_rate_hz);
  std::vector<double> times;
  for (int frame = 0; frame / vehicle.frame_rate_hz <= vehicle.plan.duration(); ++frame)
    times.push_back(frame / vehicle.frame_rate_hz);
  const std::vector<nav::PanTilt> angles = vehicle.steer(motion, times);
  Route route{motion.world};
  for (std::size_t i = 0; i < times.size(); ++i)
    route.cameras.push_back(motion.at(times[i]).world_from_body * vehicle.bodyFromCamera(angles[i]));
  return route;
}

RouteSurvey::Station surveyAt(const Scenario& vehicle, const Route& route, const mosaic::Landscape& land,
                              const nav::Surface& ground, int first, int last, Progress& progress) {
  const nav::Camera& camera = vehicle.camera.camera;
  std::vector<mosaic::GreyFrame> frames;
  for (int frame = first; frame <= last; ++frame) {
    mosaic::PlacedFrame placed{.camera = camera,
                               .world_from_camera = route.cameras[frame],
                               .footprint = mosaic::footprintOf(route.world, ground, camera, route.cameras[frame]),
                               .number = frame};
    if (placed.footprint.empty()) continue;
    mosaic::Image image{.full_size = {camera.width, camera.height}};
    cv::cvtColor(
        mosaic::renderFrame(route.world, ground, land, camera, route.cameras[frame], vehicle.image_noise, frame),
        image.pixels, cv::COLOR_RGB2GRAY);
    frames.push_back({std::move(placed), std::make_shared<mosaic::Image>(std::move(image))});
  }
  if (frames.empty()) return {last, {.record = {.reason = "the camera does not look at the ground"}}};
  Progress unheard = progress.unheard();
  RouteSurvey::Station station{
      last, mosaic::registerOnMap(*vehicle.basemap.map, route.world, ground, frames, Vector2d::Zero(),
                                  {.place_m = 2 * vehicle.basemap.sigma_m}, unheard)};
  // The older frames of a mosaic say nothing of the ground at this station.
  const auto recent = std::ranges::count_if(
      station.found.matches, [&](const nav::MapMatch& match) { return 4 * match.seen.frame >= first + 3 * last; });
  station.found.record.check(nav::Gate::atLeast("points in the latest frames", static_cast<double>(recent), 1),
                             "the latest frames are not found on the basemap");
  for (const nav::MapMatch& match : std::exchange(station.found.matches, {})) {
    const nav::Pose& pose = route.cameras[match.seen.frame];
    if (const auto hit =
            ground.castRay(route.world, {pose.position, pose.rotation * match.seen.point.homogeneous().normalized()}))
      station.points.push_back(route.world.toGeodetic(*hit));
  }
  return station;
}

}  // namespace

std::vector<RouteSurvey> RouteSurvey::of(const Scenario& scenario, Progress& progress) {
  constexpr int kNarrowFrames = 12;  // As many as the filter lays together.
  if (!scenario.basemap.map) return {};
  std::vector<Route> routes;
  for (const Scenario& vehicle : scenario.flights()) routes.push_back(routeOf(vehicle));
  const mosaic::Landscape land = landscapeUnder(scenario, routes, 1);
  const terrain::LevelGround level(scenario.ground.height_m);
  const nav::Surface& ground = scenario.ground.heights ? *scenario.ground.heights : level;
  std::vector<RouteSurvey> surveys(routes.size());
  for (std::size_t i = 0; i < routes.size(); ++i) {
    const Scenario& vehicle = scenario.flights()[i];
    const std::vector<nav::Pose>& cameras = routes[i].cameras;
    const double view_m =
        nav::shorterSideOnGround(vehicle.camera.camera, vehicle.plan.start.height_m - scenario.ground.height_m);
    const double ample_m = nav::kAmplePixels * scenario.basemap.map->pixelSize();
    std::vector<Station>& stations = surveys[i].stations_;
    progress.begin("Finding the route on the basemap", cameras.size());
    for (int frame = 0; frame < std::ssize(cameras); ++frame, progress.advance()) {
      if (stations.empty() ||
          (cameras[frame].position - cameras[stations.back().frame].position).norm() > std::max(view_m, ample_m) / 4)
        stations.push_back(surveyAt(vehicle, routes[i], land, ground,
                                    view_m < ample_m ? std::max(frame + 1 - kNarrowFrames, 0) : frame, frame,
                                    progress));
    }
  }
  return surveys;
}

const RouteSurvey::Station& RouteSurvey::stationAt(int frame) const {
  return *std::prev(std::ranges::upper_bound(stations_.begin() + 1, stations_.end(), frame, {}, &Station::frame));
}

void RouteSurvey::describe(const Scenario& vehicle, Findings& findings) const {
  const auto isLost = [](const Station& station) { return !station.found.record.reason.empty(); };
  std::vector<std::string> spans;
  for (auto from = stations_.begin(); (from = std::find_if(from, stations_.end(), isLost)) != stations_.end();) {
    const auto to = std::find_if_not(from, stations_.end(), isLost);
    spans.push_back(fmt::format("{:.0f} to {:.0f} s", from->frame / vehicle.frame_rate_hz,
                                to == stations_.end() ? vehicle.plan.duration() : to->frame / vehicle.frame_rate_hz));
    from = to;
  }
  if (spans.empty())
    return findings.assume("route-on-basemap", phrase("The basemap recognises all of the route of {}.", vehicle.name));
  findings.warn("route-off-basemap",
                phrase("The basemap does not recognise the route of {} from {}.", vehicle.name, listOf(spans, 20)));
}

SimulatedBasemap::SimulatedBasemap(const Scenario& scenario, const RouteSurvey& survey, const nav::WorldFrame& world,
                                   const std::vector<nav::Pose>& cameras, const nav::Surface& ground,
                                   std::uint64_t seed)
    : scenario_(scenario), survey_(survey), world_(world), cameras_(cameras), ground_(ground), seed_(seed) {}

nav::Registration SimulatedBasemap::locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                           std::span<const Vector3d> /*landmarks*/, const Vector3d& /*shift*/,
                                           const nav::GroundSigmas& /*uncertainty*/) const {
  constexpr std::uint64_t kShiftDraw = 0xBA5E;
  const auto& [newest, believed] = *frames.rbegin();
  const RouteSurvey::Station& station = survey_.stationAt(newest);
  nav::Registration found = station.found;
  if (!found.record.reason.empty()) return found;
  // The errors belong to the map's places, so a station gives the same ones each time.
  nav::Draws draws({seed_, kShiftDraw, nav::bitsOf(station.frame)});
  const Vector2d shared =
      shiftSigma() * nav::Draws({seed_, kShiftDraw}).normal2() + found.shared_sigma_m * draws.normal2();
  const nav::Camera& camera = scenario_.camera.camera;
  for (nav::Geodetic place : station.points) {
    place.height_m = ground_.heightAt(place).value_or(place.height_m);
    const Vector3d on_map = world.toWorld(nav::movedBy(place, shared + found.sigma_m * draws.normal2()));
    for (auto frame = frames.rbegin(); frame != frames.rend(); ++frame) {
      const auto pixel = camera.project(cameras_[frame->first].inverse() * world_.toWorld(place));
      if (!pixel || !camera.contains(*pixel)) continue;
      found.matches.push_back({nav::observe(camera, frame->first, *pixel, 1), on_map});
      break;
    }
  }
  found.middle = believed.position;
  found.middle_on_map = world_.toGeodetic(cameras_[newest].position);
  found.record.check(nav::Gate::atLeast("points tied", static_cast<double>(found.matches.size()), 3),
                     "too little of the ground is known");
  return found;
}

}  // namespace triptych::app
