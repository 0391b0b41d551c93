#include "mosaic/registration/view_registration.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/registration/patch_search.h"
#include "nav/geometry/rotation.h"

namespace triptych::mosaic {
namespace {

using GroundOfRay = std::function<Vector3d(const nav::Ray&)>;

struct SeenPoint {
  Vector3d point;
  Vector2d pixel;
};

/// A picture at a working size, with the way between its pixels and the camera's.
struct WorkingPicture {
  WorkingPicture(const PosedPicture& picture, int side) {
    const nav::Camera& camera = picture.posed.camera;
    const double scale = std::min(1.0, 1.0 * side / std::max(camera.width, camera.height));
    cv::resize(picture.grey, grey,
               cv::Size(std::max(cvRound(scale * camera.width), 1), std::max(cvRound(scale * camera.height), 1)), 0, 0,
               cv::INTER_AREA);
    grey = cv::max(grey, 1);
    step = {1.0 * camera.width / grey.cols, 1.0 * camera.height / grey.rows};
  }

  [[nodiscard]] Vector2d toFull(const Vector2d& pixel) const { return (pixel.array() + 0.5) * step - 0.5; }
  [[nodiscard]] Vector2d fromFull(const Vector2d& pixel) const { return (pixel.array() + 0.5) / step - 0.5; }

  cv::Mat1b grey;
  Eigen::Array2d step;
};

/// Draws the known frame as the guess should see it, and seeks patches of that in the guess's picture.
std::vector<SeenPoint> seenPoints(const nav::PosedCamera& guess, const WorkingPicture& own,
                                  const nav::PosedCamera& known, const WorkingPicture& other, const GroundOfRay& ground,
                                  int reach) {
  constexpr int kHalfSide = 12;
  constexpr int kPatchesAcross = 14;
  cv::Mat2f mesh(meshSizeFor(own.grey.size()));
  for (int row = 0; row < mesh.rows; ++row) {
    for (int column = 0; column < mesh.cols; ++column) {
      const auto pixel = known.project(ground(guess.ray(own.toFull(meshNodeAt(column, row)))));
      const Vector2d at = pixel ? other.fromFull(*pixel) : Vector2d(-1e4, -1e4);
      mesh(row, column) = cv::Vec2d(at.x(), at.y());
    }
  }
  cv::Mat1b expected;
  cv::remap(other.grey, expected, spreadMesh(mesh, own.grey.size()), {}, cv::INTER_LINEAR);
  std::vector<SeenPoint> points;
  const int spacing = std::max(own.grey.cols, own.grey.rows) / kPatchesAcross + 1;
  for (int y = kHalfSide + 2; y < own.grey.rows; y += spacing) {
    for (int x = kHalfSide + 2; x < own.grey.cols; x += spacing) {
      const Vector2d centre(x, y);
      if (const auto shift = findPatch(expected, own.grey, centre, kHalfSide, reach))
        points.push_back({ground(guess.ray(own.toFull(centre))), own.toFull(centre + *shift)});
    }
  }
  return points;
}

Vector2d missOf(const nav::PosedCamera& posed, const SeenPoint& seen) {
  return seen.pixel - posed.project(seen.point).value_or(Vector2d::Constant(1e6));
}

nav::PosedCamera nudged(nav::PosedCamera posed, const Vector6d& step) {
  posed.world_from_camera = {nav::expRotation(step.tail<3>()) * posed.world_from_camera.rotation,
                             posed.world_from_camera.position + step.head<3>()};
  return posed;
}

/// Gauss-Newton with Cauchy's weights, which tighten step by step.
nav::PosedCamera fittedTo(const std::vector<SeenPoint>& points, nav::PosedCamera posed, const Vector3d& position,
                          double sigma_m, double sigma_px) {
  constexpr double kNudge = 1e-5;
  for (const double looseness : {20, 10, 5, 3, 2, 1, 1, 1}) {
    Matrix6d normal = 1e-3 * Matrix6d::Identity();
    normal.diagonal().head<3>().array() += 1 / square(sigma_m);
    Vector6d gradient = Vector6d::Zero();
    gradient.head<3>() = (position - posed.world_from_camera.position) / square(sigma_m);
    for (const SeenPoint& seen : points) {
      const Vector2d miss = missOf(posed, seen);
      Eigen::Matrix<double, 2, 6> jacobian;
      for (int i = 0; i < 6; ++i)
        jacobian.col(i) = (miss - missOf(nudged(posed, kNudge * Vector6d::Unit(i)), seen)) / kNudge;
      const double weight = 1 / (square(looseness * sigma_px) + miss.squaredNorm());
      normal += weight * jacobian.transpose() * jacobian;
      gradient += weight * jacobian.transpose() * miss;
    }
    posed = nudged(posed, normal.inverse() * gradient);
  }
  return posed;
}

}  // namespace

std::optional<RegisteredView> registerView(const PosedPicture& guess, const PosedPicture& known,
                                           const GroundOfRay& ground, double sigma_m) {
  constexpr std::size_t kFewestPatches = 10;
  constexpr double kAgreement = 1.5;  // Working pixels.
  nav::PosedCamera posed = guess.posed;
  std::vector<double> misses;
  for (const auto& [side, reach] : {std::pair(kViewSide / 3, 24), {kViewSide, 6}}) {
    const WorkingPicture own(guess, side);
    const std::vector<SeenPoint> points =
        seenPoints(posed, own, known.posed, WorkingPicture(known, side), ground, reach);
    misses.clear();
    if (points.size() < kFewestPatches) continue;
    posed = fittedTo(points, posed, guess.posed.world_from_camera.position, sigma_m, own.step.x() / 2);
    for (const SeenPoint& seen : points) {
      if (const double miss = missOf(posed, seen).norm(); miss < kAgreement * own.step.x()) misses.push_back(miss);
    }
    if (3 * misses.size() < points.size()) return std::nullopt;
  }
  if (misses.size() < kFewestPatches) return std::nullopt;
  return RegisteredView{posed.world_from_camera,
                        Eigen::Map<VectorXd>(misses.data(), std::ssize(misses)).norm() / std::sqrt(misses.size())};
}

}  // namespace triptych::mosaic
