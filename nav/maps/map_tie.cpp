#include "nav/maps/map_tie.h"

namespace triptych::nav {

void MapTie::follow(Filter& filter) {
  constexpr double kStride = 500;       // m
  constexpr double kWanderScale = 2e4;  // m. The distance over which a map's shift decorrelates.
  const Vector3d position = filter.state().inertial.world_from_body.position;
  if (!filter.state().shifts.contains(block_.index)) filter.addShift(block_.index, sigma_);
  const double flown = (position - last_position_.value_or(position)).norm();
  if (last_position_ && flown < kStride) return;
  last_position_ = position;
  const Vector3d room = (sigma_.cwiseAbs2() - filter.covariance({block_}).diagonal()).cwiseMax(0);
  filter.inflatePositions({block_}, room * std::min(flown / kWanderScale, 1.0));
}

double MapTie::variance(const Filter& filter) const {
  const MatrixXd both = filter.covariance({block_, BlockId::pose(filter.state().newestFrame())});
  return both.topLeftCorner<6, 6>().trace() - 2 * both.block<3, 3>(0, 3 + kPosition).trace();
}

void MapTie::note(MapFix::Outcome outcome, bool is_held) {
  if (outcome == MapFix::Outcome::kContradicted) {
    was_held_ = is_held || (was_held_ && contradictions_ > 0);
    ++contradictions_;
  }
  if (outcome == MapFix::Outcome::kAccepted) contradictions_ = 0;
}

double MapTie::inflation() const {
  constexpr int kPatience = 3;
  constexpr double kNear = 100;  // m
  constexpr double kFar = 300;
  if (contradictions_ < kPatience) return 0;
  return contradictions_ / kPatience % 2 == 1 ? kNear : kFar;
}

bool MapTie::yield(Filter& filter) const {
  std::vector<BlockId> blocks = filter.state().blocks();
  std::erase_if(blocks, [](BlockId block) { return block.kind == BlockId::Kind::kShift; });
  filter.inflatePositions(was_held_ ? std::vector{block_} : blocks, Vector3d::Constant(square(inflation())));
  return was_held_;
}

}  // namespace triptych::nav
