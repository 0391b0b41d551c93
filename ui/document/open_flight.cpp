#include "ui/document/open_flight.h"

#include "nav/geometry/statistics.h"

namespace triptych::ui {
namespace {

/// `items` are in order of time, and not empty.
template <typename Item>
auto nearestInTime(const std::vector<Item>& items, double t) {
  auto at = std::ranges::lower_bound(items, t, {}, &Item::t);
  if (at == items.end() || (at != items.begin() && t - std::prev(at)->t < at->t - t)) --at;
  return at;
}

}  // namespace

const Track* OpenFlight::track(Layer layer) const {
  const auto found = std::ranges::find(tracks, layer, &Track::layer);
  return found == tracks.end() ? nullptr : &*found;
}

int OpenFlight::frameAt(double t) const {
  const auto& frames = solution().frames;
  return frames.empty() ? -1 : static_cast<int>(nearestInTime(frames, t) - frames.begin());
}

const mosaic::TemporaryMosaic* OpenFlight::temporaryMosaicAt(int frame) const {
  const auto& mosaics = solution().temporary_mosaics;
  const auto found = std::ranges::upper_bound(mosaics, frame, {}, &mosaic::TemporaryMosaic::next);
  return found != mosaics.end() && found->reference() <= frame ? &*found : nullptr;
}

Eigen::AlignedBox3d OpenFlight::bounds() const {
  Eigen::AlignedBox3d box;
  if (!tracks.empty()) {
    for (const nav::TrajectoryPoint& point : tracks.back().trajectory)
      box.extend(solution().world.toWorld(point.position));
  }
  for (const app::FrameResult& frame : solution().frames) {
    for (const Vector3d& point : frame.footprint) box.extend(point);
  }
  return box.isEmpty() ? Eigen::AlignedBox3d(Vector3d::Constant(-50), Vector3d::Constant(50)) : box;
}

const nav::TrajectoryPoint* OpenFlight::pointAt(double t) const {
  return tracks.empty() ? nullptr : &*nearestInTime(tracks.back().trajectory, t);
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
