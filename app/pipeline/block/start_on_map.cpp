#include "app/pipeline/block/start_on_map.h"

#include "app/pipeline/block/block_placing.h"
#include "app/pipeline/block/block_start.h"
#include "nav/geometry/statistics.h"
#include "nav/init/inertial_start.h"
#include "nav/init/state_from_poses.h"
#include "nav/sensors/narrow_view.h"

namespace triptych::app {
namespace {

/// How far the view moves between two frames, as a share of its diagonal. Nothing if they do not match.
std::optional<double> viewShift(const Job& job, int first, int second) {
  const nav::Camera& camera = job.flight.cameraOf(first);
  std::vector<double> shifts;
  for (const mosaic::Match& match : job.library.match(first, second, {camera, job.flight.cameraOf(second)}).matches) {
    if (match.is_inlier != 0) shifts.push_back((match.second.pixel() - match.first.pixel()).norm() / camera.diagonal());
  }
  return std::ssize(shifts) < job.plan.settings.pair_inliers ? std::nullopt : std::optional(nav::median(shifts));
}

/// Takes from the front of `waiting` a stretch of frames that are well apart and still overlap.
std::vector<int> takeStretch(const Job& job, std::span<const int>& waiting) {
  constexpr std::size_t kFrames = 16;
  constexpr double kLeastShift = 0.08;
  std::vector<int> chosen;
  for (std::size_t step = 0; step < waiting.size() && chosen.size() < kFrames;) {
    waiting = waiting.subspan(step);
    chosen.push_back(waiting.front());
    for (step = 1; step < waiting.size(); step += 1 + step / 2) {
      job.progress.throwIfCancelled();
      if (viewShift(job, waiting.front(), waiting[step]).value_or(1) >= kLeastShift) break;
    }
  }
  waiting = chosen.size() < kFrames ? std::span<const int>() : waiting.subspan(1);
  return chosen;
}

/// The flight up to a frame, as photos that the accelerometers have roughly levelled.
Flight asPhotos(const Flight& flight, int last) {
  Flight photos{.lenses = flight.lenses,
                .frames = {flight.frames.begin(), flight.frames.begin() + last + 1},
                .ground_height_m = flight.ground_height_m};
  photos.mounts = flight.mounts;
  for (Frame& frame : photos.frames) {
    const Vector3d force = nav::meanSample(flight.imu_samples, frame.t - 1, frame.t + 1).force;
    frame.telemetry = {.ned_from_camera = nav::levelled(force, 0) * frame.body_from_camera};
  }
  return photos;
}

std::optional<nav::InitialState> findStretch(const Job& job, const std::vector<int>& stretch, std::string& reason) {
  constexpr double kAttitudeSigma = radians(2);
  constexpr double kShare = 0.05;  // Of the height and of the speed.
  const Flight photos = asPhotos(job.flight, stretch.back());
  Plan plan = job.plan;
  plan.has_imu = false;
  plan.aids = {Aid::kSequential, Aid::kBasemap};
  plan.terrain_method.reset();
  plan.edits = {};
  Findings unheard;
  const Job as_photos{photos, plan, job.library, job.progress, unheard};
  const BlockStart start(as_photos, stretch);
  nav::FactorGraph graph{start.scene().world, start.scene().block};
  if (graph.block.points.empty()) return std::nullopt;
  const nav::BlockPlacing placing = placeOnMaps(as_photos, start.scene(), stretch, graph);
  if (!placing.records.empty()) reason = placing.records.front().reason;
  const std::vector<int> counts = nav::pointsPerView(graph.block);
  std::vector<nav::TimedPose> poses;
  for (const int frame : stretch) {
    if (counts[frame] > 0 && std::ranges::count(placing.lost, frame) == 0)
      poses.push_back({job.flight.frames[frame].t,
                       graph.block.views[frame].world_from_camera * job.flight.bodyFromCamera(frame).inverse()});
  }
  if (!placing.is_searched || !placing.is_fixed || poses.size() < 4) return std::nullopt;
  Vector3d ground = Vector3d::Zero();
  for (const nav::TiePoint& point : graph.block.points) ground += point.position / graph.block.points.size();
  std::optional<nav::InitialState> state = nav::stateFromPoses(graph.world, poses, ground, job.flight.imu_samples);
  if (!state) {
    reason = "the place that matches does not fit the IMU's readings";
    return std::nullopt;
  }
  state->sigma_position = kShare * (ground - poses[0].world_from_body.position).norm();
  state->sigma_height = std::hypot(state->sigma_position, job.plan.roughGroundSigma(job.flight));
  state->sigma_velocity = 1 + kShare * state->velocity_ned.norm();
  state->sigma_attitude = kAttitudeSigma;
  return state;
}

}  // namespace

std::optional<nav::InitialState> findStartOnMap(const Job& job, const std::vector<FrameResult>& frames) {
  constexpr int kMostStretches = 3;
  const Flight& flight = job.flight;
  std::vector<int> usable;
  for (int i = 0; i < std::ssize(frames); ++i) {
    if (frames[i].status != FrameStatus::kRejected && frames[i].t >= flight.startTime() &&
        frames[i].t < flight.endTime() && !nav::isNarrowView(flight.cameraOf(i)) &&
        (usable.empty() || flight.mountOf(i) == flight.mountOf(usable[0])))
      usable.push_back(i);
  }
  std::span<const int> waiting = usable;
  std::string reason = usable.empty() ? "no frame is over 11 degrees across, as is needed to show where the camera was"
                                      : "its frames match each other too little";
  for (int tried = 0; tried < kMostStretches && !waiting.empty(); ++tried) {
    std::optional<nav::InitialState> state = findStretch(job, takeStretch(job, waiting), reason);
    if (!state) continue;
    job.findings.assume("starts-on-map",
                        phrase("No initial state is given. The basemap puts the start at {:.5f}, {:.5f}.",
                               state->position.lat_deg, state->position.lon_deg));
    if (const double lost = state->t - flight.startTime(); lost > 2)
      job.findings.warn("start-not-solved",
                        phrase("The first {:.0f} s were not found on the basemap, and are not solved.", lost));
    return state;
  }
  job.findings.warn("start-not-found", phrase("The start was not found on the basemap: {}. Give a map of this ground, "
                                              "or an initial section in flight.yaml.",
                                              reason));
  return std::nullopt;
}

}  // namespace triptych::app
