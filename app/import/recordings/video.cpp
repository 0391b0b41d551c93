#include <fmt/core.h>

#include "app/import/recordings/frame_telemetry.h"
#include "app/import/recordings/keyframe_store.h"
#include "app/import/recordings/log_pairing.h"
#include "app/import/recordings/recordings.h"
#include "mosaic/image/image_file.h"

namespace triptych::app {
namespace {

/// Damage lasts in the frames that follow, until one stands alone. Some encoders send none, and heal bit by bit.
void playSound(const VideoPart& part, const std::function<void(const Picture&)>& visit) {
  constexpr int kQuality = 96;
  constexpr double kLongestHealing = 5;  // s
  VideoReader reader(part.file);
  double healed_t = -1e9;
  while (const std::optional<VideoFrame> frame = reader.next()) {
    if (frame->isDamaged()) healed_t = frame->t + kLongestHealing;
    if (frame->standsAlone() && !frame->isDamaged()) healed_t = frame->t;
    if (frame->t < healed_t) continue;
    visit({part.start_s + frame->t, [&] { return frame->picture(mosaic::KeyframeChooser::kSide, false); },
           [frame] { return mosaic::encodeImage(frame->picture(INT_MAX, true), ".jpg", kQuality); }});
  }
}

/// The parts must outlive it.
PictureStream picturesOf(const std::vector<VideoPart>& parts) {
  const DisplayTurn& turn = parts[0].facts.turn;
  PictureStream stream{
      .topic = turn == DisplayTurn() ? "" : fmt::format("{} {} {}", turn.transposes, turn.mirrors_x, turn.mirrors_y),
      .play = [&parts](const std::function<void(const Picture&)>& visit) {
        for (const VideoPart& part : parts) playSound(part, visit);
      }};
  for (const VideoPart& part : parts) {
    stream.files.push_back(part.file);
    for (const double t : part.facts.frame_times) stream.times.push_back(part.start_s + t);
  }
  return stream;
}

std::vector<Frame> framesWithTelemetry(const std::vector<double>& times, double offset, const Streams& streams) {
  Findings told_later;
  const std::vector<nav::GnssFix> fixes = ellipsoidalFixes(streams, told_later);
  std::vector<Frame> frames;
  for (const double t : times)
    giveTelemetry(streams, fixes, {nav::panTiltRotation(0, 0)}, 0, frames.emplace_back(Frame{.t = t + offset}));
  return frames;
}

void noteDamage(const VideoPart& part, const Keyframes& keyframes, Findings& findings) {
  constexpr double kLongestLead =
      2;  // s. A stream that was joined midway begins with frames that lack their references.
  std::vector<std::pair<double, double>> spans = part.facts.damage;
  for (const auto& [first, last] : keyframes.undecoded) {
    const std::pair span(std::max(first - part.start_s, 0.0),
                         std::min(last - part.start_s + part.facts.period_s, part.facts.duration()));
    if (span.first < span.second && (span.first > part.facts.period_s || span.second > kLongestLead))
      spans.push_back(span);
  }
  std::ranges::sort(spans);
  std::vector<std::string> stretches;
  for (std::size_t i = 0; i < spans.size();) {
    auto [from, to] = spans[i];
    for (; i < spans.size() && spans[i].first <= to + 3 * part.facts.period_s; ++i) to = std::max(to, spans[i].second);
    stretches.push_back(fmt::format("from {:.1f} to {:.1f} s", from, to));
  }
  if (!stretches.empty())
    findings.warn("video-damaged", part.file.string(),
                  phrase("its pictures are damaged or missing {}. The rest is used.", listOf(stretches)));
}

}  // namespace

Flight readVideo(const std::vector<VideoPart>& parts, const ImportJob& job) {
  const Settings& settings = job.settings;
  const fs::path& file = parts[0].file;
  const VideoFacts& facts = parts[0].facts;
  std::string format = fmt::format("video{}{}", parts.size() > 1 ? " in " + countOf(parts.size(), "file") : "",
                                   parts[0].source.empty() ? "" : " with " + parts[0].source);
  Streams own;
  for (const VideoPart& part : parts) own.append(part.telemetry, part.start_s);
  const bool has_log = !settings.log.empty() && kindOfFile(settings.log) != FileKind::kSubtitles;
  Recording recording{has_log ? settings.log : file, has_log ? readLog(settings.log, settings) : own};
  const PictureStream pictures = picturesOf(parts);
  Keyframes keyframes = keyframesOf(pictures, !recording.streams.imu.empty(), has_log && !settings.log_offset_s, job);
  recording.frames = std::move(keyframes.frames);
  recording.lenses = {unknownLens(facts.width, facts.height, facts.pixel_aspect)};
  double offset = 0;
  if (has_log) {
    format += fmt::format(" and {}", nameOf(kindOfFile(settings.log).value()));
    offset = pairWithLog({.date_at_zero = own.utc_at_zero    ? own.utc_at_zero
                                          : own.date_at_zero ? own.date_at_zero
                                                             : facts.created_utc,
                          .positions = own.fixes,
                          .turns = [&] { return keyframes.turns; }},
                         settings, recording);
    if (recording.streams.aims.empty()) {
      recording.streams.aims = own.aims;
      for (Aim& aim : recording.streams.aims) aim.t += offset;
    }
  }
  if (has_log) own.contents.shift(offset);
  if (has_log) recording.streams.contents.append(own.contents);
  std::vector<Frame> every_frame = framesWithTelemetry(pictures.times, offset, recording.streams);
  const double first_t = recording.frames.front().t;
  Flight flight = flightOf(std::move(recording), settings);
  flight.format = format;
  const double calibrated_s = flight.frames.front().t - first_t;  // A calibration may have a time offset.
  for (Frame& frame : every_frame) frame.t += calibrated_s;
  flight.video = {.start_t = offset + calibrated_s, .frames = std::move(every_frame)};
  for (const VideoPart& part : parts) {
    flight.video->files[part.start_s] = part.file;
    flight.account.add(part.facts.account);
    noteDamage(part, keyframes, flight.findings);
  }
  flight.recorded_frames = pictures.times.size();
  if (flight.fixes.empty() && !flight.hasImu())
    flight.findings.warn(
        "no-positions",
        "The video comes with no positions, so its mosaic has no place, scale or north. Put its .SRT file beside it, "
        "or give --log or --gcp.");
  return flight;
}

}  // namespace triptych::app
