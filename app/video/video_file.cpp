#include "app/video/video_file.h"

#include <deque>

#include <opencv2/imgproc.hpp>

#include "app/video/container.h"
#include "nav/job/input_error.h"

namespace triptych::app {

struct VideoFrame::Pixels {
  std::unique_ptr<AVFrame, FreeAv> frame{av_frame_alloc()};
  DisplayTurn turn;
};

cv::Mat VideoFrame::picture(int longest_side, bool is_colour) const {
  return converted(longest_side, is_colour ? 3 : 1);
}

cv::Mat VideoFrame::preview(int longest_side) const {
  return converted(longest_side, 4);
}

cv::Mat VideoFrame::converted(int longest_side, int channels) const {
  const bool is_colour = channels > 1;
  constexpr int kSpare = 64;  // FFmpeg may write past the end of a row.
  const AVFrame& frame = *pixels_->frame;
  const double scale = std::min(1.0, 1.0 * longest_side / std::max(frame.width, frame.height));
  const cv::Size size(std::max(cvRound(scale * frame.width), 1), std::max(cvRound(scale * frame.height), 1));
  const std::unique_ptr<SwsContext, FreeAv> scaler(
      sws_getContext(frame.width, frame.height, static_cast<AVPixelFormat>(frame.format), size.width, size.height,
                     channels == 4 ? AV_PIX_FMT_BGRA
                     : is_colour   ? AV_PIX_FMT_RGB24
                                   : AV_PIX_FMT_GRAY8,
                     channels == 4 ? SWS_BILINEAR
                     : scale < 1   ? SWS_AREA
                                   : SWS_BILINEAR | SWS_FULL_CHR_H_INT | SWS_ACCURATE_RND,
                     nullptr, nullptr, nullptr));
  cv::Mat padded = cv::Mat::zeros(size.height + 1, (size.width / kSpare + 2) * kSpare, CV_8UC(channels));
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
  const auto [transposes, mirrors_x, mirrors_y] = pixels_->turn;
  if (transposes) picture = picture.t();
  if (mirrors_x || mirrors_y) cv::flip(picture, picture, mirrors_x && mirrors_y ? -1 : mirrors_x ? 1 : 0);
  return picture;
}

bool VideoFrame::isDamaged() const {
  return pixels_->frame->decode_error_flags != 0 || (pixels_->frame->flags & AV_FRAME_FLAG_CORRUPT) != 0;
}

bool VideoFrame::standsAlone() const {
  return pixels_->frame->pict_type == AV_PICTURE_TYPE_I;
}

struct VideoReader::State {
  Container container;
  std::unique_ptr<AVCodecContext, FreeAv> codec;
  std::optional<VideoFrame> last;
  std::deque<VideoFrame> recent;  ///< Those before it, with no gap.
};

VideoReader::VideoReader(const std::filesystem::path& file) : state_(new State{Container(file)}) {
  const AVCodecParameters* parameters = state_->container.video->codecpar;
  const AVCodec* decoder = avcodec_find_decoder(parameters->codec_id);
  state_->codec.reset(avcodec_alloc_context3(decoder));
  state_->codec->max_pixels = kMostVideoPixels;
  state_->codec->thread_count = 0;
  if (decoder == nullptr || avcodec_parameters_to_context(state_->codec.get(), parameters) < 0 ||
      avcodec_open2(state_->codec.get(), decoder, nullptr) < 0)
    throw InputError("encoding-not-supported", file.string(),
                     phrase("its codec, {}, cannot be decoded", avcodec_get_name(parameters->codec_id)),
                     "Convert it to H.264");
}

VideoReader::~VideoReader() = default;

std::optional<VideoFrame> VideoReader::next() {
  auto& [container, codec, last, recent] = *state_;
  const auto pixels = std::make_shared<VideoFrame::Pixels>();
  for (int status = 0; (status = avcodec_receive_frame(codec.get(), pixels->frame.get())) != 0;) {
    if (status == AVERROR_EOF) return std::nullopt;
    if (!container.read()) {
      if (avcodec_send_packet(codec.get(), nullptr) == AVERROR_EOF) return std::nullopt;
    } else if (container.packet->stream_index == container.video->index) {
      avcodec_send_packet(codec.get(), container.packet.get());
    }
  }
  pixels->turn = container.turn;
  const auto t = container.secondsOf(pixels->frame->best_effort_timestamp, *container.video);
  return last = VideoFrame(t.value_or(last ? last->t + container.period_s : 0), pixels);
}

std::optional<VideoFrame> VideoReader::frameAt(double t) {
  constexpr double kWorthSeeking = 3;  // s
  constexpr double kMostKeptPixels = 1e8;
  auto& [container, codec, last, recent] = *state_;
  const double slack = container.period_s / 2;
  for (const VideoFrame& frame : recent) {
    if (std::abs(frame.t - t) <= slack) return frame;
  }
  // In a stream with no index, a seek may land too late, or on a frame that needs earlier ones. It is then retried from
  // farther back.
  const bool is_near = last && last->t <= t + slack && last->t > t - kWorthSeeking;
  for (double back = 0; !is_near && back < 100; back = 4 * back + 1) {
    const double stamp = (t - back + container.start_s) / av_q2d(container.video->time_base);
    av_seek_frame(container.format.get(), container.video->index, std::llround(stamp), AVSEEK_FLAG_BACKWARD);
    avcodec_flush_buffers(codec.get());
    last.reset();
    recent.clear();
    if ((next() && last->t <= t + slack) || back > t + 1) break;
  }
  while (last && last->t < t - slack) {
    const VideoFrame before = *last;
    if (!next()) break;
    recent.push_back(before);
    if (static_cast<double>(recent.size()) * codec->width * codec->height > kMostKeptPixels) recent.pop_front();
  }
  return last;
}

}  // namespace triptych::app
