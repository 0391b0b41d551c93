#include "app/settings/vehicle_names.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/formats/words.h"
#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::app {

// Dots are replaced, so that a name can neither clash with a result file nor lead out of the folder.
std::string VehicleNamer::take(const std::string& flight_name) {
  constexpr std::size_t kLongest = 100;  // Bytes.
  std::string stem(trimmed(flight_name));
  while (stem.size() > kLongest) {
    while ((static_cast<unsigned char>(stem.back()) & 0xC0U) == 0x80U && stem.size() > 1) stem.pop_back();
    stem.pop_back();
  }
  std::ranges::replace_if(
      stem,
      [](unsigned char c) {
        return c < ' ' || std::string_view(R"(/\:,."*?<>|)").find(static_cast<char>(c)) != std::string_view::npos;
      },
      '-');
  stem.erase(0, stem.find_first_not_of("=+-@ "));  // It must not look like an option or a formula.
  if (stem.empty()) stem = "flight";
  stem.erase(stem.find_last_not_of(' ') + 1);
  std::string name = stem;
  int& number = last_numbers_.try_emplace(lowerCase(stem), 1).first->second;
  while (!reserve(name)) name = fmt::format("{}-{}", stem, ++number);
  return name;
}

bool VehicleNamer::reserve(const std::string& name) {
  return taken_.insert(lowerCase(name)).second;
}

std::string vehicleNameFor(const std::string& flight_name, const std::vector<std::string>& taken) {
  VehicleNamer namer;
  for (const std::string& name : taken) namer.reserve(name);
  return namer.take(flight_name);
}

int vehicleNamed(const std::string& name, const std::vector<std::string>& names, const std::string& place) {
  const auto found = std::ranges::find(names, trimmed(name));
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw InputError(
      "no-such-vehicle", place, phrase("there is no vehicle named \"{}\"", name),
      names.size() > 1 ? "Give one of " + listOf(names, names.size()) : "Give several flights, or leave it out");
}

std::optional<NamedFrame> parseNamedFrame(const std::string& text) {
  constexpr double kLargest = 2e9;
  const std::size_t colon = text.find(':');
  const std::optional<double> number = colon == std::string::npos ? std::nullopt : parseNumber(text.substr(colon + 1));
  if (!number || *number != std::floor(*number) || std::abs(*number) > kLargest) return std::nullopt;
  return NamedFrame{std::string(trimmed(std::string_view(text).substr(0, colon))), static_cast<int>(*number)};
}

NamedTriplet parseNamedTriplet(const std::string& text, const std::string& place) {
  const Words parts = split(text, ",");
  NamedTriplet frames;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const auto named = parts.size() == frames.size() ? parseNamedFrame(std::string(parts[i])) : std::nullopt;
    if (!named)
      throw InputError("invalid-triplet", place, phrase("\"{}\" is not a triplet across vehicles", text),
                       "Write each frame with its vehicle, such as leader:4,leader:6,follower:27");
    frames[i] = *named;
  }
  return frames;
}

bool isAmong(const NamedTriplet& frames, const std::vector<NamedTriplet>& triplets) {
  return std::ranges::any_of(triplets,
                             [&](const NamedTriplet& other) { return std::ranges::is_permutation(frames, other); });
}

std::optional<NamedTriplet> namedFramesOf(const nav::UpdateRecord& update) {
  NamedTriplet frames;
  if (update.vehicles.size() != frames.size() || update.frames.size() != frames.size()) return std::nullopt;
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i] = {update.vehicles[i], update.frames[i]};
  return frames;
}

std::string toText(const NamedTriplet& frames) {
  std::string text;
  for (const auto& [vehicle, frame] : frames) text += fmt::format("{}{}:{}", text.empty() ? "" : ",", vehicle, frame);
  return text;
}

}  // namespace triptych::app
