#pragma once

#include "nav/aids/cooperative/cooperative_aid.h"
#include "nav/aids/loop/loop_aid.h"
#include "nav/aids/loop/named_triplets.h"
#include "nav/aids/mosaic/scan_aid.h"
#include "nav/aids/sequential/sequential_aid.h"
#include "nav/filter/navigator.h"
#include "nav/navigator/map_aids.h"
#include "nav/papers/scan_method.h"

namespace triptych::nav {

/// The filter's block for the errors of a gimbal's encoders.
constexpr BlockId kEncoderErrors = errorsOf(Aid::kMosaic);

struct ImageAidOptions {
  bool sequential = false;
  bool loops = false;
  std::vector<Triplet> triplets;  ///< Applied with or without `loops`.
  UpdateMethod method;
  int window = SequentialOptions().window;
  /// How many keyframes' cross-covariances the bounded form tracks. The graph form tracks them all.
  std::size_t most_followed = 100;
  SwitchedOff off;
  /// With this, temporary mosaics are made, and the updates of recent frames are recorded as the mosaic aid's.
  std::optional<Scan> scan;
  ScanMethod scan_method = ScanMethod::kTracks;
  std::vector<Matrix3d> by_encoders;  ///< From `encoderJacobians`, if the filter is to estimate those errors.
  /// How many cameras' mounts are held but uncertain, and which took each frame. With none, mounts count as exact.
  int held_mounts = 0;
  std::vector<int> mount_of;
  bool smooths = false;  ///< Whether later updates also correct earlier frames' poses.
  MapAidOptions maps;
  /// By default, the graph for a published constraint and the bounded form otherwise.
  std::optional<Correlations> correlations;
  std::optional<Membership> group;  ///< With this, `join` must be called before the first frame.
};

/// Sets the options for the `mosaic` aid. The default method is the sequential aid with two sweeps in its window.
void useScan(ImageAidOptions& options, const Scan& scan, ScanMethod method);

/// Applies all the image aids to a filter at each frame. Both runs and studies use it.
class ImageAids {
 public:
  /// `points` must outlive the aids.
  ImageAids(const ImageAidOptions& options, ImagePoints& points);

  /// Makes the vehicle one of its group. Both must outlive the aids.
  void join(Navigator& navigator, SharedPoints& shared);
  /// Null until `join` is called.
  [[nodiscard]] CooperativeAid* cooperation() { return cooperation_ ? &*cooperation_ : nullptr; }

  /// Adds the frame taken at the navigator's present time, applies the aids, and gives the navigator their records. For
  /// an unusable frame, only the pose is recorded. Returns the camera's pose after the updates.
  Pose addFrame(Navigator& navigator, int frame, const Pose& body_from_camera, double gimbal_sigma,
                bool is_usable = true);
  /// Returns each frame's navigation data and what the images established.
  ImageEvidence finish(Navigator& navigator);

  [[nodiscard]] const SequentialAid& sequential() const { return sequential_; }
  [[nodiscard]] const MapAids& maps() const { return maps_; }
  [[nodiscard]] const std::vector<TripletOutcome>& namedOutcomes() const { return outcomes_; }
  [[nodiscard]] std::map<int, Pose> smoothedPoses() const { return stored_.smoothedPoses(); }

 private:
  void keepForSmoothing(Filter& filter, bool is_leaving);
  void note(Navigator& navigator, const UpdateRecord& loop);
  void note(Navigator& navigator, const std::vector<TripletOutcome>& outcomes);

  ImageAidOptions options_;
  ImagePoints& points_;
  SequentialAid sequential_;
  StoredPoses stored_;
  NamedTriplets named_;
  LoopAid loops_;
  MapAids maps_;
  std::optional<ScanAid> scan_;
  std::optional<CooperativeAid> cooperation_;
  int last_kept_ = -1;  ///< The last frame registered for smoothing.
  std::vector<TripletOutcome> outcomes_;
  ImageEvidence evidence_;  ///< The evidence that the sequential aid does not collect itself.
};

}  // namespace triptych::nav
