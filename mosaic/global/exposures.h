#pragma once

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/global/mosaic_scene.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// Radiometric correction of the mosaic: each frame's exposure, colour and sharpness, and each camera's vignetting and
/// view-angle shading. All are fitted together from the overlaps, as logarithms.
class Exposures {
 public:
  /// The scene must outlive it. The fit is saved as a checkpoint in `store`. Throws `Cancelled`.
  Exposures(const MosaicScene& scene, const CheckpointStore& store, Progress& progress);

  /// The red, green and blue gains that correct a frame at that point.
  [[nodiscard]] Eigen::Array3f gainOf(int frame, const Sight& sight) const;
  /// The sight's merit, weighted by the frame's sharpness relative to its neighbours.
  [[nodiscard]] double meritOf(int frame, const Sight& sight) const { return sight.merit * sharpness_[frame]; }

 private:
  static constexpr int kShadingTerms = 6;
  using Shading = Eigen::Matrix<double, kShadingTerms, 1>;
  struct Sample;
  struct Equations;
  using SamplePair = std::pair<const Sample*, const Sample*>;

  [[nodiscard]] Shading shadingOf(int frame, const Sight& sight) const;
  [[nodiscard]] std::vector<Sample> samplesOf(int frame) const;
  [[nodiscard]] Equations equationsOf(std::span<const SamplePair> pairs) const;
  void compareFrames(Progress& progress);
  void fit(const std::vector<SamplePair>& pairs);
  void keepSlowChanges(const std::vector<SamplePair>& pairs);

  const MosaicScene& scene_;
  std::vector<int> shading_rows_;  ///< By frame, where its camera's terms begin.
  /// A row for each frame, then for each camera's terms. The columns are red, green, blue and detail.
  Eigen::MatrixX4d logs_;
  std::vector<double> sharpness_;
};

}  // namespace triptych::mosaic
