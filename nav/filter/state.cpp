#include "nav/filter/state.h"

#include <stdexcept>

#include "nav/geometry/rotation.h"

namespace triptych::nav {

int State::offsetOf(BlockId block) const {
  if (block.kind == BlockId::Kind::kInertial) return 0;
  const auto found = poses.find(block.index);
  if (found == poses.end()) throw std::logic_error("The filter holds no pose for that frame");
  return kInertialSize + 6 * static_cast<int>(std::distance(poses.begin(), found));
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
  State result{corrected(inertial, error.head<kInertialSize>()), poses};
  int offset = kInertialSize;
  for (auto& [frame, pose] : result.poses) {
    pose = corrected(pose, error.segment<6>(offset));
    offset += 6;
  }
  return result;
}

std::vector<int> State::worldVectorOffsets() const {
  std::vector<int> offsets{kPosition, kVelocity};
  for (int offset = kInertialSize; offset < size(); offset += 6) offsets.push_back(offset + kPosition);
  return offsets;
}

Matrix6d carriedError(const State& state, int from_frame, int to_frame) {
  Matrix6d carry = Matrix6d::Identity();
  carry.block<3, 3>(kPosition, kAttitude) =
      -skew(state.poses.at(to_frame).position - state.poses.at(from_frame).position);
  return carry;
}

}  // namespace triptych::nav
