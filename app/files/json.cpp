#include "app/files/json.h"

#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The parser's own callback could tell, but with one it takes quadratic time on a list of objects.
bool isDeeperThan(const Json& json, int levels) {
  if (levels < 0) return true;
  return json.is_structured() &&
         std::any_of(json.begin(), json.end(), [&](const Json& item) { return isDeeperThan(item, levels - 1); });
}

}  // namespace

Json readJson(const fs::path& file) {
  constexpr int kDeepest = 32;  // Copying and printing recurse.
  const std::string text = readText(file);
  const char* remedy = "Mend it there, or restore the file";
  try {
    Json json = Json::parse(text);
    if (isDeeperThan(json, kDeepest)) throw InputError(file.string(), "it is nested more than 32 deep", remedy);
    return json;
  } catch (const Json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
    throw InputError(lineOf(file, std::ranges::count(before, '\n') + 1), "this is not valid JSON", remedy);
  } catch (const Json::out_of_range& error) {
    throw InputError(file.string(), error.what(), remedy);
  }
}

std::string toText(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json toJson(const nav::Geodetic& place) {
  return {place.lat_deg, place.lon_deg, place.height_m};
}

Json toJson(const nav::Camera& camera) {
  return {{"width", camera.width},
          {"height", camera.height},
          {"fx", camera.fx},
          {"fy", camera.fy},
          {"cx", camera.cx},
          {"cy", camera.cy},
          {"distortion", camera.distortion}};
}

nav::Camera cameraFrom(const Json& json) {
  return {json.at("width"), json.at("height"), json.at("fx"),        json.at("fy"),
          json.at("cx"),    json.at("cy"),     json.at("distortion")};
}

}  // namespace triptych::app
