#include "nav/filter/state.h"

#include <stdexcept>

#include "nav/geometry/rotation.h"

namespace triptych::nav {

const Pose& State::pose(BlockId block) const {
  return (block.kind == BlockId::Kind::kKept ? kept : poses).at(block.index);
}

int State::offsetOf(BlockId block) const {
  if (block.kind == BlockId::Kind::kInertial) return 0;
  if (block.kind == BlockId::Kind::kShift)
    return kInertialSize + 3 * static_cast<int>(std::distance(shifts.begin(), shifts.find(block.index)));
  const bool is_kept = block.kind == BlockId::Kind::kKept;
  const std::map<int, Pose>& group = is_kept ? kept : poses;
  const auto found = group.find(block.index);
  if (found == group.end()) throw std::logic_error("The filter holds no such pose");
  return firstPose() + 6 * static_cast<int>((is_kept ? 0 : std::ssize(kept)) + std::distance(group.begin(), found));
}

std::vector<BlockId> State::blocks() const {
  std::vector<BlockId> all{BlockId::inertial()};
  for (const auto& entry : shifts) all.push_back(BlockId::shift(entry.first));
  for (const auto& entry : kept) all.push_back(BlockId::kept(entry.first));
  for (const auto& entry : poses) all.push_back(BlockId::pose(entry.first));
  return all;
}

std::vector<int> State::indicesOf(const std::vector<BlockId>& blocks) const {
  std::vector<int> indices;
  for (const BlockId block : blocks) {
    const int offset = offsetOf(block);
    for (int i = 0; i < block.size(); ++i) indices.push_back(offset + i);
  }
  return indices;
}

State State::correctedBy(const VectorXd& error) const {
  State result{corrected(inertial, error.head<kInertialSize>()), poses, kept, shifts};
  for (auto& [map, shift] : result.shifts) shift += error.segment<3>(offsetOf(BlockId::shift(map)));
  int offset = firstPose();
  for (std::map<int, Pose>* group : {&result.kept, &result.poses}) {
    for (auto& entry : *group) {
      entry.second = corrected(entry.second, error.segment<6>(offset));
      offset += 6;
    }
  }
  return result;
}

std::vector<int> State::worldVectorOffsets() const {
  std::vector<int> offsets{kPosition, kVelocity};
  for (int offset = firstPose(); offset < size(); offset += 6) offsets.push_back(offset + kPosition);
  return offsets;
}

std::vector<int> State::attitudeOffsets() const {
  std::vector<int> offsets{kAttitude};
  for (int offset = firstPose(); offset < size(); offset += 6) offsets.push_back(offset + kAttitude);
  return offsets;
}

Matrix6d carriedError(const Pose& from, const Pose& to) {
  Matrix6d carry = Matrix6d::Identity();
  carry.block<3, 3>(kPosition, kAttitude) = -skew(to.position - from.position);
  return carry;
}

}  // namespace triptych::nav
