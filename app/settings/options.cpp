#include "app/settings/options.h"

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void parseCooperation(const Settings& settings, const PlaceOfSetting& place_of, Options& options) {
  nav::LinkOptions& link = options.link;
  link.range_m = settings.link_range_m.value_or(link.range_m);
  link.delay_s = settings.link_delay_s.value_or(link.delay_s);
  link.loss = settings.link_loss.value_or(link.loss);
  link.query_every_s = settings.query_every_s.value_or(link.query_every_s);
  if (!settings.correct.empty()) link.updates_participants = parseCorrected(settings.correct, place_of("--correct"));
  for (const std::string& text : settings.shared_triplets)
    options.shared_triplets.push_back(parseNamedTriplet(text, place_of("--triplet")));
}

void parseEdits(const Settings& settings, const PlaceOfSetting& place_of, Options& options) {
  constexpr std::size_t kMostCorners = 10000;
  for (const std::string& text : settings.triplets)
    options.triplets.push_back(parseTriplet(text, place_of("--triplet")));
  options.frames_off = {settings.skip_frames.begin(), settings.skip_frames.end()};
  for (const std::string& text : settings.skip_updates) {
    const UpdateName name = parseUpdateName(text, place_of("--skip-update"));
    if (std::ranges::count(options.updates_off, name) == 0) options.updates_off.push_back(name);
  }
  for (const std::string& text : settings.tie_points)
    options.points.added.push_back(parseMarkedPoint(text, 2, place_of("--tie-point")));
  for (const std::string& text : settings.drop_points)
    options.points.dropped.push_back(parseMarkedPoint(text, 1, place_of("--drop-point")));
  for (const std::string& text : settings.map_points)
    options.pins.push_back(parseMapPin(text, place_of("--map-point")));
  for (const std::string& text : settings.marks) parseControlMark(text, place_of("--mark"));
  for (const std::string& text : settings.annotations)
    options.annotations.push_back(parseAnnotation(text, place_of("--annotate")));
  for (const std::string& text : settings.chosen_areas)
    options.mosaic.chosen.push_back(parseChosenArea(text, place_of("--fill-from")));
  if (!settings.boundary.empty())
    options.mosaic.boundary = parsePlaces(settings.boundary, 3, kMostCorners, place_of("--boundary"));
}

}  // namespace

TimeSpan parseSpan(const std::string& text, const std::string& place) {
  const auto fault = [&] {
    return InputError("invalid-span", place, phrase("\"{}\" is not a span of time", text),
                      "Write FROM:TO in seconds from the start, the earlier first, such as 60:120, 60: or :120");
  };
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) throw fault();
  const auto end = [&](const std::string& part, double open) {
    const std::optional<double> value = trimmed(part).empty() ? open : parseNumber(part);
    if (!value) throw fault();
    return *value;
  };
  const TimeSpan span{end(text.substr(0, colon), TimeSpan().from), end(text.substr(colon + 1), TimeSpan().to)};
  if (span.from >= span.to) throw fault();
  return span;
}

Aids parseAids(const std::string& list, const std::string& place) {
  Aids aids;
  if (trimmed(list) == "none") return aids;
  const Words names = split(list, ",");
  for (const std::string_view name : std::span(names).first(names.size() - (names.back().empty() ? 1 : 0))) {
    const std::optional<Aid> known = nav::aidNamed(trimmed(name));
    if (!known || !nav::entryOf(*known).isChosen()) {
      throw InputError("unknown-name", place, phrase("this version has no aid named \"{}\"", name),
                       phrase("Give some of {}, or none alone", nameOf(nav::choosableAids())));
    }
    aids.insert(*known);
  }
  return aids;
}

nav::Constraint parseConstraint(const std::string& name, const std::string& place) {
  return static_cast<nav::Constraint>(choiceAmong("--constraint", name, place));
}

nav::ScanMethod parseScanMethod(const std::string& name, const std::string& place) {
  return static_cast<nav::ScanMethod>(choiceAmong("--scan-method", name, place));
}

nav::TerrainMethod parseTerrainMethod(const std::string& name, const std::string& place) {
  return static_cast<nav::TerrainMethod>(choiceAmong("--terrain-method", name, place));
}

bool parseCorrected(const std::string& name, const std::string& place) {
  return choiceAmong("--correct", name, place) == 1;
}

nav::Triplet parseTriplet(const std::string& text, const std::string& place) {
  constexpr double kLargest = 2e9;
  const Words parts = split(text, ",");
  nav::Triplet frames{};
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<double> number = parts.size() == frames.size() ? parseNumber(parts[i]) : std::nullopt;
    if (!number || *number != std::floor(*number) || std::abs(*number) > kLargest)
      throw InputError("invalid-triplet", place, phrase("\"{}\" is not a triplet", text),
                       "Write three frame numbers, such as 4,8,212");
    frames[i] = static_cast<int>(*number);
  }
  std::ranges::sort(frames);
  return frames;
}

std::string toText(const nav::Triplet& frames) {
  return fmt::format("{},{},{}", frames[0], frames[1], frames[2]);
}

Options parseSettings(const Settings& settings, const PlaceOfSetting& place_of) {
  checkSettings(settings, place_of);
  Options options;
  if (!settings.aid.empty()) options.aids = parseAids(settings.aid, place_of("--aid"));
  for (const std::string& span : settings.deny_gnss) options.denied.push_back(parseSpan(span, place_of("--deny-gnss")));
  if (!settings.start.empty()) options.start = parsePlaces(settings.start, 1, 1, place_of("--start")).front();
  if (!settings.dtm_heights.empty())
    options.terrain.datum = terrain::parseHeightDatum(settings.dtm_heights, place_of("--dtm-heights"));
  options.terrain.geoid = settings.geoid;
  if (!settings.dtm_unit.empty())
    options.terrain.metres_per_unit = terrain::parseHeightUnit(settings.dtm_unit, place_of("--dtm-unit"));
  if (!settings.dtm_crs.empty()) options.terrain.crs.emplace(settings.dtm_crs, place_of("--dtm-crs"));
  if (!settings.crs.empty()) options.mosaic.crs.emplace(settings.crs, place_of("--crs"));
  options.mosaic.gsd_m = settings.gsd_m;
  options.mosaic.has_layers = settings.layers;
  if (!settings.constraint.empty())
    options.method.form = &nav::formOf(parseConstraint(settings.constraint, place_of("--constraint")));
  options.method.iterations = settings.iterations;
  if (!settings.scan_method.empty())
    options.scan_method = parseScanMethod(settings.scan_method, place_of("--scan-method"));
  if (!settings.terrain_method.empty())
    options.terrain_method = parseTerrainMethod(settings.terrain_method, place_of("--terrain-method"));
  options.library = {settings.mask,
                     {settings.working_size_px, settings.features, settings.feature_contrast},
                     {settings.match_ratio, settings.match_tolerance}};
  parseCooperation(settings, place_of, options);
  parseEdits(settings, place_of, options);
  return options;
}

}  // namespace triptych::app
