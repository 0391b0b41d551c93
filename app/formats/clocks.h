#pragma once

#include <optional>
#include <string_view>

/// Times are seconds. UTC is counted as Unix time is.
namespace triptych::app {

constexpr double kSecondsInDay = 86400;
constexpr double kSecondsInWeek = 7 * kSecondsInDay;

/// The midnight that begins a day, or nothing if there is no such day.
std::optional<double> startOfDay(double year, double month, double day);
/// From a date, year first, and a time, such as "2024-03-18T14:49:10.35Z" or "2024/03/18 14:49:10". A zone such as
/// "+02:00" is allowed for.
std::optional<double> parseDateTime(std::string_view text);

/// How far GPS time was ahead of UTC, by the leap seconds that ERFA knows.
double leapSecondsAt(double utc);
/// From GPS time that is written as a date, or counted as Unix time is.
double utcFromGps(double gps);
double utcFromGpsWeek(double week, double seconds);

}  // namespace triptych::app
