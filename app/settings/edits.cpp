#include "app/settings/edits.h"

#include <fmt/format.h>

#include "app/files/text_file.h"
#include "app/formats/words.h"
#include "app/settings/options.h"
#include "nav/geometry/place_text.h"
#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::optional<Vector2d> parsePair(std::string_view text) {
  const Words parts = split(text, ",");
  const auto first = parseNumber(parts.front());
  const auto second = parseNumber(parts.back());
  return parts.size() == 2 && first && second ? std::optional(Vector2d(*first, *second)) : std::nullopt;
}

std::optional<int> parseFrame(std::string_view text) {
  constexpr double kLargest = 2e9;
  const std::optional<double> number = parseNumber(text);
  if (!number || *number != std::floor(*number) || *number < 0 || *number > kLargest) return std::nullopt;
  return static_cast<int>(*number);
}

double toMilliseconds(double seconds) {
  return std::round(seconds * 1000) / 1000;
}

using Naming = nav::AidEntry::Naming;

InputError noSuchUpdate(const std::string& text, const std::string& place) {
  std::vector<std::string> forms;
  for (const nav::AidEntry& aid : nav::aidRegistry())
    forms.push_back(aid.name + std::string(aid.naming == Naming::kByTime      ? ":SECONDS"
                                           : aid.naming == Naming::kByTriplet ? ":A,B,C"
                                                                              : ":FRAME"));
  return {"invalid-update", place, phrase("\"{}\" names no update", text),
          phrase("Write one of {}", listOf(forms, forms.size()))};
}

}  // namespace

UpdateName parseUpdateName(const std::string& text, const std::string& place) {
  const Words parts = split(text, ":");
  const auto kind = nav::aidNamed(parts.size() == 2 ? trimmed(parts.front()) : "");
  if (!kind) throw noSuchUpdate(text, place);
  const Naming naming = nav::entryOf(*kind).naming;
  if (naming == Naming::kByTriplet) {
    const nav::Triplet frames = parseTriplet(std::string(parts.back()), place);
    return {*kind, {frames.begin(), frames.end()}};
  }
  if (const auto frame = parseFrame(parts.back()); frame && naming != Naming::kByTime) return {*kind, {*frame}};
  if (const auto seconds = parseNumber(parts.back()); seconds && naming == Naming::kByTime)
    return {*kind, {}, toMilliseconds(*seconds)};
  throw noSuchUpdate(text, place);
}

UpdateName nameOf(const nav::UpdateRecord& record, int frame, double start_t) {
  const Naming naming = nav::entryOf(record.kind).naming;
  if (naming == Naming::kByTime) return {record.kind, {}, toMilliseconds(record.t - start_t)};
  if (naming == Naming::kByTriplet) return {record.kind, record.frames};
  return {record.kind, {naming == Naming::kByLastFrame && !record.frames.empty() ? record.frames.back() : frame}};
}

std::string toText(const UpdateName& name) {
  return name.frames.empty() ? fmt::format("{}:{}", nameOf(name.kind), name.seconds)
                             : fmt::format("{}:{}", nameOf(name.kind), fmt::join(name.frames, ","));
}

mosaic::MarkedPoint parseMarkedPoint(const std::string& text, std::size_t fewest, const std::string& place) {
  const Words sightings = split(text, "/");
  mosaic::MarkedPoint point;
  for (const std::string_view sighting : sightings) {
    const Words parts = split(sighting, ":");
    const auto frame = parseFrame(parts.front());
    const auto pixel = parsePair(parts.back());
    if (parts.size() == 2 && frame && pixel) point[*frame] = *pixel;
  }
  if (point.size() != sightings.size() || point.size() < fewest) {
    throw InputError("invalid-point", place,
                     phrase("\"{}\" is not a point in {} or more", text, countOf(fewest, "frame")),
                     "Write FRAME:X,Y for each frame, with / between, such as 4:120.5,300/8:131,412");
  }
  return point;
}

std::string toText(const mosaic::MarkedPoint& point) {
  std::vector<std::string> sightings;
  for (const auto& [frame, pixel] : point)
    sightings.push_back(fmt::format("{}:{:.2f},{:.2f}", frame, pixel.x(), pixel.y()));
  return fmt::format("{}", fmt::join(sightings, "/"));
}

