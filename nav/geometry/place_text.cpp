#include "nav/geometry/place_text.h"

#include <regex>

#include <GeographicLib/GeoCoords.hpp>
#include <fmt/core.h>

namespace triptych::nav {
namespace {

std::string withMinutes(double angle_deg, const char* sides) {
  constexpr long kSteps = 600'000;  // In a degree.
  const long steps = std::lround(std::abs(angle_deg) * kSteps);
  return fmt::format("{}°{:07.4f}'{}", steps / kSteps, 60.0 * static_cast<double>(steps % kSteps) / kSteps,
                     sides[angle_deg < 0 ? 1 : 0]);
}

}  // namespace

std::string placeText(const Geodetic& place, Notation notation) {
  if (notation == Notation::kDegrees) return fmt::format("{:.7f}, {:.7f}", place.lat_deg, place.lon_deg);
  if (notation == Notation::kDegreesAndMinutes)
    return withMinutes(place.lat_deg, "NS") + " " + withMinutes(std::remainder(place.lon_deg, 360), "EW");
  const GeographicLib::GeoCoords grid(place.lat_deg, place.lon_deg);
  if (notation == Notation::kMgrs) return grid.MGRSRepresentation();
  return fmt::format("{}{} {:.2f} {:.2f}", grid.Zone() > 0 ? std::to_string(grid.Zone()) : "",
                     grid.Northp() ? 'N' : 'S', grid.Easting(), grid.Northing());
}

std::optional<Geodetic> placeFromText(std::string text) {
  constexpr std::size_t kLongest = 100;
  // GeographicLib wants no space within an angle or a grid reference, and no band after a zone.
  static const std::vector<std::pair<std::regex, const char*>> repairs{
      {std::regex(R"(^ *([NS]) ?(\d+)[ °]+([\d.]+)'?[ ,]+([EW]) ?(\d+)[ °]+([\d.]+)'? *$)"), "$1$2:$3 $4$5:$6"},
      {std::regex(R"(^ *(\d+) +([\d.]+) ?([NS])[ ,]+(\d+) +([\d.]+) ?([EW]) *$)"), "$1:$2$3 $4:$5$6"},
      {std::regex(R"((°|'|′) +(?=[\d.]+('|′|"|″)))"), "$1"},
      {std::regex(R"((°|'|′|"|″|\.\d+) +([NSEW])(?= |,|$))"), "$1$2"},
      {std::regex(R"(^ *(\d{1,2}) ?([A-Za-z]) ?([A-Za-z]{2}) *(\d*) *(\d*) *$)"), "$1$2$3$4$5"},
      {std::regex(R"(^ *(\d{1,2}) ?[C-M](?= +\d{6}))"), "$1S"},
      {std::regex(R"(^ *(\d{1,2}) ?[NP-RT-X](?= +\d{6}))"), "$1N"}};
  if (text.size() > kLongest) return std::nullopt;
  for (const auto& [pattern, repair] : repairs) text = std::regex_replace(text, pattern, repair);
  try {
    const GeographicLib::GeoCoords read(text);
    return std::isfinite(read.Latitude() + read.Longitude())
               ? std::optional(Geodetic{read.Latitude(), read.Longitude()})
               : std::nullopt;
  } catch (const GeographicLib::GeographicErr&) {
    return std::nullopt;
  }
}

}  // namespace triptych::nav
