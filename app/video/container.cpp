#include "app/video/container.h"

#include <cstring>

#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

/// The matrix takes a stored pixel, as a row vector, to where it is shown. Only right angles are followed.
DisplayTurn turnOf(const AVStream& video) {
  std::array<std::int32_t, 9> matrix{};
  std::size_t size = 0;
  const std::uint8_t* stored = av_stream_get_side_data(&video, AV_PKT_DATA_DISPLAYMATRIX, &size);
  if (stored == nullptr || size < sizeof(matrix)) return {};
  std::memcpy(matrix.data(), stored, sizeof(matrix));
  const bool transposes = std::abs(1.0 * matrix[1]) > std::abs(1.0 * matrix[0]);
  return {transposes, matrix[transposes ? 3 : 0] < 0, matrix[transposes ? 1 : 4] < 0};
}

}  // namespace

Container::Container(const std::filesystem::path& file) {
  av_log_set_level(AV_LOG_QUIET);
  AVDictionary* options = nullptr;
  av_dict_set(&options, "protocol_whitelist", "file", 0);
  av_dict_set(&options, "format_whitelist", "mov,mpegts,matroska,avi,mpeg,asf,h264,hevc", 0);
  AVFormatContext* opened = nullptr;
  avformat_open_input(&opened, ("file:" + std::filesystem::absolute(file).string()).c_str(), nullptr, &options);
  av_dict_free(&options);
  format.reset(opened);
  if (!format || avformat_find_stream_info(opened, nullptr) < 0)
    throw InputError("damaged-video", file.string(), "it is damaged, unfinished, or not a video",
                     "Copy it again, or repair it, and give it as MP4, MOV, MKV, AVI or MPEG-TS");
  const int index = av_find_best_stream(opened, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
  video = index >= 0 ? opened->streams[index] : nullptr;
  if (video == nullptr || video->codecpar->width < 1 || video->codecpar->height < 1)
    throw InputError("no-readable-images", file.string(), "it holds no pictures that can be read",
                     "Give the camera's own file");
  if (std::int64_t{video->codecpar->width} * video->codecpar->height > kMostVideoPixels)
    throw InputError("past-limit", file.string(), "its frames are larger than 8,192 pixels square", "Reduce it");
  ReadWatch::note(file);
  turn = turnOf(*video);
  if (video->start_time != AV_NOPTS_VALUE) start_s = av_q2d(video->time_base) * static_cast<double>(video->start_time);
  if (const AVRational rate = av_guess_frame_rate(opened, video, nullptr); rate.num > 0) period_s = 1 / av_q2d(rate);
}

bool Container::read() const {
  av_packet_unref(packet.get());
  return av_read_frame(format.get(), packet.get()) >= 0;
}

std::optional<double> Container::secondsOf(std::int64_t stamp, const AVStream& stream) const {
  if (stamp == AV_NOPTS_VALUE) return std::nullopt;
  return av_q2d(stream.time_base) * static_cast<double>(stamp) - start_s;
}

}  // namespace triptych::app
