#include "app/formats/clocks.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "app/files/text_file.h"
#include "app/formats/words.h"

namespace triptych::app {

std::optional<double> startOfDay(double year, double month, double day) {
  if (!(year >= 1900 && year <= 2200 && month >= 1 && month <= 12 && day >= 1 && day <= 31)) return std::nullopt;
  const auto date = std::chrono::year(static_cast<int>(year)) / static_cast<int>(month) / static_cast<int>(day);
  if (!date.ok()) return std::nullopt;
  return kSecondsInDay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<double> parseDateTime(std::string_view text) {
  text = trimmed(text);
  const std::size_t between = text.find_first_of("T ");
  if (between == std::string_view::npos) return std::nullopt;
  const std::size_t zone_at = std::min(text.find_first_of("Z+-", between), text.size());
  const auto date = numbersOf(split(text.substr(0, between), "-/.:"));
  const auto time = numbersOf(split(text.substr(between + 1, zone_at - between - 1), ":"));
  if (!date || !time || date->size() != 3 || time->size() != 3) return std::nullopt;
  const std::optional<double> midnight = startOfDay((*date)[0], (*date)[1], (*date)[2]);
  if (!midnight || (*time)[0] > 24 || (*time)[1] >= 60 || (*time)[2] >= 61) return std::nullopt;
  const double local = *midnight + 3600 * (*time)[0] + 60 * (*time)[1] + (*time)[2];

  const std::string_view zone = text.substr(zone_at);
  if (zone.empty() || zone == "Z") return local;
  const auto hours = parseNumber(zone.substr(1, 2));
  const auto minutes = zone.size() > 3 ? parseNumber(zone.substr(zone[3] == ':' ? 4 : 3)) : 0;
  if (!hours || !minutes || *hours > 14 || *minutes >= 60) return std::nullopt;
  return local - (zone[0] == '-' ? -1 : 1) * (3600 * *hours + 60 * *minutes);
}

double leapSecondsAt(double utc) {
  // The first month after each leap second since 1980, from the IERS's Bulletin C.
  constexpr std::array<std::array<int, 2>, 18> kLeaps{{{1981, 7},
                                                       {1982, 7},
                                                       {1983, 7},
                                                       {1985, 7},
                                                       {1988, 1},
                                                       {1990, 1},
                                                       {1991, 1},
                                                       {1992, 7},
                                                       {1993, 7},
                                                       {1994, 7},
                                                       {1996, 1},
                                                       {1997, 7},
                                                       {1999, 1},
                                                       {2006, 1},
                                                       {2009, 1},
                                                       {2012, 7},
                                                       {2015, 7},
                                                       {2017, 1}}};
  return static_cast<double>(
      std::ranges::count_if(kLeaps, [&](const auto& leap) { return utc >= startOfDay(leap[0], leap[1], 1); }));
}

double utcFromGps(double gps) {
  return gps - leapSecondsAt(gps - leapSecondsAt(gps));
}

double utcFromGpsWeek(double week, double seconds) {
  return utcFromGps(startOfDay(1980, 1, 6).value() + week * kSecondsInWeek + seconds);
}

}  // namespace triptych::app
