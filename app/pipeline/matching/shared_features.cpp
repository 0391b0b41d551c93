#include "app/pipeline/matching/shared_features.h"

#include "app/pipeline/matching/triplet_tracks.h"

namespace triptych::app {
namespace {

struct SentFeatures : nav::FrameFeatures {
  [[nodiscard]] std::size_t count() const override { return keyed.features->size(); }

  mosaic::KeyedFeatures keyed;
};

const mosaic::KeyedFeatures& keyedOf(const nav::FrameFeatures& features) {
  return dynamic_cast<const SentFeatures&>(features).keyed;
}

}  // namespace

std::shared_ptr<const nav::FrameFeatures> SharedFeatures::featuresOf(int frame) {
  auto sent = std::make_shared<SentFeatures>();
  sent->camera = flight_.cameraOf(frame);
  sent->keyed = library_.keyedFeatures(frame);
  return sent;
}

std::vector<nav::Track> SharedFeatures::match(const std::array<const nav::FrameFeatures*, 3>& frames) {
  const CameraOfFrame camera_of = [&](int i) -> const nav::Camera& { return frames.at(i)->camera; };
  return tracksOf(
      matchForeignTriplet(library_, camera_of, {keyedOf(*frames[0]), keyedOf(*frames[1]), keyedOf(*frames[2])}),
      camera_of);
}

std::vector<int> SharedFeatures::shelvedLike(const nav::FrameFeatures& features) {
  constexpr std::size_t kMost = 2;
  return shelf_.search(*keyedOf(features).features, kMost);
}

}  // namespace triptych::app
