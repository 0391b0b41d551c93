#include "mosaic/library/frame_library.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

// Part of every key. Raise it when features or matches would come out differently, or their structs change.
constexpr int kMethodVersion = 5;

std::string digest(const std::string& bytes) {
  return fmt::format("{}-{}-{}", kMethodVersion, digestOf(bytes), bytes.size());
}

std::string describe(const nav::Camera& camera) {
  return fmt::format("{} {} {} {} {}{};", camera.fx, camera.fy, camera.cx, camera.cy, fmt::join(camera.distortion, " "),
                     camera.isFisheye() ? " fisheye" : "");
}

std::string describe(const std::optional<Guide>& guide) {
  return guide ? fmt::format("{} {}", fmt::join(guide->second_from_first.reshaped(), " "), guide->radius_px) : "";
}

// The defaults add nothing to a key, so that what format 1 stored is still found.
std::string describe(const FeatureOptions& options) {
  return options == FeatureOptions()
             ? ""
             : fmt::format("-{}-{}-{}", options.working_side, options.most.value_or(0), options.contrast);
}

std::string describe(const MatchOptions& options) {
  return options == MatchOptions() ? "" : fmt::format("-{}-{}", options.ratio, options.tolerance_sigmas);
}

/// `find` is called only if the store lacks the matches.
MatchedPair storedPair(FrameStore& store, const std::string& content_keys, const PairGeometry& geometry,
                       const std::function<Matches()>& find) {
  const std::string key = digest(content_keys + describe(geometry.first) + describe(geometry.second) +
                                 describe(geometry.guide) + (geometry.is_quick ? "quick" : ""));
  std::optional<Matches> matches = store.loadMatches(key);
  if (!matches) {
    matches = find();
    store.saveMatches(key, *matches);
  }
  return {.key = key, .matches = std::move(*matches)};
}

}  // namespace

FrameLibrary::FrameLibrary(std::vector<std::filesystem::path> files, Depth depth, FrameStore& store, PointEdits edits,
                           const LibraryOptions& options)
    : files_(std::move(files)),
      depth_(depth),
      store_(store),
      edits_(std::move(edits)),
      options_(options),
      entries_(files_.size()) {}

void FrameLibrary::inspectAll(Progress& progress, const Share& share) const {
  inspectShare(depth_, progress, share);
}

void FrameLibrary::inspectShare(Depth depth, Progress& progress, const Share& share) const {
  const auto [first, end] = share.of(files_.size());
  progress.begin(depth == Depth::kFindFeatures ? "Finding features" : "Checking frames", end - first);
  tbb::parallel_for(static_cast<int>(first), static_cast<int>(end), [&](int frame) {
    inspectOnce(frame, depth, progress);
    progress.advance();
  });
}

void FrameLibrary::inspectAlongside(Progress& progress, const std::function<void()>& work) const {
  inspectShare(Depth::kCheckOnly, progress, {});
  if (depth_ == Depth::kFindFeatures) next_to_find_ = 0;
  tbb::task_group helpers;
  for (int i = 1; i < tbb::this_task_arena::max_concurrency(); ++i) {
    helpers.run([&] {
      while (!progress.cancelled() && findNext()) continue;
    });
  }
  const auto dismiss = [&] {
    next_to_find_ = files_.size();
    helpers.wait();
  };
  try {
    work();
  } catch (...) {
    dismiss();
    throw;
  }
  dismiss();
}

const FrameFacts& FrameLibrary::facts(int frame, const Progress& progress) const {
  return inspectOnce(frame, depth_, progress);
}

const FrameFacts& FrameLibrary::inspectOnce(int frame, Depth depth, const Progress& progress) const {
  Entry& entry = entries_[frame];
  const std::scoped_lock lock(entry.mutex);
  if (!entry.facts) entry.facts = inspect(frame, depth, progress);
  return *entry.facts;
}

void FrameLibrary::findLate(int frame) const {
  const FrameFacts& known = facts(frame);
  Entry& entry = entries_[frame];
  const std::scoped_lock lock(entry.features_mutex);
  if (known.fault.empty() && !entry.has_features && !store_.loadFeatures(known.content_key)) {
    try {
      const std::string bytes = readImageBytes(files_[frame]);
      if (digest(bytes) + describe(options_.features) != known.content_key)
        throw UnreadableImage("the file has changed during the run");
      store_.saveFeatures(known.content_key,
                          findFeatures(decodeImage(bytes, Colour::kGrey, options_.features.working_side, files_[frame]),
                                       {}, options_.features));
    } catch (const UnreadableImage& error) {
      throw InputError("unreadable-image", files_[frame].string(), error.what(),
                       "Restore the file, or run again to leave it out");
    }
  }
  entry.has_features = true;
}

