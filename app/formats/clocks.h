#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Times are seconds. UTC is counted as Unix time is.
namespace triptych::app {

constexpr double kSecondsInDay = 86400;
constexpr double kSecondsInWeek = 7 * kSecondsInDay;

/// The midnight that begins a day, or nothing if there is no such day.
std::optional<double> startOfDay(double year, double month, double day);
/// Parses a date, year first, and a time, such as "2024-03-18T14:49:10.35Z" or "2024/03/18 14:49:10", into UTC. A time
/// zone such as "+02:00" is applied.
std::optional<double> parseDateTime(std::string_view text);

/// In ISO 8601, to the millisecond.
std::string utcText(double utc);

/// GPS time minus UTC, in seconds, from ERFA's table of leap seconds.
double leapSecondsAt(double utc);
/// `gps` is GPS time in seconds since 1970, as parsed from a calendar date.
double utcFromGps(double gps);
double utcFromGpsWeek(double week, double seconds);

}  // namespace triptych::app
