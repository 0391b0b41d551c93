#include <charconv>

#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/formats/parsers.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// What lies between the dollar and the star, or nothing if the checksum is wrong.
std::optional<std::string_view> checkedBody(std::string_view sentence) {
  const std::size_t star = sentence.find('*');
  const std::string_view body = sentence.substr(0, star);
  if (star == std::string_view::npos) return body;
  unsigned sum = 0;
  for (const char c : body) sum ^= static_cast<unsigned char>(c);
  unsigned stated = 0x100;
  const std::string_view digits = sentence.substr(star + 1, 2);
  std::from_chars(digits.data(), digits.data() + digits.size(), stated, 16);
  return sum == stated ? std::optional(body) : std::nullopt;
}

/// Splits a number such as hhmmss.ss or ddmmyy into its three parts.
Vector3d pairsOf(double packed) {
  return {std::floor(packed / 10000), std::fmod(std::floor(packed / 100), 100), std::fmod(packed, 100)};
}

class Sentences {
 public:
  void take(Words fields) {
    fields.resize(std::max<std::size_t>(fields.size(), 12));
    fields_ = std::move(fields);
    const std::string_view kind = fields_[0].substr(std::min<std::size_t>(2, fields_[0].size()));
    if ((kind != "GGA" && kind != "RMC" && kind != "GST" && kind != "ZDA") || !(at(1) >= 0 && at(1) < 240000)) return;
    const double of_day = pairsOf(at(1)).dot(Vector3d(3600, 60, 1));
    if (of_day + days_ * kSecondsInDay < t_ - kSecondsInDay / 2) ++days_;
    t_ = of_day + days_ * kSecondsInDay;
    if (kind == "GGA") takeFix();
    if (kind == "GST" && at(6) > 0 && at(7) > 0 && at(8) > 0) errors_[t_] = {std::max(at(6), at(7)), at(8)};
    const Vector3d date = pairsOf(at(9));
    const auto midnight = kind == "ZDA" ? startOfDay(at(4), at(3), at(2))
                          : kind == "RMC" && fields_[2] == "A"
                              ? startOfDay(date[2] + (date[2] < 80 ? 2000 : 1900), date[1], date[0])
                              : std::nullopt;
    if (midnight && !first_midnight_) first_midnight_ = *midnight - days_ * kSecondsInDay;
  }

  Streams finish() {
    for (nav::GnssFix& fix : streams_.fixes) {
      if (errors_.contains(fix.t)) std::tie(fix.sigma_h_m, fix.sigma_v_m) = errors_.at(fix.t);
      fix.t += first_midnight_.value_or(0);
    }
    if (first_midnight_) streams_.utc_at_zero = 0;
    return std::move(streams_);
  }

 private:
  [[nodiscard]] double at(std::size_t field) const { return parseNumber(fields_[field]).value_or(NAN); }

  [[nodiscard]] double degreesAt(std::size_t field) const {
    const double sign = fields_[field + 1] == "S" || fields_[field + 1] == "W" ? -1 : 1;
    return sign * (std::floor(at(field) / 100) + std::fmod(at(field), 100) / 60);
  }

  /// Reads a GGA sentence. Fix qualities above 5 are dead reckoning, manual or simulated, and are skipped.
  void takeFix() {
    if (!(at(6) >= 1 && at(6) <= 5)) return;
    const double sigma = (at(6) == 4 ? 0.03 : at(6) == 5 ? 0.5 : kDefaultFixSigma) * (at(8) > 1 ? at(8) : 1);
    if (streams_.fixes.empty()) streams_.heights = std::isfinite(at(11)) ? Heights::kEllipsoid : Heights::kSeaLevel;
    const double height = at(9) + (streams_.heights == Heights::kEllipsoid ? at(11) : 0);
    streams_.fixes.push_back({t_, {degreesAt(2), degreesAt(4), height}, sigma, 2 * sigma});
  }

  Words fields_;
  double t_ = 0;
  double days_ = 0;
  std::optional<double> first_midnight_;
  std::map<double, std::pair<double, double>> errors_;
  Streams streams_;
};

}  // namespace

Streams parseNmea(std::string_view text, const std::string& file) {
  Sentences sentences;
  Losses damaged;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    ++number;
    const std::size_t dollar = line.rfind('$');
    if (dollar == std::string_view::npos) continue;
    const auto body = checkedBody(line.substr(dollar + 1));
    // With no checksum, only the number of fields shows whether a sentence is complete.
    const bool is_cut = body && line.find('*') == std::string_view::npos && body->find("GGA") == 2 &&
                        std::ranges::count(*body, ',') < 12;
    body && !is_cut ? sentences.take(split(*body, ",")) : damaged.add(number);
  }
  Streams streams = sentences.finish();
  if (streams.fixes.empty())
    throw InputError("no-fixes", file, "it holds no GGA sentence with a fix", "Set the receiver to log GGA and RMC");
  damaged.report(streams.findings, file, "as damaged", "line");
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
