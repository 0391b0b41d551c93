#pragma once

#include <cereal/types/variant.hpp>

#include "app/pipeline/checkpoints/run_memory.h"
#include "app/results/traffic_packing.h"

/// Lossless serialisation of a navigation solution, for checkpoints.
namespace cereal {

namespace app = triptych::app;
namespace mosaic = triptych::mosaic;
namespace nav = triptych::nav;

template <typename Archive>
void serialize(Archive& archive, std::filesystem::path& path) {
  std::string text = path;
  archive(text);
  if constexpr (Archive::is_loading::value) path = text;
}

template <typename Archive>
void serialize(Archive& archive, nav::WorldFrame& world) {
  nav::Geodetic origin = world.origin();
  bool is_on_earth = world.isOnEarth();
  archive(origin, is_on_earth);
  if constexpr (Archive::is_loading::value) world = is_on_earth ? nav::WorldFrame(origin) : nav::WorldFrame();
}

TRIPTYCH_PACK(triptych::Finding, code, place, text, arguments)
TRIPTYCH_PACK(triptych::Findings, assumptions, warnings)
TRIPTYCH_PACK(nav::Geodetic, lat_deg, lon_deg, height_m)
TRIPTYCH_PACK(nav::Pose, rotation, position)
TRIPTYCH_PACK(nav::Camera, width, height, fx, fy, cx, cy, distortion, model)
TRIPTYCH_PACK(nav::Shutter, shift, turn, bend)
TRIPTYCH_PACK(nav::TrajectoryPoint, t, position, velocity, attitude, gyro_bias, accel_bias, position_covariance,
              velocity_sigma, attitude_sigma, gyro_bias_sigma, accel_bias_sigma)
TRIPTYCH_PACK(nav::Gate, name, value, bound, limit)
TRIPTYCH_PACK(nav::MapResidual, place, residual_m)
TRIPTYCH_PACK(nav::UpdateRecord, t, kind, frames, inliers, accepted, reason, innovation_m, chi_square, gate,
              residual_px, gates, residuals, vehicles, is_switched_off, is_by_hand, is_height_only)
TRIPTYCH_PACK(nav::CalibrationEstimate, part, owner, verdict, declared, value, sigma)
TRIPTYCH_PACK(nav::GnssFault, kind, from_t, to_t, fixes, size_m)
TRIPTYCH_PACK(nav::GroundPointFit, use, wrong_marks, error, residual_px, sigma_m, left_out_m)
TRIPTYCH_PACK(mosaic::PlaneMotion, reference_from_frame, direction, normal, inliers)
TRIPTYCH_PACK(mosaic::TemporaryMosaic, frames, next, next_from_reference, inliers, motion)
TRIPTYCH_PACK(app::Check, name, value, limit, text, across_m, height_m)
TRIPTYCH_PACK(app::ControlResult, name, place, marks, fit)
TRIPTYCH_PACK(app::Refinement, method, keyframes, calibration, gnss_faults, dropped_loops, control, disagreement_m,
              halves_apart_m, checks, residuals_px, calibration_file)
TRIPTYCH_PACK(app::FrameResult, name, file, t, camera, status, note, world_from_camera, covariance, tie_points,
              footprint, shutter, samples)
TRIPTYCH_PACK(app::PairResult, first, second, inliers, key)

// Navigation is saved before there is a dense surface.
template <typename Archive>
void serialize(Archive& archive, app::Relief& relief) {
  archive(relief.columns, relief.points);
}

TRIPTYCH_PACK(app::FlightClock, start_t, utc_at_zero)
TRIPTYCH_PACK(app::Solution, world, best, filtered, inertial, updates, frames, pairs, tie_points, reprojection_rms_px,
              relief, temporary_mosaics, traffic, refinement, clock)
TRIPTYCH_PACK(app::RunMemory::Navigation, solution, findings, aids)

}  // namespace cereal
