#include "mosaic/rig/rig_fit.h"

#include <Eigen/Cholesky>

#include "nav/geometry/rotation.h"

namespace triptych::mosaic {
namespace {

constexpr int kLensTerms = 5;
using LensStep = Eigen::Matrix<double, kLensTerms, 1>;

nav::Camera steppedBy(nav::Camera camera, const LensStep& step) {
  camera = camera.zoomed(std::exp(step[0]));
  camera.cx += step[1] * camera.width;
  camera.cy += step[2] * camera.width;
  camera.distortion[0] += step[3];
  camera.distortion[1] += step[4];
  return camera;
}

/// The derivatives of a point's pixel by a `LensStep`, and then by a turn of the follower.
Eigen::Matrix<double, 2, kLensTerms + 3> jacobianOf(const nav::Camera& camera, const Vector3d& ray) {
  const Vector2d plane = ray.hnormalized();
  Eigen::Matrix<double, 2, 3> by_ray;
  by_ray << Matrix2d::Identity(), -plane;
  Eigen::Matrix<double, 2, kLensTerms + 3> jacobian;
  jacobian << camera.pixelOf(plane) - Vector2d(camera.cx, camera.cy), camera.width * Matrix2d::Identity(),
      camera.fx * camera.lensModel().byCoefficients(plane).leftCols<2>(),
      -camera.pixelJacobian(plane) * by_ray * nav::skew(ray) / ray.z();
  return jacobian;
}

}  // namespace

std::vector<double> RigCapture::missesWithin(const nav::Camera& follower, double tolerance_px) const {
  std::vector<double> misses;
  for (const RigPoint& point : points) {
    const double miss = (follower.pixelOf((follower_from_reference * point.ray).hnormalized()) - point.pixel).norm();
    if (miss < tolerance_px) misses.push_back(miss);
  }
  return misses;
}

void fitRig(std::span<RigCapture> captures, nav::Camera& follower, bool frees_lens, double sigma_px) {
  constexpr int kSteps = 12;
  constexpr double kTurnSigma = 0.1;  // rad. It only keeps a capture with no points still.
  const LensStep lens_sigmas = (frees_lens ? 1 : 1e-6) * (LensStep() << 0.2, 0.02, 0.02, 0.1, 0.05).finished();
  const nav::Camera prior = follower;
  const Eigen::Index size = kLensTerms + 3 * std::ssize(captures);
  LensStep moved = LensStep::Zero();
  for (int step = 0; step < kSteps; ++step) {
    const double scale_px =
        sigma_px * std::max(1.0, 8.0 / (1 << step));  // The Cauchy loss narrows as the fit closes in.
    VectorXd firmness = VectorXd::Constant(size, 1 / square(kTurnSigma));
    firmness.head<kLensTerms>() = lens_sigmas.array().square().inverse();
    MatrixXd normal = firmness.asDiagonal();
    VectorXd gradient = VectorXd::Zero(size);
    gradient.head<kLensTerms>() = -firmness.head<kLensTerms>().cwiseProduct(moved);
    for (int i = 0; i < std::ssize(captures); ++i) {
      const std::array own{0, 1, 2, 3, 4, kLensTerms + 3 * i, kLensTerms + 3 * i + 1, kLensTerms + 3 * i + 2};
      for (const RigPoint& point : captures[i].points) {
        const Vector3d ray = captures[i].follower_from_reference * point.ray;
        const Vector2d miss = point.pixel - follower.pixelOf(ray.hnormalized());
        const auto jacobian = jacobianOf(follower, ray);
        const double weight = 1 / (1 + miss.squaredNorm() / square(scale_px)) / square(sigma_px);
        normal(own, own) += weight * jacobian.transpose().lazyProduct(jacobian);
        gradient(own) += weight * jacobian.transpose() * miss;
      }
    }
    const VectorXd change = normal.ldlt().solve(gradient);
    moved += change.head<kLensTerms>();
    if (const nav::Camera stepped = steppedBy(prior, moved); frees_lens && stepped.isInvertible()) follower = stepped;
    for (int i = 0; i < std::ssize(captures); ++i)
      captures[i].follower_from_reference =
          nav::expRotation(change.segment<3>(kLensTerms + 3 * i)) * captures[i].follower_from_reference;
  }
}

}  // namespace triptych::mosaic
