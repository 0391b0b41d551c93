#pragma once

#include <filesystem>
#include <memory>
#include <optional>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswscale/swscale.h>
}

#include "app/video/video_file.h"

namespace triptych::app {

/// Frees whatever FFmpeg has allocated.
struct FreeAv {
  void operator()(AVFormatContext* format) const { avformat_close_input(&format); }
  void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
};

constexpr std::int64_t kMostVideoPixels = std::int64_t{8192} * 8192;

/// An open video file. Only plain containers in local files are opened, never playlists or network protocols.
class Container {
 public:
  /// Throws `InputError`.
  explicit Container(const std::filesystem::path& file);

  /// Moves `packet` on, or returns false at the end.
  [[nodiscard]] bool read() const;
  /// From the first frame.
  [[nodiscard]] std::optional<double> secondsOf(std::int64_t stamp, const AVStream& stream) const;

  std::unique_ptr<AVFormatContext, FreeAv> format;
  std::unique_ptr<AVPacket, FreeAv> packet{av_packet_alloc()};
  AVStream* video = nullptr;
  double start_s = 0;
  double period_s = 1.0 / 30;
  DisplayTurn turn;
};

}  // namespace triptych::app
