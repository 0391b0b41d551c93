#include "app/import/recordings/keyframe_store.h"

#include <fstream>

#include <fmt/core.h>

#include "app/files/file_digest.h"
#include "app/files/json.h"
#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "app/formats/decompression.h"
#include "app/log/log.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/image/jpeg.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

constexpr int kMethodVersion = 1;

mosaic::KeyframeOptions optionsFor(const PictureStream& stream, bool has_imu, const Settings& settings) {
  constexpr double kIntervalWithImu = 0.9;  // s. The filter drifts between frames.
  constexpr double kFewestKeyframes = 8;
  mosaic::KeyframeOptions options{.keeps_still_views = has_imu};
  options.overlap = settings.overlap.value_or(options.overlap);
  const double duration = stream.times.back() - stream.times.front();
  options.longest_interval_s =
      std::clamp(duration / kFewestKeyframes, 0.01, has_imu ? kIntervalWithImu : options.longest_interval_s);
  return options;
}

/// A digest of everything that the keyframe selection depends on. It does not change when the files are moved.
std::string folderNameOf(const PictureStream& stream, const mosaic::KeyframeOptions& options,
                         const std::string& content) {
  return mosaic::digestOf(fmt::format("{} {} {} {} {} {} {} ", kMethodVersion, fs::file_size(stream.files.front()),
                                      stream.topic, stream.times.size(), options.overlap, options.longest_interval_s,
                                      options.keeps_still_views) +
                          content);
}

/// Format 1 identified a recording by its first 4 MiB. That is too weak to validate keyframes for a new run, but finds
/// those of existing results.
std::string headOf(const PictureStream& stream) {
  std::ifstream file(stream.files.front(), std::ios::binary);
  return readUpTo(file, std::size_t{1} << 22U);
}

/// A checksum of the index and every image, independent of their folder.
std::string checksumOf(const Keyframes& keyframes, const fs::path& folder) {
  std::string all;
  for (const Frame& frame : keyframes.frames)
    all += fmt::format("{} {};", frame.t, mosaic::digestOf(readBytes(folder / frame.name)));
  for (const auto& [from_t, to_t, angle] : keyframes.turns) all += fmt::format("{} {} {};", from_t, to_t, angle);
  return mosaic::digestOf(all);
}

/// Nothing if any part is missing or damaged, so that the keyframes are extracted again.
std::optional<Keyframes> load(const fs::path& folder, bool reads_images) {
  if (!fs::exists(folder / "index.json")) return std::nullopt;
  try {
    const Json index = readJson(folder / "index.json");
    Keyframes keyframes;
    for (const Json& frame : index.at("frames")) {
      const std::string name = fs::path(frame.at(1).get<std::string>()).filename();
      if (!fs::is_regular_file(folder / name)) return std::nullopt;
      keyframes.frames.push_back({frame.at(0).get<double>(), folder / name, name});
    }
    for (const Json& turn : index.at("turns"))
      keyframes.turns.push_back({turn.at(0).get<double>(), turn.at(1).get<double>(), turn.at(2).get<double>()});
    keyframes.undecoded = index.value("undecoded", keyframes.undecoded);
    if (reads_images && index.at("seal") != checksumOf(keyframes, folder)) return std::nullopt;
    return keyframes.frames.empty() ? std::nullopt : std::optional(keyframes);
  } catch (const std::exception& error) {
    logCause("No stored keyframes are used", error);
    return std::nullopt;
  }
}

std::string toIndex(const Keyframes& keyframes, const fs::path& folder) {
  Json index{{"seal", checksumOf(keyframes, folder)},
             {"frames", Json::array()},
             {"turns", Json::array()},
             {"undecoded", keyframes.undecoded}};
  for (const Frame& frame : keyframes.frames) index["frames"].push_back({frame.t, frame.name});
  for (const auto& [from_t, to_t, angle] : keyframes.turns) index["turns"].push_back({from_t, to_t, angle});
  return index.dump();
}

