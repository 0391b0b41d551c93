#pragma once

#include <limits>

#include "nav/filter/update_record.h"
#include "nav/tracks/reprojection_model.h"
#include "nav/tracks/update_method.h"

namespace triptych::nav {

/// A frame's pose and covariance when it was marginalised from the window.
struct StoredPose {
  int frame = 0;
  Pose world_from_camera;
  Matrix6d covariance;
};

/// The final poses, tie points and residual statistics from the images.
struct ImageEvidence {
  std::vector<StoredPose> poses;
  std::vector<Vector3d> tie_points;
  std::vector<int> tie_frames;  ///< For each of those, the first frame that saw it.
  std::map<int, int> inliers;   ///< By frame.
  double squared_px = 0;        ///< Summed over `observations`.
  int observations = 0;
};

struct SequentialOptions {
  int window = 12;  ///< Poses kept. Tracks are cut to this length.
  UpdateMethod method;
};

/// The MSCKF update. It corrects the filter from tracks across its window of recent frames, and manages that window.
class SequentialAid {
 public:
  explicit SequentialAid(const SequentialOptions& options = {}) : options_(options) {}

  /// Updates the filter, whose newest pose is the frame just added, and then marginalises a pose if the window is full.
  /// `seen` are the tracks that end in that frame, over frames of the window. No observation is used twice.
  UpdateRecord update(Filter& filter, const Tracks& seen);
  /// Marginalises every pose, at the end of a flight.
  void finish(Filter& filter);

  [[nodiscard]] const ImageEvidence& evidence() const { return evidence_; }
  /// The tracks whose rows the filter holds, over poses of its window.
  [[nodiscard]] const Tracks& tracks() const { return tracks_; }
  [[nodiscard]] int window() const { return options_.window; }
  /// The median depth of recent landmarks (m), once there are any.
  [[nodiscard]] std::optional<double> sceneDepth() const;
  /// The estimated image noise, as a multiple of the declared sigma.
  [[nodiscard]] double noiseScale() const { return noise_scale_; }
  /// The times at which the images kept contradicting the IMU, so that the filter's covariance was inflated.
  [[nodiscard]] const std::vector<double>& recoveries() const { return recoveries_; }

 private:
  struct Attempt;

  [[nodiscard]] DepthPrior depthPrior() const;
  [[nodiscard]] Attempt attempt(const Filter& filter, const Tracks& tracks, bool begin_at_median_depth) const;
  [[nodiscard]] Filter refitted(Filter filter, const Tracks& inliers) const;
  [[nodiscard]] Tracks extendedBy(const Tracks& seen) const;
  UpdateRecord addFrame(Filter& filter, const Tracks& seen);
  double learnFromResiduals(const Filter& filter);
  void yieldIfContradicted(Filter& filter, const InertialVector& correction);
  [[nodiscard]] bool isRedundant(int frame, int previous_frame) const;
  void addTrack(PoseEquations& equations, const Track& track, const PoseTable& poses, const LandmarkFit& fit) const;
  void retire(Filter& filter, int frame, bool commit_its_tracks);

  SequentialOptions options_;
  Tracks tracks_;
  std::map<int, int> spent_through_;  ///< By track, the last frame that has been committed.
  ImageEvidence evidence_;
  double inverse_depth_ = 0;
  bool is_hovering_ = false;
  double noise_scale_ = 1;
  double last_t_ = -std::numeric_limits<double>::infinity();
  int contradictions_ = 0;
  std::vector<double> recoveries_;
};

}  // namespace triptych::nav
