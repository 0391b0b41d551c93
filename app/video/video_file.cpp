#include "app/video/video_file.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswscale/swscale.h>
}

#include "app/formats/clocks.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

constexpr std::int64_t kMostPixels = std::int64_t{8192} * 8192;

struct Free {
  void operator()(AVFormatContext* format) const { avformat_close_input(&format); }
  void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
};

class Container {
 public:
  explicit Container(const std::filesystem::path& file) {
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
    if (std::int64_t{video->codecpar->width} * video->codecpar->height > kMostPixels)
      throw InputError("past-limit", file.string(), "its frames are larger than 8,192 pixels square", "Reduce it");
    ReadWatch::note(file);
    if (video->start_time != AV_NOPTS_VALUE)
      start_s = av_q2d(video->time_base) * static_cast<double>(video->start_time);
    if (const AVRational rate = av_guess_frame_rate(opened, video, nullptr); rate.num > 0) period_s = 1 / av_q2d(rate);
  }

  bool read() {
    av_packet_unref(packet.get());
    return av_read_frame(format.get(), packet.get()) >= 0;
  }

  [[nodiscard]] std::optional<double> secondsOf(std::int64_t stamp, const AVStream& stream) const {
    if (stamp == AV_NOPTS_VALUE) return std::nullopt;
    return av_q2d(stream.time_base) * static_cast<double>(stamp) - start_s;
  }

  std::unique_ptr<AVFormatContext, Free> format;
  std::unique_ptr<AVPacket, Free> packet{av_packet_alloc()};
  AVStream* video = nullptr;
  double start_s = 0;
  double period_s = 1.0 / 30;
};

/// `video_t` is the time of the latest video frame, used if the KLV stream has no timestamps.
void takeKlv(std::string_view bytes, std::optional<double> t, double video_t, VideoFacts& facts) {
  constexpr std::string_view kKeyStart("\x06\x0E\x2B\x34\x02", 5);
  facts.klv_timing.video_times[facts.klv.size()] = t.value_or(video_t);
  facts.klv_timing.times_are_rough |= !t;
  // FFmpeg strips a five-byte header from synchronous KLV even if the writer omitted it, so restore the start of the
  // key.
  if (bytes.substr(1).starts_with("\x01\x01\x0E\x01") && (bytes[0] == '\x0B' || bytes[0] == '\x01'))
    facts.klv += kKeyStart;
  facts.klv += bytes;
}

void takeSubtitle(std::string_view text, double t, VideoFacts& facts) {
  const long milliseconds = std::lround(1000 * std::max(t, 0.0));
  facts.subtitles += fmt::format("0:0:{},{:03} -->\n{}\n\n", milliseconds / 1000, milliseconds % 1000, text);
}

}  // namespace

VideoFacts inspectVideo(const std::filesystem::path& file) {
  constexpr std::size_t kMostTelemetry = std::size_t{1} << 29U;
  Container container(file);
  VideoFacts facts{container.video->codecpar->width, container.video->codecpar->height};
  const double aspect = av_q2d(av_guess_sample_aspect_ratio(container.format.get(), container.video, nullptr));
  if (aspect > 0.25 && aspect < 4) facts.pixel_aspect = aspect;
  if (const AVDictionaryEntry* created = av_dict_get(container.format->metadata, "creation_time", nullptr, 0))
    facts.created_utc = parseDateTime(created->value);
  std::optional<int> klv_stream;
  for (double video_t = -container.period_s; container.read();) {
    const AVPacket& packet = *container.packet;
    const AVStream& stream = *container.format->streams[packet.stream_index];
    const std::string_view bytes(reinterpret_cast<const char*>(packet.data), packet.size);
    const std::optional<double> t = container.secondsOf(packet.pts, stream);
    if (bytes.size() <= 2 || (packet.flags & AV_PKT_FLAG_DISCARD) != 0) continue;
    if (&stream == container.video) {
      facts.frame_times.push_back(video_t = t.value_or(video_t + container.period_s));
    } else if (stream.codecpar->codec_type == AVMEDIA_TYPE_DATA && klv_stream.value_or(stream.index) == stream.index &&
               (stream.codecpar->codec_id == AV_CODEC_ID_SMPTE_KLV || bytes.starts_with("\x06\x0E\x2B\x34"))) {
      klv_stream = stream.index;
      takeKlv(bytes, t, std::max(video_t, 0.0), facts);
    } else if (t &&
               (stream.codecpar->codec_id == AV_CODEC_ID_MOV_TEXT || stream.codecpar->codec_id == AV_CODEC_ID_SUBRIP)) {
      takeSubtitle(bytes.substr(stream.codecpar->codec_id == AV_CODEC_ID_MOV_TEXT ? 2 : 0), *t, facts);
    }
    if (facts.klv.size() + facts.subtitles.size() > kMostTelemetry)
      throw InputError("past-limit", file.string(), "it holds over 512 MB of telemetry", "Split it into parts");
  }
  if (facts.frame_times.empty()) throw InputError("no-frames", file.string(), "it holds no frame", "Copy it again");
  std::ranges::sort(facts.frame_times);
  if (container.video->codecpar->field_order > AV_FIELD_PROGRESSIVE) {  // Each field may be a packet.
    std::vector<double>& times = facts.frame_times;
    const auto isSameFrame = [&](double kept, double t) { return t - kept < 0.75 * container.period_s; };
    times.erase(std::unique(times.begin(), times.end(), isSameFrame), times.end());
  }
  return facts;
}

