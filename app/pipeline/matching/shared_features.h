#pragma once

#include "app/pipeline/job/job.h"
#include "mosaic/places/place_index.h"
#include "nav/aids/cooperative/shared_points.h"

namespace triptych::app {

/// Supplies the cooperative aid with a flight's features and matches. Other vehicles' frames arrive only as features.
class SharedFeatures : public nav::SharedPoints {
 public:
  explicit SharedFeatures(const Job& job) : library_(job.library), flight_(job.flight) {}

  std::shared_ptr<const nav::FrameFeatures> featuresOf(int frame) override;
  std::vector<nav::Track> match(const std::array<const nav::FrameFeatures*, 3>& frames) override;
  void shelve(int frame) override { shelf_.add(frame, *library_.features(frame)); }
  void unshelve(int frame) override { shelf_.remove(frame); }
  std::vector<int> shelvedLike(const nav::FrameFeatures& features) override;

 private:
  const mosaic::FrameLibrary& library_;
  const Flight& flight_;
  mosaic::PlaceIndex shelf_;
};

}  // namespace triptych::app
