#include "app/project/settings.h"

#include <sstream>

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::array kAidNames{std::pair{Aid::kGnss, "gnss"},
                               std::pair{Aid::kSequential, "sequential"},
                               std::pair{Aid::kLoop, "loop"},
                               std::pair{Aid::kMosaic, "mosaic"},
                               std::pair{Aid::kTerrain, "terrain"},
                               std::pair{Aid::kBasemap, "basemap"},
                               std::pair{Aid::kCooperative, "cooperative"}};

TimeSpan parseSpan(const std::string& text, const std::string& place) {
  const auto fault = [&] {
    return InputError(place, fmt::format("\"{}\" is not a span of time", text),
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

void parseMaps(const Settings& settings, const PlaceOfSetting& place_of, Options& options) {
  for (const auto& [option, sigma] : {std::pair{"--dtm-sigma", settings.dtm_sigma_m},
                                      {"--basemap-sigma", settings.basemap_sigma_m},
                                      {"--position-sigma", settings.position_sigma_m},
                                      {"--gcp-sigma", settings.gcp_sigma_m}}) {
    if (sigma && !(*sigma >= 0.001 && *sigma <= 1e4))
      throw InputError(place_of(option), fmt::format("a sigma cannot be {} m", *sigma), "Give one from 0.001 to 10000");
  }
  if (!settings.terrain_method.empty())
    options.terrain_method = parseTerrainMethod(settings.terrain_method, place_of("--terrain-method"));
  if (!settings.gcp_heights.empty()) terrain::parseHeightDatum(settings.gcp_heights, place_of("--gcp-heights"));
  if (!settings.poses_crs.empty()) std::ignore = terrain::Crs(settings.poses_crs, place_of("--poses-crs"));
}

void parseCooperation(const Settings& settings, const PlaceOfSetting& place_of, Options& options) {
  const auto take = [&](const char* option, const std::optional<double>& given, double most, double& value) {
    if (given && !(*given >= 0 && *given <= most))
      throw InputError(place_of(option), fmt::format("it cannot be {}", *given), fmt::format("Give 0 to {}", most));
    value = given.value_or(value);
  };
  take("--link-range", settings.link_range_m, 1e8, options.link.range_m);
  take("--link-delay", settings.link_delay_s, 600, options.link.delay_s);
  take("--link-loss", settings.link_loss, 1, options.link.loss);
  take("--query-every", settings.query_every_s, 1e5, options.link.query_every_s);
  if (!settings.correct.empty())
    options.link.updates_participants = parseCorrected(settings.correct, place_of("--correct"));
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
  for (const std::string& text : settings.marks) parseControlMark(text, place_of("--mark"));
  if (!settings.boundary.empty())
    options.mosaic.boundary = parsePlaces(settings.boundary, 3, kMostCorners, place_of("--boundary"));
}

}  // namespace

Aids parseAids(const std::string& list, const std::string& place) {
  Aids aids;
  if (trimmed(list) == "none") return aids;
  std::istringstream names(list);
  for (std::string name; std::getline(names, name, ',');) {
    const auto* known =
        std::ranges::find_if(kAidNames, [&](const auto& entry) { return entry.second == trimmed(name); });
    if (known == kAidNames.end()) {
      throw InputError(place, fmt::format("this version has no aid named \"{}\"", name),
                       "Give some of gnss, sequential, loop, mosaic, terrain, basemap and cooperative, with commas "
                       "between, or none alone");
    }
    aids.insert(known->first);
  }
  return aids;
}

nav::Constraint parseConstraint(const std::string& name, const std::string& place) {
  if (trimmed(name) == "reprojection") return nav::Constraint::kReprojection;
  if (trimmed(name) == "three-view") return nav::Constraint::kThreeView;
  if (trimmed(name) == "trifocal") return nav::Constraint::kTrifocal;
  throw InputError(place, fmt::format("there is no constraint named \"{}\"", name),
                   "Give reprojection, three-view or trifocal");
}

nav::ScanMethod parseScanMethod(const std::string& name, const std::string& place) {
  if (trimmed(name) == "tracks") return nav::ScanMethod::kTracks;
  if (trimmed(name) == "mosaic") return nav::ScanMethod::kMosaic;
  if (trimmed(name) == "two-view") return nav::ScanMethod::kTwoView;
  throw InputError(place, fmt::format("there is no scan method named \"{}\"", name), "Give tracks, mosaic or two-view");
}

nav::TerrainMethod parseTerrainMethod(const std::string& name, const std::string& place) {
  if (trimmed(name) == "tracks") return nav::TerrainMethod::kTracks;
  if (trimmed(name) == "two-frame") return nav::TerrainMethod::kTwoFrame;
  throw InputError(place, fmt::format("there is no terrain method named \"{}\"", name), "Give tracks or two-frame");
}

bool parseCorrected(const std::string& name, const std::string& place) {
  if (trimmed(name) == "querier" || trimmed(name) == "participants") return trimmed(name) == "participants";
  throw InputError(place, fmt::format("\"{}\" does not say who is corrected", name), "Give querier or participants");
}

nav::Triplet parseTriplet(const std::string& text, const std::string& place) {
  constexpr double kLargest = 2e9;
  std::istringstream parts(text);
  nav::Triplet frames{};
  for (int& frame : frames) {
    std::string part;
    std::getline(parts, part, ',');
    const std::optional<double> number = parseNumber(part);
    if (std::ranges::count(text, ',') != 2 || !number || *number != std::floor(*number) || std::abs(*number) > kLargest)
      throw InputError(place, fmt::format("\"{}\" is not a triplet", text),
                       "Write three frame numbers, such as 4,8,212");
    frame = static_cast<int>(*number);
  }
  std::ranges::sort(frames);
  return frames;
}

std::string toText(const nav::Triplet& frames) {
  return fmt::format("{},{},{}", frames[0], frames[1], frames[2]);
}

std::string nameOf(Aid aid) {
  return std::ranges::find(kAidNames, aid, &decltype(kAidNames)::value_type::first)->second;
}

bool isFix(const std::string& kind) {
  return kind == nameOf(Aid::kTerrain) || kind == nameOf(Aid::kBasemap);
}

std::string nameOf(const Aids& aids) {
  std::string list;
  for (const Aid aid : aids) list += (list.empty() ? "" : ",") + nameOf(aid);
  return list.empty() ? "none" : list;
}

Options parseSettings(const Settings& settings, const PlaceOfSetting& place_of) {
  constexpr int kMostThreads = 1024;
  Options options;
  if (!settings.aid.empty()) options.aids = parseAids(settings.aid, place_of("--aid"));
  for (const std::string& span : settings.deny_gnss) options.denied.push_back(parseSpan(span, place_of("--deny-gnss")));
  if (!settings.dtm_heights.empty())
    options.terrain.datum = terrain::parseHeightDatum(settings.dtm_heights, place_of("--dtm-heights"));
  if (!settings.dtm_unit.empty())
    options.terrain.metres_per_unit = terrain::parseHeightUnit(settings.dtm_unit, place_of("--dtm-unit"));
  if (!settings.dtm_crs.empty()) options.terrain.crs.emplace(settings.dtm_crs, place_of("--dtm-crs"));
  if (!settings.crs.empty()) options.mosaic.crs.emplace(settings.crs, place_of("--crs"));
  if (settings.gsd_m && !(*settings.gsd_m >= 1e-4 && *settings.gsd_m <= 1e4)) {
    throw InputError(place_of("--gsd"), fmt::format("a pixel cannot be {} m", *settings.gsd_m),
                     "Give a size from 0.0001 to 10000, or leave it out for the frames' own");
  }
  options.mosaic.gsd_m = settings.gsd_m;
  options.mosaic.has_layers = settings.layers;
  if (settings.threads && (*settings.threads < 1 || *settings.threads > kMostThreads)) {
    throw InputError(place_of("--threads"), fmt::format("there cannot be {} threads", *settings.threads),
                     fmt::format("Give 1 to {}, or leave it out to use every core", kMostThreads));
  }
  if (!settings.constraint.empty())
    options.method.constraint = parseConstraint(settings.constraint, place_of("--constraint"));
  if (settings.iterations && (*settings.iterations < 1 || *settings.iterations > kMostIterations)) {
    throw InputError(place_of("--iterations"), fmt::format("there cannot be {} iterations", *settings.iterations),
                     fmt::format("Give 1 to {}, or leave it out to iterate until each fit converges", kMostIterations));
  }
  options.method.iterations = settings.iterations;
  if (settings.focal_px && !(*settings.focal_px >= 20 && *settings.focal_px <= 1e8)) {
    throw InputError(place_of("--focal"), fmt::format("a focal length cannot be {} pixels", *settings.focal_px),
                     "Multiply its millimetres by the image's width, and divide by the sensor's");
  }
  if (!settings.scan_method.empty())
    options.scan_method = parseScanMethod(settings.scan_method, place_of("--scan-method"));
  if (settings.overlap && !(*settings.overlap >= 0.3 && *settings.overlap <= 0.99))
    throw InputError(place_of("--overlap"), fmt::format("keyframes cannot overlap by {}", *settings.overlap),
                     "Give a share from 0.3 to 0.99");
  if (settings.log_offset_s && !(std::abs(*settings.log_offset_s) < 1e10))
    throw InputError(place_of("--log-offset"), "this is no time", "Give the log's time at the first frame, in seconds");
  parseMaps(settings, place_of, options);
  parseCooperation(settings, place_of, options);
  parseEdits(settings, place_of, options);
  return options;
}

}  // namespace triptych::app