struct VideoFrame::Pixels {
  std::unique_ptr<AVFrame, Free> frame{av_frame_alloc()};
};

cv::Mat VideoFrame::picture(int longest_side, bool is_colour) const {
  constexpr int kSpare = 64;  // FFmpeg may write past the end of a row.
  const AVFrame& frame = *pixels_->frame;
  const double scale = std::min(1.0, 1.0 * longest_side / std::max(frame.width, frame.height));
  const cv::Size size(std::max(cvRound(scale * frame.width), 1), std::max(cvRound(scale * frame.height), 1));
  const std::unique_ptr<SwsContext, Free> scaler(sws_getContext(
      frame.width, frame.height, static_cast<AVPixelFormat>(frame.format), size.width, size.height,
      is_colour ? AV_PIX_FMT_RGB24 : AV_PIX_FMT_GRAY8,
      scale < 1 ? SWS_AREA : SWS_BILINEAR | SWS_FULL_CHR_H_INT | SWS_ACCURATE_RND, nullptr, nullptr, nullptr));
  cv::Mat padded = cv::Mat::zeros(size.height + 1, (size.width / kSpare + 2) * kSpare, is_colour ? CV_8UC3 : CV_8UC1);
  if (scaler && is_colour) {
    const int* coefficients = sws_getCoefficients(frame.colorspace);
    constexpr int kOne = 1 << 16;
    sws_setColorspaceDetails(scaler.get(), coefficients, frame.color_range == AVCOL_RANGE_JPEG ? 1 : 0, coefficients, 1,
                             0, kOne, kOne);
  }
  const std::array<std::uint8_t*, 4> planes{padded.data};
  const std::array<int, 4> strides{static_cast<int>(padded.step)};
  if (scaler) sws_scale(scaler.get(), frame.data, frame.linesize, 0, frame.height, planes.data(), strides.data());
  cv::Mat picture = padded(cv::Rect({}, size)).clone();
  if (frame.interlaced_frame != 0 && scale == 1)
    cv::GaussianBlur(picture, picture, {1, 3}, 0);  // Blends the two fields.
  return picture;
}

struct VideoReader::State {
  Container container;
  std::unique_ptr<AVCodecContext, Free> codec;
  std::optional<VideoFrame> last;
};

VideoReader::VideoReader(const std::filesystem::path& file) : state_(new State{Container(file)}) {
  const AVCodecParameters* parameters = state_->container.video->codecpar;
  const AVCodec* decoder = avcodec_find_decoder(parameters->codec_id);
  state_->codec.reset(avcodec_alloc_context3(decoder));
  state_->codec->max_pixels = kMostPixels;
  state_->codec->thread_count = 0;
  if (decoder == nullptr || avcodec_parameters_to_context(state_->codec.get(), parameters) < 0 ||
      avcodec_open2(state_->codec.get(), decoder, nullptr) < 0)
    throw InputError("encoding-not-supported", file.string(),
                     phrase("its codec, {}, cannot be decoded", avcodec_get_name(parameters->codec_id)),
                     "Convert it to H.264");
}

VideoReader::~VideoReader() = default;

std::optional<VideoFrame> VideoReader::next() {
  auto& [container, codec, last] = *state_;
  const auto pixels = std::make_shared<VideoFrame::Pixels>();
  for (int status = 0; (status = avcodec_receive_frame(codec.get(), pixels->frame.get())) != 0;) {
    if (status == AVERROR_EOF) return std::nullopt;
    if (!container.read()) {
      if (avcodec_send_packet(codec.get(), nullptr) == AVERROR_EOF) return std::nullopt;
    } else if (container.packet->stream_index == container.video->index) {
      avcodec_send_packet(codec.get(), container.packet.get());
    }
  }
  const auto t = container.secondsOf(pixels->frame->best_effort_timestamp, *container.video);
  return last = VideoFrame(t.value_or(last ? last->t + container.period_s : 0), pixels);
}

std::optional<VideoFrame> VideoReader::frameAt(double t) {
  constexpr double kWorthSeeking = 3;  // s
  auto& [container, codec, last] = *state_;
  const double slack = container.period_s / 2;
  // In a stream with no index, a seek may land too late, or on a frame that needs earlier ones. It is then retried from
  // farther back.
  const bool is_near = last && last->t <= t + slack && last->t > t - kWorthSeeking;
  for (double back = 0; !is_near && back < 100; back = 4 * back + 1) {
    const double stamp = (t - back + container.start_s) / av_q2d(container.video->time_base);
    av_seek_frame(container.format.get(), container.video->index, std::llround(stamp), AVSEEK_FLAG_BACKWARD);
    avcodec_flush_buffers(codec.get());
    last.reset();
    if ((next() && last->t <= t + slack) || back > t + 1) break;
  }
  while (last && last->t < t - slack && next()) continue;
  return last;
}

}  // namespace triptych::app
