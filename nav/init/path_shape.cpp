#include "nav/init/path_shape.h"

#include <map>

#include <tbb/parallel_for.h>

#include "nav/geometry/rays.h"

namespace triptych::nav {

PathShape::PathShape(const CameraOnImu& rig, std::span<const int> frames, std::span<const Quaterniond> attitudes,
                     double ray_sigma)
    : ray_sigma_(ray_sigma), length_row_(VectorXd::Zero(3 * std::ssize(frames))) {
  constexpr std::size_t kFewestMatches = 12;
  constexpr std::size_t kMostRays = 60;
  std::vector<ViewPair> pairs(frames.size() - 1);
  tbb::parallel_for(std::size_t{0}, pairs.size(),
                    [&](std::size_t i) { pairs[i] = rig.match(frames[i], frames[i + 1]); });

  const Camera& camera = rig.lens.camera;
  using TracksByPixel = std::map<std::pair<double, double>, std::size_t>;
  TracksByPixel open;
  for (Eigen::Index i = 0; i < std::ssize(pairs); ++i) {
    const TracksByPixel earlier = std::exchange(open, {});
    if (pairs[i].pixels.size() < kFewestMatches) continue;
    const Vector3d direction = attitudes[i] * fitBaseline(pairs[i].fewRays(camera, camera, kMostRays),
                                                          attitudes[i].conjugate() * attitudes[i + 1], ray_sigma, 2)
                                                  .direction;
    length_row_.segment<3>(3 * i) -= direction;
    length_row_.segment<3>(3 * i + 3) += direction;
    ++matched_steps_;
    for (const auto& [first, second] : pairs[i].pixels) {
      const auto known = earlier.find({first.x(), first.y()});
      const std::size_t track = known != earlier.end() ? known->second : tracks_.size();
      if (track == tracks_.size()) tracks_.push_back({i, {camera.ray({attitudes[i]}, first).direction}});
      if (tracks_[track].first + std::ssize(tracks_[track].directions) != i + 1)
        continue;  // Two keypoints at one pixel.
      tracks_[track].directions.push_back(camera.ray({attitudes[i + 1]}, second).direction);
      open[{second.x(), second.y()}] = track;
    }
  }
}

double PathShape::weightOf(const Sightings& track, const std::optional<VectorXd>& guess) const {
  constexpr double kLeastParallaxSigmas = 3;
  constexpr double kKneeSigmas = 2;
  const double parallax = track.directions.front().cross(track.directions.back()).norm();
  if (parallax < kLeastParallaxSigmas * ray_sigma_) return 0;
  const auto steps = static_cast<double>(track.directions.size() - 1);
  if (!guess) return square(parallax * matched_steps_ / (steps * ray_sigma_));

  std::vector<Ray> rays;
  for (const Vector3d& direction : track.directions)
    rays.push_back({guess->segment<3>(3 * (track.first + std::ssize(rays))), direction});
  const Vector3d landmark = intersectRays(rays, 0).value();
  double nearest = std::numeric_limits<double>::infinity();
  double squared_sigmas = 0;
  for (const Ray& ray : rays) {
    nearest = std::min(nearest, ray.direction.dot(landmark - ray.origin));
    squared_sigmas += (((landmark - ray.origin).normalized() - ray.direction) / ray_sigma_).squaredNorm() / steps;
  }
  // A step that the guess has shrunk would otherwise gain weight, and shrink further.
  const double range = std::max(nearest, 0.2 * steps / (matched_steps_ * parallax));
  return nearest > 0 ? 1 / (square(range * ray_sigma_) * (1 + squared_sigmas / square(kKneeSigmas))) : 0;
}

MatrixXd PathShape::information(const std::optional<VectorXd>& guess) const {
  // A frame's rays share the error of its attitude, so together they count as no more than this many.
  constexpr double kRaysPerFrame = 20;
  const Eigen::Index size = length_row_.size();
  VectorXd rays_per_frame = VectorXd::Zero(size / 3);
  for (const Sightings& track : tracks_) rays_per_frame.segment(track.first, std::ssize(track.directions)).array() += 1;

  MatrixXd information = MatrixXd::Zero(size, size);
  for (const Sightings& track : tracks_) {
    const Eigen::Index count = std::ssize(track.directions);
    const double weight =
        weightOf(track, guess) * std::min(kRaysPerFrame / rays_per_frame.segment(track.first, count).mean(), 1.0);
    if (weight == 0) continue;
    MatrixXd across(3 * count, 3);
    Matrix3d sum = Matrix3d::Zero();
    for (Eigen::Index i = 0; i < count; ++i) {
      const Matrix3d own = Matrix3d::Identity() - track.directions[i] * track.directions[i].transpose();
      across.middleRows(3 * i, 3) = own;
      information.block<3, 3>(3 * (track.first + i), 3 * (track.first + i)) += weight * own;
      sum += own;
    }
    information.block(3 * track.first, 3 * track.first, 3 * count, 3 * count) -=
        MatrixXd(across * MatrixXd(weight * sum.inverse()) * across.transpose());
  }
  return information;
}

}  // namespace triptych::nav
