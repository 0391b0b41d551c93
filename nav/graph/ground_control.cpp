#include "nav/graph/ground_control.h"

#include <Eigen/Geometry>

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/block_motion.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

using Use = GroundPointFit::Use;

/// Where the block has a point, and where it was surveyed.
struct Pairing {
  Vector3d seen;
  Vector3d surveyed;
};

/// A point with no height of its own is taken to lie level with the others.
std::vector<Pairing> pairingsOf(const Block& block, std::span<const GroundPoint> points,
                                std::span<const GroundPointFit> fits) {
  std::vector<Pairing> pairings;
  std::vector<double> downs;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (fits[i].use != Use::kControl) continue;
    const Vector3d seen =
        intersect(block, points[i].marks).value_or(rayOf(block, points[i].marks[0]).at(medianRange(block)));
    pairings.push_back({seen, points[i].position});
    if (points[i].has_height) {
      downs.push_back(points[i].position.z());
    } else {
      pairings.back().surveyed.z() = std::numeric_limits<double>::quiet_NaN();
    }
  }
  for (auto& [seen, surveyed] : pairings) {
    if (std::isnan(surveyed.z())) surveyed.z() = downs.empty() ? seen.z() : median(downs);
  }
  return pairings;
}

/// An extra point slightly above the centroid keeps the block upright when the control points are collinear.
BlockMotion similarityOf(const std::vector<Pairing>& pairings) {
  constexpr double kRise = 0.02;
  const Eigen::Index count = std::ssize(pairings);
  Eigen::Matrix3Xd seen(3, count + 1);
  Eigen::Matrix3Xd surveyed(3, count + 1);
  for (Eigen::Index i = 0; i < count; ++i) {
    seen.col(i) = pairings[i].seen;
    surveyed.col(i) = pairings[i].surveyed;
  }
  for (Eigen::Matrix3Xd* set : {&seen, &surveyed}) {
    const Vector3d middle = set->leftCols(count).rowwise().mean();
    set->col(count) = middle - kRise * (set->col(0) - middle).norm() * Vector3d::UnitZ();
  }
  const Eigen::Matrix4d transform = Eigen::umeyama(seen, surveyed);
  const double scale = transform.col(0).norm();
  BlockMotion motion{Vector3d::Zero()};
  motion.error << transform.topRightCorner<3, 1>(), logRotation(Quaterniond(transform.topLeftCorner<3, 3>() / scale)),
      std::log(scale);
  return motion;
}

/// A robust similarity, as in least median of squares: the fit to a triple, or to all, that most points agree with.
BlockMotion soundSimilarityOf(const std::vector<Pairing>& pairings) {
  constexpr std::size_t kMostTried = 25;
  BlockMotion best = similarityOf(pairings);
  const auto residualOf = [&](const BlockMotion& motion) {
    std::vector<double> residuals;
    for (const auto& [seen, surveyed] : pairings) residuals.push_back((motion.moved(seen) - surveyed).norm());
    std::ranges::sort(residuals);
    return residuals[std::min(pairings.size() - 1,
                              std::max<std::size_t>(2 * pairings.size() / 3, pairings.size() > 4 ? 3 : 2))];
  };
  const std::size_t stride = 1 + pairings.size() / kMostTried;
  double least = residualOf(best);
  for (std::size_t a = 0; a < pairings.size(); a += stride) {
    for (std::size_t b = a + stride; b < pairings.size(); b += stride) {
      for (std::size_t c = b + stride; c < pairings.size(); c += stride) {
        const BlockMotion motion = similarityOf({pairings[a], pairings[b], pairings[c]});
        if (const double residual = residualOf(motion); residual < least)
          std::tie(least, best) = std::pair(residual, motion);
      }
    }
  }
  return best;
}

BlockMotion medianShiftOf(const std::vector<Pairing>& pairings) {
  BlockMotion motion{Vector3d::Zero()};
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> shifts;
    for (const auto& [seen, surveyed] : pairings) shifts.push_back(surveyed[axis] - seen[axis]);
    motion.error[axis] = median(std::move(shifts));
  }
  return motion;
}

}  // namespace

void moveOntoControl(Block& block, std::span<const GroundPoint> points, std::span<const GroundPointFit> fits) {
  const std::vector<Pairing> pairings = pairingsOf(block, points, fits);
  const bool is_placed =
      std::ranges::count_if(block.views, [](const View& view) { return view.position_prior.is_measured; }) >= 2;
  constexpr double kShiftSigma = 100;  // m
  const bool only_shifts = is_placed || pairings.size() < 2;
  const BlockMotion motion = only_shifts ? medianShiftOf(pairings) : soundSimilarityOf(pairings);
  const auto agreeing = [&] {
    constexpr double kAgreement = radians(30);
    return std::ranges::count_if(block.views, [](const View& view) {
      return view.attitude_prior.sigma_heading < kGuessedTiltSigma &&
             std::abs(attitudeResidual(view).heading) < kAgreement;
    });
  };
  const auto agreed_before = agreeing();
  motion.apply(block, 0);
  // Guessed headings turn with the block. Recorded ones stay if the control has turned it to fit more of them.
  const bool keeps_headings = agreeing() > agreed_before;
  for (View& view : block.views) {
    if (view.position_prior.is_measured) view.position_prior.position = motion.moved(view.position_prior.position);
    Quaterniond& attitude = view.attitude_prior.world_from_camera;
    if (!keeps_headings) attitude = expRotation(motion.error.segment<3>(3)) * attitude;
  }
  block.telemetry_shift = block.addShift(Vector3d::Constant(kShiftSigma));
}

}  // namespace triptych::nav
