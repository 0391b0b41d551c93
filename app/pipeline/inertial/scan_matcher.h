#pragma once

#include "app/pipeline/job/job.h"
#include "nav/tracks/landmark.h"

namespace triptych::app {

/// Builds each temporary mosaic from a flight's images, and matches the next downward frame against it.
class ScanMatcher {
 public:
  explicit ScanMatcher(const Job& job) : job_(job) {}

  /// As `ImagePoints::scanned`.
  std::vector<nav::Track> match(const nav::Placements& predicted, bool is_guided);
  [[nodiscard]] const std::vector<mosaic::TemporaryMosaic>& mosaics() const { return mosaics_; }
  [[nodiscard]] const std::vector<PairResult>& pairs() const { return pairs_; }

 private:
  [[nodiscard]] const nav::Camera& cameraOf(int frame) const { return job_.flight.cameraOf(frame); }
  [[nodiscard]] mosaic::PairGeometry geometryOf(const nav::Camera& first, const nav::Camera& second,
                                                const Matrix3d& second_from_first) const;
  std::vector<nav::Track> tracksAmong(const nav::Placements& frames);
  [[nodiscard]] std::vector<nav::Track> tracksAgainst(const mosaic::TemporaryMosaic& mosaic) const;

  const Job& job_;
  bool is_guided_ = false;
  std::vector<mosaic::TemporaryMosaic> mosaics_;
  std::vector<PairResult> pairs_;
};

}  // namespace triptych::app
