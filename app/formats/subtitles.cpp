#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/formats/parsers.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

/// The text of one cue, in lower case.
class Cue {
 public:
  explicit Cue(std::string_view text) : text_(lowerCase(text)) {}

  /// The text of the number that follows a label and its colon.
  [[nodiscard]] std::string_view word(std::string_view label) const {
    const std::string_view rest = after(label);
    const std::size_t from = std::min(rest.find_first_not_of(" :"), rest.size());
    return rest.substr(from, rest.find_first_not_of("+-.0123456789", from) - from);
  }

  [[nodiscard]] std::optional<double> number(std::initializer_list<std::string_view> labels) const {
    for (const std::string_view label : labels) {
      if (const auto value = parseNumber(word(label))) return value;
    }
    return std::nullopt;
  }

  /// The comma-separated values in the parentheses after a label.
  [[nodiscard]] Words list(std::string_view label) const {
    const std::string_view rest = trimmed(after(label));
    return rest.starts_with('(') ? wordsOf(rest.substr(1, rest.find(')') - 1), ", \xC2\xB0") : Words();
  }

 private:
  [[nodiscard]] std::string_view after(std::string_view label) const {
    const auto is_in_word = [&](std::size_t at) {
      return at < text_.size() &&
             (std::isalpha(static_cast<unsigned char>(text_[at])) != 0 || text_[at] == '.' || text_[at] == '_');
    };
    for (std::size_t at = text_.find(label); at != std::string::npos; at = text_.find(label, at + 1)) {
      if (!is_in_word(at - 1) && !is_in_word(at + label.size()))
        return std::string_view(text_).substr(at + label.size());
    }
    return {};
  }

  std::string text_;
};

/// From "00:01:02,500 --> ...".
std::optional<double> startOf(std::string_view line) {
  const auto parts = numbersOf(wordsOf(line.substr(0, line.find("-->")), ":,. "));
  if (!parts || parts->size() != 4) return std::nullopt;
  return 3600 * (*parts)[0] + 60 * (*parts)[1] + (*parts)[2] + (*parts)[3] / 1000;
}

/// The date and time in a cue, without any milliseconds after a comma.
std::optional<double> dateIn(std::string_view cue) {
  for (const std::string_view line : split(cue, "\n")) {
    const Words words = wordsOf(line, " ,<");
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
      if (const auto date = words[i].starts_with("20")
                                ? parseDateTime(std::string(words[i]) + " " + std::string(words[i + 1]))
                                : std::nullopt)
        return date;
    }
  }
  return std::nullopt;
}

/// The words for latitude and longitude, which are empty if there are none.
std::pair<std::string_view, std::string_view> coordinatesOf(const Cue& cue) {
  if (const std::string_view latitude = cue.word("latitude"); !latitude.empty())
    return {latitude, cue.word(cue.word("longitude").empty() ? "longtitude" : "longitude")};
  const Words parts = cue.list(cue.list("gps").empty() ? "rtk" : "gps");
  if (parts.size() < 2) return {};
  // DJI models that end the list with a height in metres put latitude first. The others end it with a satellite count,
  // and put longitude first.
  const auto is_beyond_pole = [](std::string_view word) { return std::abs(parseNumber(word).value_or(0)) > 90; };
  const bool has_latitude_first =
      is_beyond_pole(parts[1]) || (!is_beyond_pole(parts[0]) && parts.back().ends_with('m'));
  return has_latitude_first ? std::pair(parts[0], parts[1]) : std::pair(parts[1], parts[0]);
}

Aim aimOf(double t, const Cue& cue) {
  constexpr double kFilmWidth = 34.6;  // mm, of a 4:3 frame with the diagonal of 35 mm film.
  Aim aim{.t = t, .height_above_take_off_m = cue.number({"rel_alt", "barometer", "hb", "h"})};
  if (const auto focal = cue.number({"focal_len"})) {
    const bool is_in_tenths = cue.word("focal_len").find('.') == std::string_view::npos;
    const double zoom = cue.number({"dzoom_ratio"}).value_or(1);
    aim.focal_widths = *focal / (is_in_tenths ? 10 : 1) / kFilmWidth * (zoom >= 1000 ? zoom / 10000 : zoom);
  }
  if (const auto pitch = cue.number({"gb_pitch"}), yaw = cue.number({"gb_yaw"}); pitch && yaw) {
    aim.ned_from_camera =
        nav::lineOfSightRotation(radians(1) * Vector3d(cue.number({"gb_roll"}).value_or(0), *pitch, *yaw));
  } else if (const auto angles = numbersOf(cue.list("g.pry")); angles && angles->size() == 3) {
    aim.ned_from_camera = nav::lineOfSightRotation(radians(1) * Vector3d((*angles)[1], (*angles)[0], (*angles)[2]));
  }
  return aim;
}

/// Returns whether it has a position.
bool addCue(double t, const Cue& cue, Streams& streams) {
  constexpr double kMetresInDegree = 111e3;
  const Aim& aim = streams.aims.emplace_back(aimOf(t, cue));
  const auto [latitude, longitude] = coordinatesOf(cue);
  if (!parseNumber(latitude) || !parseNumber(longitude)) return false;
  const auto altitude = cue.number({"abs_alt", "altitude"});
  if (streams.fixes.empty())
    streams.heights = altitude                      ? Heights::kUnstated
                      : aim.height_above_take_off_m ? Heights::kAboveTakeOff
                                                    : Heights::kNone;
  const auto height = streams.heights == Heights::kUnstated ? altitude
                      : streams.heights == Heights::kNone   ? 0
                                                            : aim.height_above_take_off_m;
  if (!height) return false;
  // Some models round coordinates to about 10 m, so the quantisation error is added to the sigma.
  const auto decimals = static_cast<double>(latitude.size() - std::min(latitude.find('.'), latitude.size() - 1) - 1);
  const double rounding = kMetresInDegree * std::pow(10, -std::max(decimals, 3.0)) / std::sqrt(12);
  streams.fixes.push_back({t,
                           {*parseNumber(latitude), *parseNumber(longitude), *height},
                           std::hypot(kDefaultFixSigma, rounding),
                           2 * kDefaultFixSigma});
  return true;
}

}  // namespace

Streams parseSubtitles(std::string_view text, const std::string& file) {
  constexpr std::size_t kLongestCue = 4096;
  Streams streams;
  Losses lost;
  const Words lines = split(text, "\n");
  const auto is_timing = [&](std::size_t line) { return lines[line].find("-->") != std::string_view::npos; };
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (!is_timing(line)) continue;
    std::string cue;
    for (std::size_t next = line + 1; next < lines.size() && !is_timing(next) && cue.size() < kLongestCue; ++next) {
      if (trimmed(lines[next]).empty() && !cue.empty()) break;
      cue.append(lines[next].substr(0, kLongestCue)).push_back('\n');
    }
    const std::optional<double> t = startOf(lines[line]);
    if (const auto date = t && streams.aims.empty() ? dateIn(cue) : std::nullopt) streams.date_at_zero = *date - *t;
    if (!t || !addCue(*t, Cue(cue), streams)) lost.add(line + 1);
  }
  if (streams.aims.empty())
    throw InputError("no-subtitles", file, "it holds no subtitles",
                     "Give the .SRT file that the aircraft wrote beside its video");
  if (streams.fixes.empty()) {
    streams.findings.warn("no-fixes", file, "the subtitles hold no position.");
  } else {
    lost.report(streams.findings, file, "for want of a time or a position", "line");
  }
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
