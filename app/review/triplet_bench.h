#pragma once

#include "app/project/project.h"
#include "app/review/triplet_trial.h"

namespace triptych::mosaic {
class PlaceIndex;
}

namespace triptych::app {

/// Previews loop closures on triplets of frames against a project's solution, without changing it. Thread-safe.
class TripletBench {
 public:
  /// The solution must outlive the bench.
  TripletBench(const fs::path& results_folder, const Solution& solution, const Settings& run_with = {});
  ~TripletBench();

  /// Any three numbers, in any order. `settings` give the constraint and the analyst's points. Throws `InputError` if
  /// an image has been lost.
  [[nodiscard]] TripletPreview preview(nav::Triplet frames, const Settings& settings) const;
  /// The usable triplets that join a frame to other passes over its ground, the best first. The first call builds a
  /// place recognition index of all frames. Also throws `Cancelled`.
  [[nodiscard]] std::vector<TripletPreview> partnersOf(int frame, const Settings& settings, Progress& progress) const;

  /// These three are for `SharedBench`. The first two throw as the methods above do.
  [[nodiscard]] mosaic::KeyedFeatures featuresOf(int frame) const;
  [[nodiscard]] std::vector<int> framesLike(const mosaic::Features& features, std::size_t most,
                                            Progress& progress) const;
  [[nodiscard]] const mosaic::FrameLibrary& library() const { return library_; }

 private:
  [[nodiscard]] const mosaic::PlaceIndex& places(Progress& progress) const;

  const Solution& solution_;
  std::unique_ptr<mosaic::FrameStore> store_;
  mosaic::FrameLibrary library_;
  mutable std::mutex places_mutex_;
  mutable std::unique_ptr<mosaic::PlaceIndex> places_;
};

}  // namespace triptych::app
