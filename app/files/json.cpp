#include "app/files/json.h"

#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Scans the text itself, because the parser's depth callback makes parsing a list of objects take quadratic time.
bool isDeeperThan(std::string_view text, int levels) {
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size() && levels >= 0; ++i) {
    const char sign = text[i];
    if (sign == '\\') ++i;
    if (sign == '"') is_quoted = !is_quoted;
    if (!is_quoted) levels += int{sign == ']' || sign == '}'} - int{sign == '[' || sign == '{'};
  }
  return levels < 0;
}

}  // namespace

Json readJson(const fs::path& file) {
  constexpr int kDeepest = 32;  // Copying and printing JSON recurse, and could overflow the stack.
  const std::string text = readText(file);
  const char* remedy = "Mend it there, or restore the file";
  if (isDeeperThan(text, kDeepest))
    throw InputError("nested-too-deep", file.string(), "it is nested more than 32 deep", remedy);
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
    throw InputError("invalid-json", lineOf(file, std::ranges::count(before, '\n') + 1), "this is not valid JSON",
                     remedy);
  } catch (const Json::out_of_range& error) {
    throw InputError("invalid-json", file.string(), error.what(), remedy);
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
          {"distortion", camera.distortion},
          {"model", nav::LensModel::kNames.at(static_cast<std::size_t>(camera.model))}};
}

nav::Camera cameraFrom(const Json& json) {
  using enum nav::LensModel::Kind;
  const bool is_fisheye = json.value("model", "") == nav::LensModel::kNames[static_cast<std::size_t>(kEquidistant)];
  return {json.at("width"), json.at("height"), json.at("fx"),         json.at("fy"),
          json.at("cx"),    json.at("cy"),     json.at("distortion"), is_fisheye ? kEquidistant : kRadialTangential};
}

}  // namespace triptych::app
