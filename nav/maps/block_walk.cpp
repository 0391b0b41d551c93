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

class Walk {
 public:
  Walk(Block& block, const ViewGroup& group, const MapTraits& map,
       const std::function<StretchFix(const Stretch&)>& fix_stretch, BlockFixes& fixes)
      : block_(block),
        map_(map),
        fix_stretch_(fix_stretch),
        views_(group.views()),
        drifts_(drifts(block)),
        stretch_(Stretch::startingFrom(group.uncertainty, map.shift_sigma)),
        fixes_(fixes) {
    stretch_.group = group.holds;
    stretch_.is_locked = group.is_found;
    stretch_.map_shift = fixes.map_shift;
    if (group.is_found) driftTo(stretch_, positionOf(views_.front()));
  }

  void run() {
    constexpr int kMostExtensions = 6;
    int extensions = 0;
    bool was_doubtful = false;
    while (next_ < views_.size()) {
      extend();
      if (!map_.off.contains(stretch_.end - 1)) {
        StretchFix found = attempt();
        std::ranges::copy_if(views_, std::back_inserter(found.fix.record.frames),
                             [&](int view) { return stretch_.holds(view); });
        // A doubtful first fix must pass again with more ground, as long as there is any.
        const bool is_doubtful = found.fix.isAccepted() && found.fix.is_doubtful && !stretch_.is_locked;
        const bool confirms = std::exchange(was_doubtful, is_doubtful) && found.fix.may_confirm;
        if (is_doubtful && !confirms && next_ < views_.size()) found.fix.holdAsHypothesis();
        if (found.fix.isAccepted()) accept(found);
        fixes_.records.push_back(found.fix.record);
        if (found.fix.outcome == Outcome::kInconclusive && ++extensions < kMostExtensions) continue;
      }
      extensions = 0;
      stretch_.begin = stretch_.end;
      // Until the first fix, keep the centre about which heading and scale errors do not move the block.
      if (stretch_.is_locked && next_ < views_.size()) driftTo(stretch_, positionOf(views_[next_]));
    }
    fixes_.map_shift = stretch_.map_shift;
  }

 private:
  [[nodiscard]] const Vector3d& positionOf(int view) const { return block_.views[view].world_from_camera.position; }

  void extend() {
    const double length = drifts_ ? medianHeight(block_) : std::numeric_limits<double>::infinity();
    const Vector3d from = positionOf(views_[next_]);
    do stretch_.end = views_[next_++] + 1;
    while (next_ < views_.size() && (positionOf(views_[next_]) - from).norm() < length);
  }

  StretchFix attempt() {
    constexpr int kPatience = 3;
    StretchFix found = fix_stretch_(stretch_);
    if (found.fix.outcome != Outcome::kContradicted || failures_++ % kPatience != 0) return found;
    for (const double inflation_m : {100, 300}) {
      Stretch wider = stretch_;
      wider.covariance.diagonal().segment<3>(3).array() += square(inflation_m);
      wider.is_locked = false;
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
    for (const BlockMotion& motion : {coarse, fine}) motion.apply(block_, unfixed_from_, stretch_.group);
    found.fix.record.innovation_m = (positionOf(stretch_.end - 1) - before).norm();
    stretch_.centre += fine.error.head<3>();
    stretch_.map_shift += found.fix.fit.error.head<3>();
    stretch_.covariance = found.fix.fit.covariance.topLeftCorner(3 + kMotionSize, 3 + kMotionSize);
    const MatrixXd motion = stretch_.covariance.bottomRightCorner<kMotionSize, kMotionSize>();
    if (is_first || motion.topLeftCorner<3, 3>().trace() < fixes_.uncertainty.covariance.topLeftCorner<3, 3>().trace())
      fixes_.uncertainty = {stretch_.centre, motion};
    for (const int view : found.fix.record.frames) fixes_.is_fixed[view] = true;
    stretch_.is_locked |= !found.fix.record.is_height_only;
    unfixed_from_ = stretch_.end;
    failures_ = 1;
  }

  Block& block_;
  MapTraits map_;
  const std::function<StretchFix(const Stretch&)>& fix_stretch_;
  std::vector<int> views_;
  std::size_t next_ = 0;  ///< Among those.
  bool drifts_;
  Stretch stretch_;
  BlockFixes& fixes_;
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

BlockFixes walkBlock(Block& block, std::span<const ViewGroup> groups, const MapTraits& map,
                     const std::function<StretchFix(const Stretch&)>& fix_stretch) {
  const std::vector<View> before = block.views;
  BlockFixes fixes{.is_fixed = std::vector<bool>(block.views.size())};
  for (const ViewGroup& group : groups) Walk(block, group, map, fix_stretch, fixes).run();
  if (fixes.any()) absorbMove(block, before);
  return fixes;
}

}  // namespace triptych::nav