std::vector<nav::Geodetic> parsePlaces(const std::string& text, std::size_t fewest, std::size_t most,
                                       const std::string& place) {
  const Words parts = split(text, "/");
  std::vector<nav::Geodetic> places;
  for (const std::string_view part : parts) {
    const std::optional<Vector2d> pair = parsePair(part);
    if (pair && std::abs(pair->x()) <= 90 && std::abs(pair->y()) <= 360) places.push_back({pair->x(), pair->y()});
    // A bare number would pass for part of a grid reference.
    const bool may_be_other = !pair && part.find_first_not_of("0123456789+-., ") != std::string_view::npos;
    if (const auto other = may_be_other ? nav::placeFromText(std::string(part)) : std::nullopt)
      places.push_back(*other);
  }
  if (places.size() == parts.size() && places.size() >= fewest && places.size() <= most) return places;
  if (most == 1)
    throw InputError("invalid-place", place, phrase("\"{}\" is not a place", text),
                     "Write latitude,longitude in degrees, such as 46.6,14.2, or degrees and minutes, UTM or MGRS");
  throw InputError("invalid-place", place,
                   phrase("\"{:.60}\" is not {}{} places", text, fewest, fewest < most ? " or more" : ""),
                   "Write latitude,longitude in degrees for each, with / between, such as 46.6,14.2/46.61,14.21");
}

std::string toText(const std::vector<nav::Geodetic>& places) {
  std::vector<std::string> parts;
  for (const nav::Geodetic& place : places) parts.push_back(fmt::format("{:.7f},{:.7f}", place.lat_deg, place.lon_deg));
  return fmt::format("{}", fmt::join(parts, "/"));
}

nav::MapPin parseMapPin(const std::string& text, const std::string& place) {
  const Words parts = split(text, "@");
  if (parts.size() != 2 || parts[0].find('/') != std::string_view::npos)
    throw InputError("invalid-point", place, phrase("\"{}\" is not a pixel and a place", text),
                     "Write FRAME:X,Y@LAT,LON, such as 4:120.5,300@46.6,14.2");
  const auto [frame, pixel] = *parseMarkedPoint(std::string(parts[0]), 1, place).begin();
  return {frame, pixel, parsePlaces(std::string(parts[1]), 1, 1, place).front()};
}

std::string toText(const nav::MapPin& pin) {
  return toText(mosaic::MarkedPoint{{pin.frame, pin.pixel}}) + "@" + toText(std::vector{pin.place});
}

mosaic::ChosenArea parseChosenArea(const std::string& text, const std::string& place) {
  constexpr std::size_t kMostAreaCorners = 1000;
  const Words parts = split(text, "@");
  if (parts.size() != 2)
    throw InputError("invalid-point", place, phrase("\"{:.60}\" is not a frame and a polygon", text),
                     "Write FRAME@LAT,LON/LAT,LON/LAT,LON");
  return {parseMarkedPoint(std::string(parts[0]) + ":0,0", 1, place).begin()->first,
          parsePlaces(std::string(parts[1]), 3, kMostAreaCorners, place)};
}

ControlMark parseControlMark(const std::string& text, const std::string& place) {
  const std::size_t at = text.rfind('@');
  if (at == std::string::npos || at == 0)
    throw InputError("invalid-point", place, phrase("\"{}\" names no point", text), "Write it as NAME@FRAME:X,Y");
  const std::string where = text.substr(at + 1);
  const bool has_pixel = where.find(':') != std::string::npos;
  const auto [frame, pixel] = *parseMarkedPoint(has_pixel ? where : where + ":0,0", 1, place).begin();
  return {text.substr(0, at), frame, has_pixel ? std::optional(pixel) : std::nullopt};
}

std::string toText(const ControlMark& mark) {
  return mark.point + "@" +
         (mark.pixel ? toText(mosaic::MarkedPoint{{mark.frame, *mark.pixel}}) : std::to_string(mark.frame));
}

}  // namespace triptych::app
