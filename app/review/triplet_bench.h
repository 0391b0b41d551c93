#pragma once

#include "app/pipeline/triplets/triplet_tracks.h"
#include "app/project/project.h"
#include "app/results/solution.h"

namespace triptych::mosaic {
class PlaceIndex;
}

namespace triptych::app {

/// What three frames would do as a loop.
struct TripletPreview {
  nav::Triplet frames{};
  nav::TripletRating rating;
  TripletPairs pairs;
  std::optional<Vector3d> correction_ned;  ///< How far the third frame would move, unless the triplet is unusable.
};

/// Tries triplets against the solution of a project that has been run, without changing it. The expected drop is an
/// estimate: results hold each frame's own covariance, and errors are taken to have grown from one frame to the next by
/// independent steps. Safe to use from several threads.
class TripletBench {
 public:
  /// The solution must outlive the bench.
  TripletBench(const fs::path& project_folder, const Solution& solution);
  ~TripletBench();

  /// Any three numbers, in any order. `settings` give the constraint and the analyst's points. Throws `InputError` if
  /// an image has been lost.
  [[nodiscard]] TripletPreview preview(nav::Triplet frames, const Settings& settings) const;
  /// The usable triplets that join a frame to other passes over its ground, the best first. The first call looks at
  /// every frame. Throws `Cancelled` too.
  [[nodiscard]] std::vector<TripletPreview> partnersOf(int frame, const Settings& settings, Progress& progress) const;

 private:
  [[nodiscard]] const mosaic::PlaceIndex& places(Progress& progress) const;

  const Solution& solution_;
  std::unique_ptr<mosaic::FrameStore> store_;
  mosaic::FrameLibrary library_;
  mutable std::mutex places_mutex_;
  mutable std::unique_ptr<mosaic::PlaceIndex> places_;
};

}  // namespace triptych::app
