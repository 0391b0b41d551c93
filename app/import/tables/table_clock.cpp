#include "app/import/tables/table_clock.h"

#include <utility>

#include "app/formats/clocks.h"

namespace triptych::app {

double TableClock::read(TableReader& table) {
  constexpr double kNearTheChange = 600;  // s
  const std::string& cell = table.text("t");
  const std::optional<double> dated = cell.find(':') == std::string::npos ? std::nullopt : parseDateTime(cell);
  double t = dated ? *dated : unit_ * table.number("t");
  if (const double before = std::exchange(last_, t);
      before > kSecondsInWeek - kNearTheChange && before <= kSecondsInWeek && t >= 0 && t < kNearTheChange) {
    ++weeks_;
    findings_.warn("gps-week-changes", lineOf(table.file(), table.line()),
                   "the GPS week changes, so later times count on past its end.");
  }
  t += weeks_ * kSecondsInWeek;
  if (scale_ == "gps-week" && layout_.gps_week) t = utcFromGpsWeek(*layout_.gps_week, t);
  if (scale_ == "gps") t = utcFromGps(t);
  return t + layout_.time_offset_s;
}

}  // namespace triptych::app
