#pragma once

#include "nav/correlation/stored_poses.h"
#include "nav/tracks/image_points.h"

namespace triptych::nav {

/// Two stored frames with a baseline between them, and the ground that both show.
struct Keyframe {
  int key = 0;  ///< Of their poses in `StoredPoses`.
  std::array<int, 2> frames{};
  int points = 0;                ///< How many points the two frames share.
  std::vector<Vector3d> ground;  ///< A sample of those.
  Vector3d centre;
  double range_m = 0;
  std::vector<Observation> spent;

  /// Takes a sample of the ground, which must not be empty. `seen_from` is the first frame's position.
  void setGround(std::vector<Vector3d> sample, const Vector3d& seen_from);
  /// Whether a track holds an observation that has closed a loop already.
  [[nodiscard]] bool hasSpent(const Track& track) const;
  /// Where the sample lies on a camera's plane z = 1, if it is in the frame or within `margin` of the frame's size.
  [[nodiscard]] std::vector<Vector2d> groundInView(const Camera& camera, const Pose& pose, double margin = 0) const;
  [[nodiscard]] double shareInView(const Camera& camera, const Pose& pose) const;
  /// How far outside the view its centre is expected, in sigmas of the drift between the two.
  [[nodiscard]] double sigmasOutOfView(const Camera& camera, const Pose& pose, const Matrix3d& drift) const;
};

/// Half the narrower side of the view, on the plane z = 1.
double halfView(const Camera& camera);

/// The image motion wanted within a pair (rad): a wider baseline triangulates better, but leaves less overlap.
double wantedMotion(const Camera& camera);

/// Pairs the frames that pass through the filter. No frame is in two pairs.
class KeyframeMaker {
 public:
  /// Which pose of the window is used. The oldest is the most accurate; the newest is in time for a vehicle alongside.
  enum class From { kOldest, kNewest };

  explicit KeyframeMaker(From from = From::kOldest) : from_(from) {}

  /// Looks at that pose, and stores a pair if it completes one.
  std::optional<Keyframe> update(Filter& filter, StoredPoses& stored, ImagePoints& points);

 private:
  struct First {
    int frame = 0;
    BlockId block;
  };

  /// What is under way for one camera of a rig.
  struct Pending {
    std::optional<First> first;
    std::optional<double> range_m;  ///< Of the last pair's ground.

    void beginAt(Filter& filter, int frame);
  };

  From from_;
  std::map<int, Pending> by_mount_;
  int last_frame_ = -1;
};

}  // namespace triptych::nav
