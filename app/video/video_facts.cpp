#include "app/video/video_facts.h"

#include <set>

#include <fmt/core.h>

#include "app/formats/clocks.h"
#include "app/formats/klv_packet.h"
#include "app/formats/video_packets.h"
#include "app/video/container.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

bool hasTag(const AVStream& stream, std::string_view tag) {
  return stream.codecpar->codec_tag == MKTAG(tag[0], tag[1], tag[2], tag[3]);
}

bool isDjiTrack(const AVStream& stream) {
  return hasTag(stream, "djmd") || hasTag(stream, "dbgi");
}

std::string nameOfStream(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  const char* type = av_get_media_type_string(codec.codec_type);
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> tag{};
  const bool has_codec = codec.codec_id != AV_CODEC_ID_NONE && codec.codec_id != AV_CODEC_ID_BIN_DATA;
  return fmt::format("{} {} ({})", type != nullptr ? type : "stream", stream.index,
                     has_codec ? avcodec_get_name(codec.codec_id) : av_fourcc_make_string(tag.data(), codec.codec_tag));
}

class VideoInspector {
 public:
  explicit VideoInspector(const std::filesystem::path& file) : file_(file), container_(file) {}

  VideoFacts inspect() {
    constexpr std::size_t kMostTelemetry = std::size_t{1} << 29U;
    while (container_.read()) {
      const AVPacket& packet = *container_.packet;
      const AVStream& stream = *container_.format->streams[packet.stream_index];
      const std::string_view bytes(reinterpret_cast<const char*>(packet.data), packet.size);
      if (bytes.size() <= 2 || (packet.flags & AV_PKT_FLAG_DISCARD) != 0) continue;
      if (&stream == container_.video) {
        takePicture(packet, bytes);
      } else if (takeTelemetry(stream, packet, bytes)) {
        used_.insert(stream.index);
        telemetry_size_ += bytes.size();
      }
      if (telemetry_size_ > kMostTelemetry)
        throw InputError("past-limit", file_.string(), "it holds over 512 MB of telemetry", "Split it into parts");
    }
    if (facts_.frame_times.empty()) throw InputError("no-frames", file_.string(), "it holds no frame", "Copy it again");
    describePictures();
    findMissingFrames();
    for (const AVStream* stream : std::span(container_.format->streams, container_.format->nb_streams))
      accountFor(*stream);
    return std::move(facts_);
  }

 private:
  void takePicture(const AVPacket& packet, std::string_view bytes) {
    constexpr std::size_t kLongestZeros = 16;  // No codec begins a picture with so many.
    video_t_ = container_.secondsOf(packet.pts, *container_.video).value_or(video_t_ + container_.period_s);
    facts_.frame_times.push_back(video_t_);
    const bool is_blank = container_.video->codecpar->codec_id != AV_CODEC_ID_RAWVIDEO &&
                          bytes.size() > kLongestZeros && bytes.find_first_not_of('\0') > kLongestZeros;
    if (is_blank || (packet.flags & AV_PKT_FLAG_CORRUPT) != 0)
      facts_.damage.emplace_back(video_t_, video_t_ + container_.period_s);
    if (const auto stamp = frameStampIn(bytes)) facts_.klv_timing.stamped_frames[*stamp] = video_t_;
  }

  /// Returns whether it is of a kind that Triptych reads.
  bool takeTelemetry(const AVStream& stream, const AVPacket& packet, std::string_view bytes) {
    const std::optional<double> t = container_.secondsOf(packet.pts, stream);
    const AVCodecID codec = stream.codecpar->codec_id;
    if (t && hasTag(stream, "gpmd")) {
      facts_.gpmf.push_back({*t, av_q2d(stream.time_base) * static_cast<double>(packet.duration), std::string(bytes)});
    } else if (stream.codecpar->codec_type == AVMEDIA_TYPE_DATA && klv_stream_.value_or(stream.index) == stream.index &&
               (codec == AV_CODEC_ID_SMPTE_KLV || bytes.starts_with(kKlvPrefix))) {
      klv_stream_ = stream.index;
      // A stream with no time stamps takes the time of the latest picture.
      facts_.klv_timing.video_times[facts_.klv.size()] = t.value_or(std::max(video_t_, 0.0));
      facts_.klv_timing.times_are_rough |= !t;
      facts_.klv += klvInCells(bytes);
    } else if (t && (codec == AV_CODEC_ID_MOV_TEXT || codec == AV_CODEC_ID_SUBRIP)) {
      const long milliseconds = std::lround(1000 * std::max(*t, 0.0));
      facts_.subtitles += fmt::format("0:0:{},{:03} -->\n{}\n\n", milliseconds / 1000, milliseconds % 1000,
                                      bytes.substr(codec == AV_CODEC_ID_MOV_TEXT ? 2 : 0));
    } else {
      return false;
    }
    return true;
  }

