#include "nav/maps/block_walk.h"

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Outcome = MapFix::Outcome;

double medianHeight(const Block& block) {
  std::vector<double> heights;
  for (const TiePoint& point : block.points)
    heights.push_back(point.position.z() - block.views[point.seen[0].view].world_from_camera.position.z());
  return heights.empty() ? 0 : median(std::move(heights));
}

bool drifts(const Block& block) {
  const std::vector<int> counts = pointsPerView(block);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0 && !block.views[i].position_prior.is_measured) return true;
  }
  return false;
}

class Walk {
 public:
  Walk(Block& block, const BlockUncertainty& uncertainty, const MapTraits& map,
       const std::function<StretchFix(const Stretch&)>& fix_stretch)
      : block_(block),
        map_(map),
        fix_stretch_(fix_stretch),
        drifts_(drifts(block)),
        stretch_(Stretch::startingFrom(uncertainty, map.shift_sigma)),
        fixes_{.is_fixed = std::vector<bool>(block.views.size()), .uncertainty = uncertainty} {}

  BlockFixes run() {
    constexpr int kMostExtensions = 6;
    int extensions = 0;
    while (stretch_.end < std::ssize(block_.views)) {
      extend();
      if (!map_.off.contains(stretch_.end - 1)) {
        StretchFix found = attempt();
        for (int view = stretch_.begin; view < stretch_.end; ++view) found.fix.record.frames.push_back(view);
        if (found.fix.isAccepted()) accept(found);
        fixes_.records.push_back(found.fix.record);
        if (found.fix.outcome == Outcome::kInconclusive && ++extensions < kMostExtensions) continue;
      }
      extensions = 0;
      stretch_.begin = stretch_.end;
      // Until the first fix, keep the centre about which heading and scale errors do not move the block.
      if (fixes_.any() && stretch_.end < std::ssize(block_.views)) driftTo(stretch_, positionOf(stretch_.begin));
    }
    fixes_.map_shift = stretch_.map_shift;
    return fixes_;
  }

 private:
  [[nodiscard]] const Vector3d& positionOf(int view) const { return block_.views[view].world_from_camera.position; }

  void extend() {
    const double length = drifts_ ? medianHeight(block_) : std::numeric_limits<double>::infinity();
    const Vector3d from = positionOf(stretch_.end);
    do ++stretch_.end;
    while (stretch_.end < std::ssize(block_.views) && (positionOf(stretch_.end) - from).norm() < length);
  }

  StretchFix attempt() {
    constexpr int kPatience = 3;
    StretchFix found = fix_stretch_(stretch_);
    if (found.fix.outcome != Outcome::kContradicted || failures_++ % kPatience != 0) return found;
    for (const double inflation_m : {100, 300}) {
      Stretch wider = stretch_;
      wider.covariance.diagonal().segment<3>(3).array() += square(inflation_m);
      StretchFix far = fix_stretch_(wider);
      if (!far.fix.isAccepted()) continue;
      const Vector3d move = far.fix.fit.error.segment<3>(3);
      if (drifts_ || move.head<2>().norm() > map_.most_shift_m) {
        if (!fixes_.any()) fixes_.positions_off_m = move.norm();
        return far;
      }
      wider = stretch_;
      wider.covariance.diagonal().head<3>().array() += square(inflation_m);
      far = fix_stretch_(wider);
      fixes_.map_off_m = far.fix.isAccepted() ? far.fix.fit.error.head<3>().norm() : 0;
      return far;
    }
    return found;
  }

  void accept(StretchFix& found) {
    const bool is_first = !fixes_.any();
    const Vector3d before = positionOf(stretch_.end - 1);
    BlockMotion coarse{stretch_.centre};
    coarse.error[kMotionHeading] = found.turn;
    coarse.error[kMotionScale] = found.log_scale;
    const BlockMotion fine{stretch_.centre, found.fix.fit.error.segment<kMotionSize>(3)};
    for (const BlockMotion& motion : {coarse, fine}) motion.apply(block_, unfixed_from_);
    found.fix.record.innovation_m = (positionOf(stretch_.end - 1) - before).norm();
    stretch_.centre += fine.error.head<3>();
    stretch_.map_shift += found.fix.fit.error.head<3>();
    stretch_.covariance = found.fix.fit.covariance.topLeftCorner(3 + kMotionSize, 3 + kMotionSize);
    const MatrixXd motion = stretch_.covariance.bottomRightCorner<kMotionSize, kMotionSize>();
    if (is_first || motion.topLeftCorner<3, 3>().trace() < fixes_.uncertainty.covariance.topLeftCorner<3, 3>().trace())
      fixes_.uncertainty = {stretch_.centre, motion};
    std::fill(fixes_.is_fixed.begin() + stretch_.begin, fixes_.is_fixed.begin() + stretch_.end, true);
    unfixed_from_ = stretch_.end;
    failures_ = 1;
  }

  Block& block_;
  MapTraits map_;
  const std::function<StretchFix(const Stretch&)>& fix_stretch_;
  bool drifts_;
  Stretch stretch_;
  BlockFixes fixes_;
  int unfixed_from_ = 0;
  int failures_ = 0;
};

}  // namespace

Stretch Stretch::startingFrom(const BlockUncertainty& uncertainty, const Vector3d& shift_sigma) {
  Stretch stretch{0, 0, uncertainty.centre, Vector3d::Zero(), MatrixXd::Zero(3 + kMotionSize, 3 + kMotionSize)};
  stretch.covariance.diagonal().head<3>() = shift_sigma.cwiseAbs2();
  stretch.covariance.bottomRightCorner<kMotionSize, kMotionSize>() = uncertainty.covariance;
  return stretch;
}

void driftTo(Stretch& stretch, const Vector3d& centre) {
  // A fraction of the distance for position; per stretch for attitude (rad) and scale.
  constexpr double kDriftShare = 0.005;
  MatrixXd carry = MatrixXd::Identity(3 + kMotionSize, 3 + kMotionSize);
  carry.block<6, kMotionSize>(3, 3) = BlockMotion{stretch.centre}.poseByError(centre);
  stretch.covariance = carry * stretch.covariance * carry.transpose();
  stretch.covariance.diagonal().segment<3>(3).array() += square(kDriftShare * (centre - stretch.centre).norm());
  stretch.covariance.diagonal().tail<4>().array() += square(kDriftShare);
  stretch.centre = centre;
}

BlockFixes walkBlock(Block& block, const BlockUncertainty& uncertainty, const MapTraits& map,
                     const std::function<StretchFix(const Stretch&)>& fix_stretch) {
  const std::vector<View> before = block.views;
  BlockFixes fixes = Walk(block, uncertainty, map, fix_stretch).run();
  // Estimate the measured positions' common offset. The guessed positions have already moved with their views.
  Vector3d sum = Vector3d::Zero();
  double count = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!before[i].position_prior.is_measured) continue;
    sum += block.views[i].world_from_camera.position - before[i].world_from_camera.position;
    ++count;
  }
  if (!fixes.any() || count == 0) return fixes;
  const Shift shared = block.shifts[block.telemetry_shift.value()];
  block.telemetry_shift = block.addFoundShift(shared.sigma, shared.value + sum / count);
  for (View& view : block.views) {
    if (!view.position_prior.is_measured) view.position_prior.position -= sum / count;
  }
  return fixes;
}

}  // namespace triptych::nav
