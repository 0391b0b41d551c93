#include "app/settings/annotations.h"

#include <regex>

#include "app/files/json.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Pairs = std::vector<std::array<double, 2>>;

Annotation annotationFrom(const Json& json) {
  Annotation mark{json.at("name"), json.value("note", "")};
  mark.colour = json.value("colour", mark.colour);
  for (const auto& [lat_deg, lon_deg] : json.value("places", Pairs())) mark.places.push_back({lat_deg, lon_deg});
  for (const Json& frame : json.value("frames", Json::array())) {
    Annotation::Sighting& seen =
        mark.sightings.emplace_back(Annotation::Sighting{frame.value("time", 0.0), frame.value("file", "")});
    for (const auto& [x, y] : frame.at("pixels").get<Pairs>()) seen.pixels.emplace_back(x, y);
  }
  const std::string shape = json.value("shape", mark.corners() > 1 ? "line" : "point");
  mark.shape =
      static_cast<Annotation::Shape>(std::ranges::find(Annotation::kShapes, shape) - Annotation::kShapes.begin());
  return mark;
}

bool isSoundMark(const Annotation& mark) {
  static const std::regex colour("#[0-9a-fA-F]{6}");
  constexpr double kFarthestPixel = 1e6;
  const auto fewest = static_cast<std::size_t>(mark.shape) + 1;
  const auto isSoundSighting = [&](const Annotation::Sighting& seen) {
    return seen.pixels.size() == mark.corners() &&
           std::ranges::all_of(seen.pixels, [&](const Vector2d& pixel) { return pixel.norm() < kFarthestPixel; });
  };
  return fewest <= Annotation::kShapes.size() && (fewest == 1 ? mark.corners() == 1 : mark.corners() >= fewest) &&
         mark.places.empty() != mark.sightings.empty() && std::regex_match(mark.colour, colour) &&
         std::ranges::all_of(mark.sightings, isSoundSighting) &&
         std::ranges::all_of(mark.places, [](const nav::Geodetic& place) {
           return std::abs(place.lat_deg) <= 90 && std::abs(place.lon_deg) <= 360;
         });
}

}  // namespace

Annotation parseAnnotation(const std::string& text, const std::string& place) {
  const auto fault = [&] {
    return InputError(
        "invalid-mark", place, phrase("\"{:.60}\" is not a mark", text),
        R"(Write it as {"name": "Barn", "places": [[46.6, 14.2]]}, or with "frames": [{"time": 12.5, "pixels": [[320, 240]]}])");
  };
  try {
    Annotation mark = annotationFrom(Json::parse(text));
    if (!isSoundMark(mark)) throw fault();
    return mark;
  } catch (const Json::exception&) {
    throw fault();
  }
}

std::string toText(const Annotation& mark) {
  Json json{{"name", mark.name}, {"note", mark.note}, {"colour", mark.colour}, {"shape", mark.shapeName()}};
  for (const nav::Geodetic& place : mark.places) json["places"].push_back({place.lat_deg, place.lon_deg});
  for (const auto& [seconds, file, pixels] : mark.sightings) {
    Json frame = file.empty() ? Json{{"time", seconds}} : Json{{"file", file}};
    for (const Vector2d& pixel : pixels)
      frame["pixels"].push_back({std::round(100 * pixel.x()) / 100, std::round(100 * pixel.y()) / 100});
    json["frames"].push_back(frame);
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace triptych::app
