#include "app/video/video_writer.h"

#include "app/video/container.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr AVRational kVideoTick{1, 90'000};

}  // namespace

struct VideoWriter::State {
  void check(int status) const {
    std::array<char, AV_ERROR_MAX_STRING_SIZE> cause{};
    if (status < 0)
      throw Error("write-failed", name,
                  phrase("it cannot be written ({})", av_make_error_string(cause.data(), cause.size(), status)),
                  "Free some space, or choose another folder");
  }

  /// Null ends the stream.
  void encode(const AVFrame* frame) const {
    check(avcodec_send_frame(codec.get(), frame));
    for (const std::unique_ptr<AVPacket, FreeAv> packet(av_packet_alloc());
         avcodec_receive_packet(codec.get(), packet.get()) == 0;) {
      packet->duration = std::llround(period_s * kVideoTick.den);
      av_packet_rescale_ts(packet.get(), kVideoTick, format->streams[0]->time_base);
      check(av_interleaved_write_frame(format.get(), packet.get()));
    }
  }

  std::string name;
  double period_s = 0;
  std::shared_ptr<AVFormatContext> format;
  std::unique_ptr<AVCodecContext, FreeAv> codec;
  std::unique_ptr<SwsContext, FreeAv> scaler;
};

VideoWriter::VideoWriter(const std::filesystem::path& file, const cv::Size& size, double period_s)
    : state_(new State{file.filename(), period_s}) {
  av_log_set_level(AV_LOG_QUIET);
  AVFormatContext* format = nullptr;
  state_->check(avformat_alloc_output_context2(&format, nullptr, "mp4", nullptr));
  state_->format.reset(format, [](AVFormatContext* own) {
    avio_closep(&own->pb);
    avformat_free_context(own);
  });
  const AVCodec* encoder = avcodec_find_encoder(AV_CODEC_ID_H264);
  state_->codec.reset(avcodec_alloc_context3(encoder));
  AVCodecContext& codec = *state_->codec;
  codec.width = size.width / 2 * 2;
  codec.height = size.height / 2 * 2;
  codec.pix_fmt = AV_PIX_FMT_YUV420P;
  codec.colorspace = AVCOL_SPC_SMPTE170M;
  codec.time_base = kVideoTick;
  codec.framerate = av_d2q(1 / period_s, kVideoTick.den);
  codec.gop_size = 30;
  codec.max_b_frames = 0;
  codec.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  AVDictionary* options = nullptr;
  av_dict_parse_string(&options, "preset=veryfast:crf=17", "=", ":", 0);
  const int opened = avcodec_open2(&codec, encoder, &options);
  av_dict_free(&options);
  state_->check(opened);
  AVStream* stream = avformat_new_stream(format, nullptr);
  stream->time_base = kVideoTick;
  state_->check(avcodec_parameters_from_context(stream->codecpar, &codec));
  state_->check(avio_open(&format->pb, ("file:" + file.string()).c_str(), AVIO_FLAG_WRITE));
  state_->check(avformat_write_header(format, nullptr));
  state_->scaler.reset(sws_getContext(codec.width, codec.height, AV_PIX_FMT_RGB24, codec.width, codec.height,
                                      codec.pix_fmt, SWS_BILINEAR, nullptr, nullptr, nullptr));
}

VideoWriter::~VideoWriter() = default;

void VideoWriter::add(double t, const cv::Mat& rgb) {
  const AVCodecContext& codec = *state_->codec;
  CV_Assert(rgb.cols >= codec.width && rgb.rows >= codec.height && rgb.type() == CV_8UC3);
  const std::unique_ptr<AVFrame, FreeAv> frame(av_frame_alloc());
  std::tie(frame->width, frame->height, frame->format) = std::tuple(codec.width, codec.height, codec.pix_fmt);
  frame->pts = std::llround(t * kVideoTick.den);
  state_->check(av_frame_get_buffer(frame.get(), 0));
  const std::array<const std::uint8_t*, 4> planes{rgb.data};
  const std::array<int, 4> strides{static_cast<int>(rgb.step)};
  sws_scale(state_->scaler.get(), planes.data(), strides.data(), 0, codec.height, frame->data, frame->linesize);
  state_->encode(frame.get());
}

void VideoWriter::finish() {
  state_->encode(nullptr);
  state_->check(av_write_trailer(state_->format.get()));
  state_->check(avio_closep(&state_->format->pb));
}

}  // namespace triptych::app
