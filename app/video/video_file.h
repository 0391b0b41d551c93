#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include <opencv2/core.hpp>

/// Decodes video through FFmpeg. Times are seconds from the first frame. Errors throw `InputError`.
namespace triptych::app {

/// How a file's display matrix turns its pictures. They are transposed first.
struct DisplayTurn {
  bool transposes = false;
  bool mirrors_x = false;
  bool mirrors_y = false;

  bool operator==(const DisplayTurn&) const = default;
};

/// A decoded frame. Copies share its pixels.
class VideoFrame {
 public:
  struct Pixels;
  VideoFrame(double time, std::shared_ptr<const Pixels> pixels) : t(time), pixels_(std::move(pixels)) {}

  /// As a player shows it, and reduced to `longest_side` if it is longer.
  [[nodiscard]] cv::Mat picture(int longest_side, bool is_colour) const;
  /// Quicker and rougher, for the screen: blue, green, red and a spare byte.
  [[nodiscard]] cv::Mat preview(int longest_side) const;
  /// Whether the decoder had to make part of it up.
  [[nodiscard]] bool isDamaged() const;
  /// Whether it draws on no other frame, and so inherits no damage.
  [[nodiscard]] bool standsAlone() const;

  double t = 0;

 private:
  [[nodiscard]] cv::Mat converted(int longest_side, int channels) const;

  std::shared_ptr<const Pixels> pixels_;
};

class VideoReader {
 public:
  explicit VideoReader(const std::filesystem::path& file);
  ~VideoReader();

  /// Nothing at the end. Frames that cannot be decoded are passed over.
  std::optional<VideoFrame> next();
  /// The frame shown at a time, or the nearest. It avoids seeking when `t` advances in small steps, as in playback, and
  /// keeps the latest frames for a step back.
  std::optional<VideoFrame> frameAt(double t);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace triptych::app
