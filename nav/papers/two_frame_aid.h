#pragma once

#include "nav/filter/navigator.h"
#include "nav/papers/terrain_method.h"
#include "nav/papers/two_frame_solver.h"
#include "nav/tracks/image_points.h"

namespace triptych::nav {

/// The terrain paper's rule on failures: three in a row end the aiding, and the last accepted fix is then distrusted.
struct ThreeStrikes {
  static constexpr const char* kWithdrawn = "it was withdrawn, as the next three fixes failed and ended the aiding";

  int failures = 0;

  void note(const UpdateRecord& record) { failures = record.accepted ? 0 : failures + 1; }
  [[nodiscard]] bool areOut() const { return failures >= 3; }
};

/// The baseline that the paper's method takes, from a height above the ground.
double baselineFor(const PairSchedule& schedule, const Camera& camera, double height_m);

/// The terrain paper's aid: now and then a pair of frames is solved, and the second's pose is a Kalman measurement.
class TwoFrameAid {
 public:
  /// A pair's solution, if it had enough features.
  struct Solved {
    std::array<int, 2> frames;
    TwoFrameSolution solution;
    bool passed = false;
  };

  TwoFrameAid(const TerrainMap& map, const PairSchedule& schedule) : map_(map), schedule_(schedule) {}

  /// Call it for each new pose. Without `is_on`, a pair that ends there is skipped.
  void update(Navigator& navigator, ImagePoints& points, bool is_on);
  [[nodiscard]] const std::vector<Solved>& solved() const { return solved_; }

 private:
  /// What it takes to withdraw a fix.
  struct Accepted {
    BlockId pose;
    Vector6d correction;
    Matrix6d gained;  ///< The reduction in covariance that it made.
    std::size_t record = 0;
  };

  void fuse(Navigator& navigator, const TwoFrameSolution& solution);

  TerrainMap map_;
  PairSchedule schedule_;
  double due_t_ = -std::numeric_limits<double>::infinity();
  std::optional<std::pair<int, BlockId>> first_;
  std::optional<Accepted> last_;
  ThreeStrikes strikes_;
  std::vector<Solved> solved_;
};

}  // namespace triptych::nav
