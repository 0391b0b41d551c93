#include "app/formats/clocks.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <span>
#include <sstream>

#include <date/date.h>
#include <erfa.h>

#include "app/files/text_file.h"

namespace triptych::app {

std::optional<double> startOfDay(double year, double month, double day) {
  if (!(year >= 1900 && year <= 2200 && month >= 1 && month <= 12 && day >= 1 && day <= 31)) return std::nullopt;
  const auto date = std::chrono::year(static_cast<int>(year)) / static_cast<int>(month) / static_cast<int>(day);
  if (!date.ok()) return std::nullopt;
  return kSecondsInDay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<double> parseDateTime(std::string_view text) {
  using namespace std::chrono_literals;
  std::string plain(trimmed(text));
  const std::size_t between = plain.find_first_of("T ");
  if (between == std::string::npos) return std::nullopt;
  // The date library parses one fixed format, so normalise the date's separators and make the time zone explicit.
  for (const char mark : {'/', '.', ':'}) std::ranges::replace(std::span(plain).first(between), mark, '-');
  plain[between] = ' ';
  if (plain.find_first_of("+-", between) == std::string::npos) {
    if (plain.ends_with('Z')) plain.pop_back();
    plain += "+0";
  }
  const bool is_zone_packed = plain.size() - plain.find_first_of("+-", between) == std::string_view("+hhmm").size();

  std::istringstream stream(plain);
  date::fields<std::chrono::duration<double>> read;  // A time point would refuse a leap second, and 24:00.
  std::chrono::minutes zone{};
  date::from_stream(stream, is_zone_packed ? "%F %H: %M: %18S %z" : "%F %H: %M: %18S %Ez", read,
                    static_cast<std::string*>(nullptr), &zone);
  if (!stream || stream.peek() != EOF || read.tod.hours() > 24h || read.tod.minutes() >= 60min ||
      read.tod.seconds() > 60s || std::chrono::abs(zone) >= 15h)
    return std::nullopt;
  const std::optional<double> midnight =
      startOfDay(int{read.ymd.year()}, unsigned{read.ymd.month()}, unsigned{read.ymd.day()});
  return midnight ? std::optional(*midnight + (read.tod.to_duration() - zone).count()) : std::nullopt;
}

std::string utcText(double utc) {
  return date::format("%FT%TZ",
                      date::sys_time<std::chrono::milliseconds>(std::chrono::milliseconds(std::llround(1000 * utc))));
}

double leapSecondsAt(double utc) {
  constexpr double kTaiAheadOfGps = 19;  // s
  // GPS time equalled UTC at its start in 1980. Clamping with `fmin` and `fmax` also removes NaN.
  const double within = std::fmin(std::fmax(utc, *startOfDay(1980, 1, 6)), *startOfDay(2200, 1, 1));
  const std::chrono::year_month_day day =
      std::chrono::sys_days(std::chrono::days(static_cast<int>(within / kSecondsInDay)));
  double tai_ahead = 0;
  eraDat(int{day.year()}, static_cast<int>(unsigned{day.month()}), 1, 0, &tai_ahead);
  return tai_ahead - kTaiAheadOfGps;
}

double utcFromGps(double gps) {
  return gps - leapSecondsAt(gps - leapSecondsAt(gps));
}

double utcFromGpsWeek(double week, double seconds) {
  return utcFromGps(startOfDay(1980, 1, 6).value() + week * kSecondsInWeek + seconds);
}

}  // namespace triptych::app
