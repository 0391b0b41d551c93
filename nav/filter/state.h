#pragma once

#include <compare>
#include <map>
#include <vector>

#include "nav/inertial/strapdown.h"

namespace triptych::nav {

/// Names one block of the filter's state.
struct BlockId {
  enum class Kind { kInertial, kShift, kKept, kPose };
  Kind kind = Kind::kInertial;
  int index = 0;

  static constexpr BlockId inertial() { return {}; }
  static constexpr BlockId pose(int frame) { return {Kind::kPose, frame}; }
  static constexpr BlockId kept(int number) { return {Kind::kKept, number}; }
  static constexpr BlockId shift(int map) { return {Kind::kShift, map}; }
  [[nodiscard]] constexpr int size() const {
    return kind == Kind::kInertial ? kInertialSize : kind == Kind::kShift ? 3 : 6;
  }
  bool operator==(const BlockId&) const = default;
};

/// The filter's estimate. Its error is a vector: the inertial block, the maps' shifts, the kept poses, then the
/// window's poses, each in order of number. Only this struct knows that layout, so a new kind of block is added here.
struct State {
  InertialState inertial;
  std::map<int, Pose> poses;       ///< The window: `world_from_camera` by frame number.
  std::map<int, Pose> kept;        ///< Camera poses that outlast the window, by a number that the filter gives them.
  std::map<int, Vector3d> shifts;  ///< What to add to a map's positions (m), or three errors of a sensor.

  [[nodiscard]] int size() const { return firstPose() + 6 * static_cast<int>(kept.size() + poses.size()); }
  /// The entry of the error vector at which the poses begin.
  [[nodiscard]] int firstPose() const { return kInertialSize + 3 * static_cast<int>(shifts.size()); }
  [[nodiscard]] const Pose& pose(BlockId block) const;
  [[nodiscard]] int newestFrame() const { return poses.rbegin()->first; }
  [[nodiscard]] int offsetOf(BlockId block) const;
  /// In the order of the error vector.
  [[nodiscard]] std::vector<BlockId> blocks() const;
  /// The entries of the error vector that these blocks take, in their order.
  [[nodiscard]] std::vector<int> indicesOf(const std::vector<BlockId>& blocks) const;
  [[nodiscard]] State correctedBy(const VectorXd& error) const;
  /// The entries at which a position or velocity begins: the vectors that a turn of the world would move.
  [[nodiscard]] std::vector<int> worldVectorOffsets() const;
  [[nodiscard]] std::vector<int> attitudeOffsets() const;
};

/// The Jacobian of `to`'s error by `from`'s, if the two poses are rigidly joined.
Matrix6d carriedError(const Pose& from, const Pose& to);

}  // namespace triptych::nav
