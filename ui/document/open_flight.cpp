#include "ui/document/open_flight.h"

#include "app/import/recordings/frame_telemetry.h"
#include "app/results/group_results.h"
#include "nav/geometry/statistics.h"
#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

const Track* ownTrackOf(const OpenFlight& flight) {
  return flight.tracks.empty() || flight.tracks.back().layer == Layer::kVehicles ? nullptr : &flight.tracks.back();
}

template <typename Extend>
Eigen::AlignedBox3d boxAround(const OpenFlight& open, const Extend& extend) {
  Eigen::AlignedBox3d box;
  extend(box, open);
  for (const OpenFlight* flight : open.companions()) extend(box, *flight);
  return box;
}

Eigen::AlignedBox3d boundsOfFootprints(const OpenFlight& open) {
  return boxAround(open, [&](Eigen::AlignedBox3d& box, const OpenFlight& flight) {
    const nav::Pose from_own = &flight == &open ? nav::Pose() : open.solution().world.from(flight.solution().world);
    for (const app::FrameResult& frame : flight.solution().frames) {
      for (const Vector3d& point : frame.footprint) box.extend(from_own * point);
    }
  });
}

/// The box extended by the tracks. It is never empty.
Eigen::AlignedBox3d withTracks(const OpenFlight& open, const Eigen::AlignedBox3d& footprints) {
  Eigen::AlignedBox3d all = boxAround(open, [&](Eigen::AlignedBox3d& box, const OpenFlight& flight) {
    if (const Track* own = ownTrackOf(flight)) {
      for (const nav::TrajectoryPoint& point : own->trajectory)
        box.extend(open.solution().world.toWorld(point.position));
    }
  });
  all.extend(footprints);
  return all.isEmpty() ? Eigen::AlignedBox3d(Vector3d::Constant(-50), Vector3d::Constant(50)) : all;
}

}  // namespace

std::string OpenFlight::vehicleName() const {
  return project.isGroup() ? project.vehicles[project.focus].name : "";
}

QColor OpenFlight::colour() const {
  return project.isGroup() ? QColor(toQt(app::colourOfVehicle(project.focus))) : colours::kCorrected;
}

std::vector<const OpenFlight*> OpenFlight::companions() const {
  constexpr double kFarthest = 200e3;  // m, between their starts.
  std::vector<const OpenFlight*> near;
  if (group == nullptr || !solution().world.isOnEarth()) return near;
  for (const OpenFlight& other : group->flights) {
    const nav::WorldFrame& world = other.solution().world;
    if (&other != this && world.isOnEarth() && solution().world.toWorld(world.origin()).norm() < kFarthest)
      near.push_back(&other);
  }
  return near;
}

const Track* OpenFlight::track(Layer layer) const {
  const auto found = std::ranges::find(tracks, layer, &Track::layer);
  return found == tracks.end() ? nullptr : &*found;
}

int OpenFlight::frameAt(double t) const {
  const auto& frames = solution().frames;
  return frames.empty() ? -1 : static_cast<int>(&app::nearestIn(std::span(frames), t) - frames.data());
}

const mosaic::TemporaryMosaic* OpenFlight::temporaryMosaicAt(int frame) const {
  const auto& mosaics = solution().temporary_mosaics;
  const auto found = std::ranges::upper_bound(mosaics, frame, {}, &mosaic::TemporaryMosaic::next);
  return found != mosaics.end() && found->reference() <= frame ? &*found : nullptr;
}

Eigen::AlignedBox3d OpenFlight::bounds() const {
  return withTracks(*this, boundsOfFootprints(*this));
}

Eigen::AlignedBox3d OpenFlight::boundsOfInterest() const {
  constexpr double kLeastShare = 0.25;
  const Eigen::AlignedBox3d seen = boundsOfFootprints(*this);
  const Eigen::AlignedBox3d all = withTracks(*this, seen);
  return !seen.isEmpty() && seen.sizes().head<2>().norm() < kLeastShare * all.sizes().head<2>().norm() ? seen : all;
}

const nav::TrajectoryPoint* OpenFlight::pointAt(double t) const {
  return ownTrackOf(*this) == nullptr ? nullptr : &app::nearestIn(std::span(tracks.back().trajectory), t);
}

Uncertainty OpenFlight::uncertaintyAt(const nav::TrajectoryPoint& point) const {
  const Vector3d centre = solution().world.toWorld(point.position);
  const Matrix3d turn = solution().world.worldFromNed(centre).toRotationMatrix();
  return {centre, square(3) * turn * point.position_covariance * turn.transpose()};
}

std::vector<Uncertainty> OpenFlight::sampleUncertainties() const {
  constexpr std::size_t kCount = 20;
  const nav::Trajectory& best = solution().best;
  std::vector<Uncertainty> samples;
  for (std::size_t i = 0; i < best.size(); i += best.size() / kCount + 1) samples.push_back(uncertaintyAt(best[i]));
  return samples;
}

double OpenFlight::magnificationFor(double size_m) const {
  std::vector<double> radii;
  for (const Uncertainty& sample : sampleUncertainties())
    radii.push_back(std::sqrt(sample.covariance.diagonal().maxCoeff()));
  const double wanted = radii.empty() ? 1 : size_m / std::max(nav::median(radii), 1e-4);
  double factor = 1;
  for (const double round : {2, 5, 10, 20, 50, 100, 200, 500, 1000}) factor = round <= wanted ? round : factor;
  return factor;
}

}  // namespace triptych::ui
