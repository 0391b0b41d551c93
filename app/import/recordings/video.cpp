#include <fmt/core.h>

#include "app/import/recordings/keyframe_store.h"
#include "app/import/recordings/log_pairing.h"
#include "app/import/recordings/recordings.h"
#include "app/video/video_file.h"
#include "mosaic/image/image_file.h"

namespace triptych::app {
namespace {

/// The telemetry in the video's KLV or subtitles, on the video's clock.
Streams ownTelemetry(const fs::path& file, VideoFacts& facts, const Settings& settings, std::string& format) {
  const bool is_given = kindOfFile(settings.log) == FileKind::kSubtitles;
  fs::path subtitles = is_given ? settings.log : fs::path();
  for (const char* ending : {".SRT", ".srt"}) {
    if (subtitles.empty() && fs::exists(fs::path(file).replace_extension(ending)))
      subtitles = fs::path(file).replace_extension(ending);
  }
  if (!facts.klv.empty() && !is_given) {
    facts.klv_timing.checks_sums = settings.checksums;
    format += " with KLV";
    Streams streams = parseKlv(facts.klv, file, facts.klv_timing);
    if (streams.aims.empty())
      streams.findings.warn("klv-unknown", file.string(), "its KLV holds no packet of ST 0601 or ST 0104.");
    return streams;
  }
  if (subtitles.empty() && facts.subtitles.empty()) return {};
  format += " with subtitles";
  return subtitles.empty() ? parseSubtitles(facts.subtitles, file) : readLog(subtitles, settings);
}

PictureStream picturesOf(const fs::path& file, const VideoFacts& facts) {
  constexpr int kQuality = 96;
  return {{file}, "", facts.frame_times, [file](const std::function<void(const Picture&)>& visit) {
            VideoReader reader(file);
            while (const std::optional<VideoFrame> frame = reader.next())
              visit({frame->t, [&] { return frame->picture(mosaic::KeyframeChooser::kSide, false); },
                     [frame] { return mosaic::encodeImage(frame->picture(INT_MAX, true), ".jpg", kQuality); }});
          }};
}

}  // namespace

Flight readVideo(const fs::path& file, const ImportJob& job) {
  const Settings& settings = job.settings;
  VideoFacts facts = inspectVideo(file);
  std::string format = "video";
  const Streams own = ownTelemetry(file, facts, settings, format);
  const bool has_log = !settings.log.empty() && kindOfFile(settings.log) != FileKind::kSubtitles;
  Recording recording{has_log ? settings.log : file, has_log ? readLog(settings.log, settings) : own};
  Keyframes keyframes =
      keyframesOf(picturesOf(file, facts), !recording.streams.imu.empty(), has_log && !settings.log_offset_s, job);
  recording.frames = std::move(keyframes.frames);
  recording.lenses = {unknownLens(facts.width, facts.height, facts.pixel_aspect)};
  double offset = 0;
  if (has_log) {
    format += fmt::format(" and {}", nameOf(kindOfFile(settings.log).value()));
    offset = pairWithLog({.date_at_zero = own.utc_at_zero ? own.utc_at_zero : facts.created_utc,
                          .positions = own.fixes,
                          .turns = [&] { return keyframes.turns; }},
                         settings, recording);
    if (recording.streams.aims.empty()) {
      recording.streams.aims = own.aims;
      for (Aim& aim : recording.streams.aims) aim.t += offset;
    }
  }
  Flight flight = flightOf(std::move(recording), settings);
  flight.format = format;
  flight.video = {file, offset};
  flight.recorded_frames = facts.frame_times.size();
  if (flight.fixes.empty() && !flight.hasImu())
    flight.findings.warn(
        "no-positions",
        "The video comes with no positions, so its mosaic has no place, scale or north. Put its .SRT file beside it, "
        "or give --log or --gcp.");
  return flight;
}

}  // namespace triptych::app
