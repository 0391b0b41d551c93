#include "app/import/recordings/video_parts.h"

#include <regex>

#include "app/import/recordings/log_files.h"
#include "mosaic/image/likeness.h"

namespace triptych::app {
namespace {

fs::path subtitlesOf(const fs::path& file, const Settings& settings) {
  if (kindOfFile(settings.log) == FileKind::kSubtitles) return settings.log;
  for (const char* ending : {".SRT", ".srt"}) {
    if (fs::exists(fs::path(file).replace_extension(ending))) return fs::path(file).replace_extension(ending);
  }
  return {};
}

void readTelemetry(const Settings& settings, VideoPart& part) {
  VideoFacts& facts = part.facts;
  const fs::path subtitles = subtitlesOf(part.file, settings);
  const bool takes_own = subtitles.empty() || subtitles != settings.log;
  if (takes_own && !facts.klv.empty()) {
    const KlvOptions options = klvOptionsOf(settings);
    std::tie(facts.klv_timing.checks_sums, facts.klv_timing.geoid) = std::tie(options.checks_sums, options.geoid);
    part.source = "KLV";
    part.telemetry = parseKlv(facts.klv, part.file, facts.klv_timing);
    if (part.telemetry.aims.empty())
      part.telemetry.findings.warn("klv-unknown", part.file.string(), "its KLV holds no packet of ST 0601 or ST 0104.");
  } else if (!subtitles.empty() || !facts.subtitles.empty()) {
    part.source = "subtitles";
    part.telemetry = subtitles.empty() ? parseSubtitles(facts.subtitles, part.file) : readLog(subtitles, settings);
  } else if (!facts.gpmf.empty()) {
    part.source = "GoPro's telemetry";
    part.telemetry = parseGpmf(facts.gpmf, part.file);
  } else if (facts.has_dji_track) {
    part.telemetry.findings.warn("dji-track-unread", part.file.string(),
                                 "it has a track of DJI's telemetry, whose format is not published. Switch on the "
                                 "aircraft's video subtitles, or give a log with --log.");
  }
}

/// GoPro puts the chapter's number before the recording's, as in GH020123, and the first may be named GOPR0123.
std::pair<std::size_t, std::string> orderOf(const fs::path& file) {
  static const std::regex chapter(R"(G(OPR|[A-Z](\d\d))(\d{4}))");
  const std::string stem = file.stem();
  std::smatch parts;
  return {stem.size(), stem.size() == 8 && std::regex_match(stem, parts, chapter) ? parts.str(3) + parts.str(2) : stem};
}

bool continues(const VideoPart& before, const VideoPart& after) {
  constexpr double kLongestPause = 2.5;  // s. Subtitles may give whole seconds only.
  constexpr double kLeastLikeness = 0.5;
  constexpr int kSide = 24;
  if (before.facts.width != after.facts.width || before.facts.height != after.facts.height) return false;
  for (const auto clock : {&Streams::utc_at_zero, &Streams::date_at_zero}) {
    if (before.telemetry.*clock && after.telemetry.*clock)
      return std::abs(*(after.telemetry.*clock) - *(before.telemetry.*clock) - before.facts.duration()) < kLongestPause;
  }
  const auto last = VideoReader(before.file).frameAt(before.facts.frame_times.back());
  const auto first = VideoReader(after.file).next();
  return last && first &&
         mosaic::likenessOf(last->picture(4 * kSide, false), first->picture(4 * kSide, false), kSide) > kLeastLikeness;
}

}  // namespace

VideoPart readVideoPart(const fs::path& file, const Settings& settings) {
  VideoPart part{file, inspectVideo(file)};
  readTelemetry(settings, part);
  return part;
}

std::vector<VideoPart> partsOfOneVideo(std::vector<fs::path> files, const Settings& settings) {
  std::ranges::sort(files, {}, orderOf);
  std::vector<VideoPart> parts;
  for (const fs::path& file : files) {
    VideoPart part = readVideoPart(file, settings);
    if (!parts.empty() && !continues(parts.back(), part)) return {};
    part.start_s = parts.empty() ? 0 : parts.back().start_s + parts.back().facts.duration();
    parts.push_back(std::move(part));
  }
  return parts;
}

}  // namespace triptych::app
