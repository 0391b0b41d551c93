#include "app/pipeline/surface/ground.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"
#include "terrain/surface/bare_earth.h"
#include "terrain/surface/fitted_surface.h"

namespace triptych::app {
namespace {

using Poses = std::vector<nav::Pose>;

constexpr double kWithinOneSigma = 0.68;
constexpr double kLevelGroundSigma = 10;  // m

Poses posesOf(const Solution& solution) {
  Poses poses;
  for (const FrameResult& frame : solution.frames) {
    if (frame.status != FrameStatus::kRejected) poses.push_back(frame.world_from_camera.value());
  }
  return poses;
}

/// With an IMU and no place on Earth the flight may be indoors, so a view near the horizon is taken to show walls.
bool looksDown(const nav::WorldFrame& world, bool has_imu, const Poses& poses) {
  const double flattest = world.isOnEarth() || !has_imu ? mosaic::kSteepestView : radians(62);
  std::vector<double> descents;
  for (const nav::Pose& pose : poses)
    descents.push_back((world.worldFromNed(pose.position).conjugate() * pose.rotation * Vector3d::UnitZ()).z());
  return nav::quantile(std::move(descents), 0.75) > std::cos(flattest);
}

/// From so short a way that there is little parallax, the lowest tie points are only the most mistaken ones.
bool showRelief(const Poses& poses, std::span<const Vector3d> tie_points) {
  constexpr double kLeastParallax = 0.2;  // rad
  Eigen::AlignedBox3d way;
  for (const nav::Pose& pose : poses) way.extend(pose.position);
  return way.diagonal().norm() > kLeastParallax * way.exteriorDistance(tie_points[tie_points.size() / 2]);
}

std::optional<Ground> groundFromTiePoints(const Solution& solution, const Poses& poses) {
  constexpr std::size_t kFewestPoints = 30;
  // Finer detail would be trees and roofs, which tie points sample too thinly, and it would warp straight edges.
  constexpr double kFinestShare = 0.06;  // Of the flying height.
  if (solution.tie_points.size() < kFewestPoints) return std::nullopt;
  std::vector<double> ground;
  std::vector<double> air;
  for (const Vector3d& point : solution.tie_points) ground.push_back(solution.world.toGeodetic(point).height_m);
  for (const nav::Pose& pose : poses) air.push_back(solution.world.toGeodetic(pose.position).height_m);
  const double finest_m = kFinestShare * std::max(nav::median(air) - nav::median(ground), 1.0);
  const auto surface = std::make_shared<terrain::FittedSurface>(
      solution.world,
      showRelief(poses, solution.tie_points) ? terrain::pointsOnBareEarth(solution.world, solution.tie_points)
                                             : solution.tie_points,
      finest_m);
  std::vector<double> residuals;
  for (const Vector3d& point : solution.tie_points) {
    const nav::Geodetic place = solution.world.toGeodetic(point);
    residuals.push_back(std::abs(place.height_m - surface->heightAt(place).value()));
  }
  return Ground{surface, fmt::format("a surface fitted to {} tie points", solution.tie_points.size()),
                nav::quantile(std::move(residuals), kWithinOneSigma), true};
}

std::optional<Ground> levelGround(const Job& job, const Solution& solution) {
  const Flight& flight = job.flight;
  std::vector<double> heights;
  for (std::size_t i = 0; i < flight.frames.size(); ++i) {
    const auto above = flight.frames[i].telemetry.heightAboveGround();
    const auto& pose = solution.frames[i].world_from_camera;
    if (above && pose) heights.push_back(solution.world.toGeodetic(pose->position).height_m - *above);
  }
  const std::optional<double> height =
      heights.empty() || job.plan.settings.ground_height_m ? flight.ground_height_m : nav::median(heights);
  if (!height) return std::nullopt;
  return Ground{std::make_shared<terrain::LevelGround>(*height), fmt::format("level at {:.1f} m", *height),
                kLevelGroundSigma};
}

Ground groundFromModel(const Job& job, const nav::WorldFrame& world, const Poses& poses,
                       std::optional<Ground> filling) {
  const terrain::TerrainModel& model = *job.plan.terrain;
  std::vector<nav::Geodetic> places;
  std::vector<double> heights;
  std::size_t underground = 0;
  for (const nav::Pose& pose : poses) {
    places.push_back(world.toGeodetic(pose.position));
    const std::optional<double> height = model.heightAt(places.back());
    if (height) heights.push_back(*height);
    if (height > places.back().height_m) ++underground;
  }
  if (heights.empty()) throw missesFlight(model, places);
  if (2 * underground > heights.size()) {
    job.findings.warn("camera-under-terrain",
                      phrase("The camera lies under the terrain model in {}. Check --dtm-unit and --dtm-heights.",
                             countOf(underground, "frame")));
  }
  if (!filling) {
    const double typical = nav::median(heights);
    filling = {std::make_shared<terrain::LevelGround>(typical), fmt::format("level at {:.1f} m", typical)};
  }
  if (heights.size() < places.size()) {
    job.findings.warn("terrain-has-voids",
                      phrase("The terrain model has no height under {}. There the ground is {}.",
                             countOf(places.size() - heights.size(), "frame"), filling->description));
  }
  return {std::make_shared<terrain::FilledGround>(job.plan.terrain, filling->surface), "the terrain model",
          std::hypot(job.plan.terrain_sigma_m, model.heights().sigma())};
}

/// Warns if the terrain model is offset from the tie points, as by a wrong datum or unit, which distorts the mosaic.
void compareWithTiePoints(const Job& job, const Solution& solution, const Poses& poses) {
  constexpr double kToleratedShare = 0.03;  // Of the flying height.
  constexpr double kTreesAndRoofs = 10;     // m
  const std::optional<double> offset = nav::terrainAbove(*job.plan.terrain, solution.world, solution.tie_points);
  if (!offset) return;
  const double sigma = solution.best[solution.best.size() / 2].positionSigma().z();
  const double height =
      std::abs(solution.tie_points[solution.tie_points.size() / 2].z() - poses[poses.size() / 2].position.z());
  if (std::abs(*offset) < 3 * sigma + std::max(kToleratedShare * height, kTreesAndRoofs)) return;
  job.findings.warn("terrain-height-off", phrase("The terrain model lies {:.0f} m {} the ground that the frames show, "
                                                 "which distorts the mosaic. Check --dtm-heights and --dtm-unit.",
                                                 std::abs(*offset), *offset > 0 ? "above" : "below"));
}

}  // namespace

std::optional<Ground> fittedGround(const Solution& solution) {
  return groundFromTiePoints(solution, posesOf(solution));
}

std::optional<Ground> chooseGround(const Job& job, const Solution& solution) {
  const Poses poses = posesOf(solution);
  if (poses.empty()) return std::nullopt;
  if (!looksDown(solution.world, job.flight.hasImu(), poses)) {
    if (job.plan.mosaic)
      job.findings.warn("looks-ahead", "The camera mostly looks ahead and not at the ground, so there is no mosaic.");
    return std::nullopt;
  }
  std::optional<Ground> ground = groundFromTiePoints(solution, poses);
  if (!ground) ground = levelGround(job, solution);
  if (ground && job.plan.restsOnNamedGround(job.flight, static_cast<int>(job.flight.frames.size() / 2))) {
    constexpr double kNamedGroundSigma = 20;  // m. A turret often names a height that its operator has typed.
    ground->sigma_m = std::hypot(ground->sigma_m, kNamedGroundSigma);
    job.findings.assume("ground-height-named",
                        phrase("The view is too narrow to show the ground's height, so that is taken from the "
                               "telemetry, as good to {:.0f} m. A terrain model (--dtm) would do better.",
                               kNamedGroundSigma));
  }
  if (job.plan.settings.surface == "smooth" && ground && ground->follows_cameras) return ground;
  if (job.plan.terrain && !solution.world.isOnEarth()) {
    job.findings.warn("terrain-not-used", "The terrain model is not used, as the flight has no place on Earth.");
  } else if (job.plan.terrain) {
    compareWithTiePoints(job, solution, poses);
    return groundFromModel(job, solution.world, poses, std::move(ground));
  }
  if (!ground && job.plan.mosaic)
    job.findings.warn("ground-unknown",
                      "The ground's height is unknown, so there is no mosaic. Give --dtm or --ground-height, or use "
                      "the sequential aid.");
  return ground;
}

Ground sharedGround(std::span<const GroundEvidence> flights, const Ground& fallback) {
  Solution all{flights.front().solution->world};
  Poses poses;
  for (const auto& [solution, model] : flights) {
    const nav::Pose from_own = all.world.from(solution->world);
    for (const Vector3d& point : solution->tie_points) all.tie_points.push_back(from_own * point);
    for (const FrameResult& frame : solution->frames) {
      if (frame.world_from_camera) poses.push_back(from_own * *frame.world_from_camera);
    }
  }
  Ground ground = groundFromTiePoints(all, poses).value_or(fallback);
  for (auto flight = flights.rbegin(); flight != flights.rend(); ++flight) {
    if (flight->model)
      ground = {std::make_shared<terrain::FilledGround>(flight->model, ground.surface), "the terrain model",
                fallback.sigma_m};
  }
  return ground;
}

Relief reliefUnder(const nav::WorldFrame& world, const nav::Surface& ground,
                   std::span<const mosaic::PlacedFrame> frames, int cells_along) {
  Eigen::AlignedBox2d plan;
  for (const mosaic::PlacedFrame& frame : frames) {
    for (const Vector3d& point : frame.footprint) plan.extend(point.head<2>());
  }
  if (plan.isEmpty()) return {};
  const double step = 1.1 * std::max(plan.sizes().maxCoeff(), 1e-3) / cells_along;
  const Eigen::Array2i nodes = (1.1 * plan.sizes() / step).array().cast<int>() + 2;
  Relief relief{nodes.y()};
  for (int north = 0; north < nodes.x(); ++north) {
    for (int east = 0; east < nodes.y(); ++east) {
      nav::Geodetic place = world.fromPlan(plan.min() - 0.05 * plan.sizes() + step * Vector2d(north, east));
      place.height_m = ground.heightAt(place).value();
      relief.points.push_back(world.toWorld(place));
    }
  }
  return relief;
}

std::vector<mosaic::PlacedFrame> layOnGround(const Job& job, const Ground& ground, Solution& solution) {
  job.progress.begin("Finding footprints", solution.frames.size());
  tbb::parallel_for(std::size_t{0}, solution.frames.size(), [&](std::size_t i) {
    FrameResult& frame = solution.frames[i];
    if (frame.status != FrameStatus::kRejected)
      frame.footprint =
          mosaic::footprintOf(solution.world, *ground.surface, frame.camera, *frame.world_from_camera, frame.shutter);
    job.progress.advance();
  });

  std::vector<mosaic::PlacedFrame> placed;
  std::vector<std::string> missing;
  for (const FrameResult& frame : solution.frames) {
    if (!frame.footprint.empty()) {
      placed.push_back({frame.file, frame.camera, *frame.world_from_camera, frame.footprint,
                        frame.status == FrameStatus::kMatched, frame.shutter, frame.covariance, frame.samples,
                        static_cast<int>(&frame - solution.frames.data())});
      mosaic::PlacedFrame& last = placed.back();
      last.mask = job.library.mask(last.number);
      last.kind = job.flight.frames[last.number].kind;
      last.capture = job.flight.frames[last.number].capture;
      if (ground.follows_cameras) {
        last.covariance.row(2).setZero();
        last.covariance.col(2).setZero();
      }
    } else if (frame.status != FrameStatus::kRejected) {
      missing.push_back(frame.name);
    }
  }
  if (!missing.empty() && job.plan.mosaic)
    job.findings.warn(
        "frames-miss-ground",
        phrase("Left out of the mosaic, as aimed near the horizon or at no ground: {}.", listOf(missing)));
  solution.relief = reliefUnder(solution.world, *ground.surface, placed);
  return placed;
}

}  // namespace triptych::app
