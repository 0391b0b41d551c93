#pragma once

#include <filesystem>
#include <memory>

#include <opencv2/core.hpp>

#include "app/formats/parsers.h"

/// Reads video through FFmpeg. Only plain containers in local files are opened, never playlists or network protocols.
/// Times are seconds from the first frame. Errors throw `InputError`.
namespace triptych::app {

/// What a pass over a file finds without decoding it.
struct VideoFacts {
  int width = 0;
  int height = 0;
  double pixel_aspect = 1;  ///< A pixel's width over its height.
  std::vector<double> frame_times;
  std::optional<double> created_utc;
  std::string klv;
  KlvOptions klv_timing;
  std::string subtitles;  ///< Embedded subtitles, in .SRT format.
};

VideoFacts inspectVideo(const std::filesystem::path& file);

/// A decoded frame. Copies share its pixels.
class VideoFrame {
 public:
  struct Pixels;
  VideoFrame(double time, std::shared_ptr<const Pixels> pixels) : t(time), pixels_(std::move(pixels)) {}

  /// Reduced to `longest_side`, if it is longer.
  [[nodiscard]] cv::Mat picture(int longest_side, bool is_colour) const;

  double t = 0;

 private:
  std::shared_ptr<const Pixels> pixels_;
};

class VideoReader {
 public:
  explicit VideoReader(const std::filesystem::path& file);
  ~VideoReader();

  /// Nothing at the end. Frames that cannot be decoded are passed over.
  std::optional<VideoFrame> next();
  /// The frame shown at a time, or the nearest. It avoids seeking when `t` advances in small steps, as in playback.
  std::optional<VideoFrame> frameAt(double t);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace triptych::app
