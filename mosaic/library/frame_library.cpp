#include "mosaic/library/frame_library.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {
namespace {

// Part of every key. Raise it when features or matches would come out differently, or their structs change.
constexpr int kMethodVersion = 1;

std::string digest(const std::string& bytes) {
  return fmt::format("{}-{:016x}-{}", kMethodVersion, std::hash<std::string>()(bytes), bytes.size());
}

std::string describe(const nav::Camera& camera) {
  return fmt::format("{} {} {} {} {};", camera.fx, camera.fy, camera.cx, camera.cy, fmt::join(camera.distortion, " "));
}

std::string describe(const std::optional<Guide>& guide) {
  return guide ? fmt::format("{} {}", fmt::join(guide->second_from_first.reshaped(), " "), guide->radius_px) : "";
}

}  // namespace

FrameLibrary::FrameLibrary(const std::vector<std::filesystem::path>& files, Depth depth, FrameStore& store,
                           Progress& progress)
    : store_(store), facts_(files.size()) {
  progress.begin(depth == Depth::kFindFeatures ? "Finding features" : "Checking frames", files.size());
  tbb::parallel_for(std::size_t{0}, files.size(), [&](std::size_t i) {
    facts_[i] = survey(files[i], depth);
    progress.advance();
  });
}

FrameFacts FrameLibrary::survey(const std::filesystem::path& file, Depth depth) const {
  constexpr int kGlanceSide = 64;
  try {
    const std::string bytes = readImageBytes(file);
    const std::string key = digest(bytes);
    const bool wants_features = depth == Depth::kFindFeatures && !store_.loadFeatures(key);
    const Image image = decodeImage(bytes, Colour::kGrey, wants_features ? kWorkingSide : kGlanceSide);
    if (wants_features) store_.saveFeatures(key, findFeatures(image));
    return {"", image.full_size.width, image.full_size.height, key};
  } catch (const UnreadableImage& error) {
    return {error.what()};
  }
}

std::shared_ptr<const Features> FrameLibrary::features(int frame) const {
  return features_.get(frame, [&] { return store_.loadFeatures(facts_[frame].content_key).value(); });
}

MatchedPair FrameLibrary::match(int first, int second, const PairGeometry& geometry) const {
  const std::string key = digest(facts_[first].content_key + facts_[second].content_key + describe(geometry.first) +
                                 describe(geometry.second) + describe(geometry.guide));
  std::optional<Matches> matches = store_.loadMatches(key);
  if (!matches) {
    matches = matchPair(*features(first), *features(second), geometry);
    store_.saveMatches(key, *matches);
  }
  return {first, second, key, std::move(*matches)};
}

}  // namespace triptych::mosaic
