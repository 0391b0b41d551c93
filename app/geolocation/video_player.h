#pragma once

#include "app/flight/flight.h"
#include "app/video/video_file.h"

namespace triptych::app {

/// A flight's video by the flight's clock, across all its files. For one thread at a time.
class VideoPlayer {
 public:
  explicit VideoPlayer(const VideoSource& video) : files_(video.files), start_t_(video.start_t) {}

  /// Throws `InputError`.
  [[nodiscard]] VideoFrame frameAt(double t);

 private:
  std::map<double, fs::path> files_;
  double start_t_;
  fs::path file_;
  std::unique_ptr<VideoReader> reader_;
};

}  // namespace triptych::app