/// A decoder may shift times a little, or join two fields, so only a gap of several pictures counts.
std::vector<std::pair<double, double>> runsMissing(const std::vector<double>& times, std::vector<double> played) {
  constexpr std::ptrdiff_t kFewest = 3;
  constexpr double kRounding = 1e-3;  // s
  std::ranges::sort(played);
  played.push_back(std::numeric_limits<double>::infinity());
  std::vector<std::pair<double, double>> runs;
  auto from = times.begin();
  for (const double t : played) {
    const auto to = std::ranges::lower_bound(times, t - kRounding);
    if (to - from >= kFewest) runs.emplace_back(*from, *std::prev(to));
    from = std::ranges::upper_bound(times, t + kRounding);
  }
  return runs;
}

/// A frame is named by its number in the stream.
Keyframes choose(const PictureStream& stream, const mosaic::KeyframeOptions& options, const fs::path& folder,
                 Progress& progress, const StagedFiles* staged) {
  progress.begin("Choosing keyframes", stream.times.size());
  Keyframes keyframes;
  mosaic::KeyframeChooser chooser(options);
  std::vector<double> played;
  stream.play([&](const Picture& picture) {
    progress.advance();
    played.push_back(picture.t);
    const cv::Mat thumbnail = chooser.wants(picture.t) ? picture.thumbnail() : cv::Mat();
    if (thumbnail.empty()) return;
    chooser.add(picture.t, thumbnail, [&, t = picture.t, encode = picture.encode] {
      if (staged == nullptr) return;
      const std::string bytes = encode();
      const auto number = std::ranges::lower_bound(stream.times, t - 1e-4) - stream.times.begin();
      const std::string name = fmt::format("{:06}.{}", number,
                                           mosaic::isJpeg(bytes)     ? "jpg"
                                           : bytes.starts_with("II") ? "tif"
                                                                     : "png");
      if (!keyframes.frames.empty() && keyframes.frames.back().name == name) return;
      writeFile(*staged / name, bytes);
      keyframes.frames.push_back({t, folder / name, name});
    });
  });
  chooser.finish();
  keyframes.turns = chooser.turns();
  keyframes.undecoded = runsMissing(stream.times, std::move(played));
  return keyframes;
}

}  // namespace

Keyframes keyframesOf(const PictureStream& stream, bool has_imu, bool needs_turns, const ImportJob& job) {
  const mosaic::KeyframeOptions options = optionsFor(stream, has_imu, job.settings);
  const ReadWatch not_inputs;
  Progress unheard;
  fs::path folder;
  if (!job.keyframe_folder.empty()) {
    std::string content;
    for (const fs::path& file : stream.files)
      content += digestOfFile(file, job.progress != nullptr ? *job.progress : unheard);
    folder = job.keyframe_folder / folderNameOf(stream, options, content);
    auto stored = load(folder, job.progress != nullptr);
    if (!stored && job.progress == nullptr)
      stored = load(job.keyframe_folder / folderNameOf(stream, options, headOf(stream)), false);
    if (stored) return std::move(*stored);
  }
  if (job.progress == nullptr) {
    Keyframes all = needs_turns ? choose(stream, options, folder, unheard, nullptr) : Keyframes();
    for (const double t : stream.times) all.frames.push_back({.t = t, .name = fmt::format("{:06}", all.frames.size())});
    return all;
  }
  refuseLinksWithin(job.keyframe_folder);
  const StagedFiles staged(folder);
  Keyframes keyframes = choose(stream, options, folder, *job.progress, &staged);
  if (keyframes.frames.empty())
    throw InputError("no-readable-images", stream.files.front().string(), "none of its pictures can be decoded",
                     "Copy it again");
  writeFile(staged / "index.json", toIndex(keyframes, staged / ""));
  staged.publish();
  return keyframes;
}

}  // namespace triptych::app
