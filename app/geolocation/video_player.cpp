#include "app/geolocation/video_player.h"

#include "nav/job/input_error.h"

namespace triptych::app {

VideoFrame VideoPlayer::frameAt(double t) {
  constexpr double kRounding = 1e-4;  // s
  const auto& [start_s, file] = *std::prev(files_.upper_bound(std::max(t - start_t_, 0.0) + kRounding));
  if (file != file_) reader_ = std::make_unique<VideoReader>(file);
  file_ = file;
  const std::optional<VideoFrame> frame = reader_->frameAt(t - start_t_ - start_s);
  if (!frame) throw InputError("no-frames", file.string(), "no frame can be decoded there", "Choose another time");
  return *frame;
}

}  // namespace triptych::app