bool FrameLibrary::findNext() const {
  const std::size_t frame = next_to_find_++;
  if (frame >= files_.size()) return false;
  try {
    if (!options_.followers.contains(static_cast<int>(frame))) findLate(static_cast<int>(frame));
  } catch (const std::runtime_error&) {
    return false;  // The fault is raised again when this frame is requested.
  }
  return true;
}

bool FrameLibrary::isSample(int frame) const {
  const int most_samples = options_.is_video ? 128 : 32;
  return options_.masks && frame % ((std::ssize(files_) - 1) / most_samples + 1) == 0;
}

std::shared_ptr<const FrameMask> FrameLibrary::foundMask(int frame) const {
  std::call_once(masks_found_, [this] {
    std::map<std::pair<int, int>, std::map<int, Image>> samples;
    for (int i = 0; i < std::ssize(files_); ++i) {
      if (isSample(i) && facts(i).fault.empty())
        samples[{facts(i).width, facts(i).height}][i] = std::move(entries_[i].sample);
    }
    for (const auto& [size, images] : samples) masks_[size] = FlightMasks(images, options_.is_video);
  });
  const auto found = masks_.find({facts(frame).width, facts(frame).height});
  return found == masks_.end() ? nullptr : found->second.of(frame);
}

std::shared_ptr<const FrameMask> FrameLibrary::mask(int frame) const {
  const cv::Size size(facts(frame).width, facts(frame).height);
  const std::shared_ptr<const FrameMask> found = foundMask(frame);
  Entry& entry = entries_[frame];
  std::call_once(entry.mask_made, [&] {
    entry.mask =
        entry.mask_file.empty()
            ? found
            : FrameMask::of(readImage(entry.mask_file, Colour::kGrey, FrameMask::kSide).pixels, size, found.get());
  });
  return entry.mask;
}

std::string FrameLibrary::keyOf(int frame) const {
  return facts(frame).content_key + (mask(frame) ? mask(frame)->digest() : "");
}

FrameFacts FrameLibrary::inspect(int frame, Depth depth, const Progress& progress) const {
  constexpr int kThumbnailSide = 64;
  try {
    const std::string bytes = readImageBytes(files_[frame]);
    const std::string key = digest(bytes) + describe(options_.features);
    if (options_.followers.contains(frame)) depth = Depth::kCheckOnly;
    const bool wants_features = depth == Depth::kFindFeatures && !store_.loadFeatures(key);
    if (isSample(frame)) entries_[frame].sample = decodeImage(bytes, Colour::kGrey, FrameMask::kSide, files_[frame]);
    const Image image =
        isSample(frame) && !wants_features
            ? entries_[frame].sample
            : decodeImage(bytes, Colour::kGrey, wants_features ? options_.features.working_side : kThumbnailSide,
                          files_[frame]);
    entries_[frame].mask_file = maskFileOf(files_[frame]);
    if (wants_features) store_.saveFeatures(key, findFeatures(image, progress, options_.features));
    entries_[frame].has_features = depth == Depth::kFindFeatures;
    return {"", image.full_size.width, image.full_size.height, key, image.samples};
  } catch (const UnreadableImage& error) {
    return {error.what()};
  }
}

std::shared_ptr<const Features> FrameLibrary::features(int frame) const {
  while (!entries_[frame].has_features && findNext()) continue;  // Helps with other frames while waiting for this one.
  return features_.get(frame, [&] {
    findLate(frame);
    Features found = store_.loadFeatures(facts(frame).content_key).value();
    if (const auto hidden = mask(frame))
      std::erase_if(found,
                    [&](const Feature& feature) { return hidden->clearance(feature.keypoint.pixel()) < feature.size; });
    return found;
  });
}

MatchedPair FrameLibrary::match(int first, int second, const PairGeometry& geometry) const {
  MatchedPair pair = storedPair(store_, keyOf(first) + keyOf(second) + describe(options_.matches), geometry, [&] {
    return matchPair(*features(first), *features(second), geometry, options_.matches);
  });
  edits_.applyTo(pair.matches, first, second, geometry);
  return {first, second, pair.key, std::move(pair.matches)};
}

MatchedPair FrameLibrary::match(const KeyedFeatures& first, const KeyedFeatures& second,
                                const PairGeometry& geometry) const {
  return storedPair(store_, first.content_key + second.content_key + describe(options_.matches), geometry,
                    [&] { return matchPair(*first.features, *second.features, geometry, options_.matches); });
}

}  // namespace triptych::mosaic