  void describePictures() {
    const AVCodecParameters& codec = *container_.video->codecpar;
    std::tie(facts_.width, facts_.height, facts_.turn, facts_.period_s) =
        std::tie(codec.width, codec.height, container_.turn, container_.period_s);
    const double aspect = av_q2d(av_guess_sample_aspect_ratio(container_.format.get(), container_.video, nullptr));
    if (aspect > 0.25 && aspect < 4) facts_.pixel_aspect = facts_.turn.transposes ? 1 / aspect : aspect;
    if (facts_.turn.transposes) std::swap(facts_.width, facts_.height);
    if (const AVDictionaryEntry* created = av_dict_get(container_.format->metadata, "creation_time", nullptr, 0))
      facts_.created_utc = parseDateTime(created->value);
    if (const auto& stamps = facts_.klv_timing.stamped_frames; !stamps.empty())
      facts_.created_utc = stamps.begin()->first - stamps.begin()->second;
    std::vector<double>& times = facts_.frame_times;
    std::ranges::sort(times);
    if (codec.field_order <= AV_FIELD_PROGRESSIVE) return;
    const auto isSameFrame = [&](double kept, double t) {
      return t - kept < 0.75 * container_.period_s;
    };  // Each field may be a packet.
    times.erase(std::unique(times.begin(), times.end(), isSameFrame), times.end());
  }

  /// Gaps between the frames, and an end that comes before the one that the file's index gives.
  void findMissingFrames() {
    const double least_gap = 1 + 4 * container_.period_s;
    const std::vector<double>& times = facts_.frame_times;
    for (std::size_t i = 1; i < times.size(); ++i) {
      if (times[i] - times[i - 1] > least_gap) facts_.damage.emplace_back(times[i - 1] + container_.period_s, times[i]);
    }
    const AVStream& video = *container_.video;
    const double end = video.duration > 0 ? av_q2d(video.time_base) * static_cast<double>(video.duration)
                       : container_.format->nb_streams == 1
                           ? static_cast<double>(container_.format->duration) / AV_TIME_BASE
                           : 0;
    if (container_.format->duration_estimation_method == AVFMT_DURATION_FROM_STREAM &&
        end > facts_.duration() + 0.5 + 2 * container_.period_s)
      facts_.damage.emplace_back(facts_.duration(), end);
  }

  void accountFor(const AVStream& stream) {
    const AVMediaType type = stream.codecpar->codec_type;
    facts_.has_dji_track |= isDjiTrack(stream);
    const char* why =
        &stream == container_.video || used_.contains(stream.index) ? ""
        : type == AVMEDIA_TYPE_VIDEO || (klv_stream_ && stream.codecpar->codec_id == AV_CODEC_ID_SMPTE_KLV)
            ? kAnotherIsUsed
        : type == AVMEDIA_TYPE_AUDIO || hasTag(stream, "tmcd") || hasTag(stream, "fdsc") ? kNotForNavigation
        : isDjiTrack(stream) ? "it is DJI's telemetry, whose format is not published"
                             : "it is empty, or in no format that Triptych reads";
    facts_.account.entries.push_back({file_, nameOfStream(stream), why});
  }

  const std::filesystem::path& file_;
  Container container_;
  VideoFacts facts_;
  double video_t_ = -container_.period_s;
  std::optional<int> klv_stream_;
  std::set<int> used_;
  std::size_t telemetry_size_ = 0;
};

}  // namespace

VideoFacts inspectVideo(const std::filesystem::path& file) {
  return VideoInspector(file).inspect();
}

}  // namespace triptych::app
