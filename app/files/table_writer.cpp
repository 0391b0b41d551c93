#include "app/files/table_writer.h"

#include <fmt/core.h>

namespace triptych::app {

TableWriter& TableWriter::text(std::string_view cell) {
  const bool quoted = cell.find_first_of(",;\t\"\r\n") != std::string_view::npos;
  if (quoted) text_ += '"';
  if (trimmed(cell).find_first_of("=+-@\r") == 0) text_ += '\'';
  for (const char c : cell) text_.append(c == '"' ? 2 : 1, c);
  text_ += quoted ? "\"," : ",";
  return *this;
}

TableWriter& TableWriter::number(std::optional<double> value, int decimals) {
  if (value && std::isfinite(*value)) text_ += fmt::format("{:.{}f}", *value, decimals);
  text_ += ',';
  return *this;
}

TableWriter& TableWriter::numbers(const Vector3d& values, int decimals) {
  for (const double value : values) number(value, decimals);
  return *this;
}

TableWriter& TableWriter::position(const nav::Geodetic& place) {
  return number(place.lat_deg, 9).number(place.lon_deg, 9).number(place.height_m, 4);
}

void TableWriter::endRow() {
  text_.back() = '\n';
}

}  // namespace triptych::app
