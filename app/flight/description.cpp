#include "app/flight/description.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include "app/files/findings_json.h"
#include "app/files/json.h"

namespace triptych::app {
namespace {

std::optional<nav::Geodetic> firstPosition(const Flight& flight) {
  const nav::Trajectory track = flight.recordedTrack();
  if (!track.empty()) return track.front().position;
  return flight.initial ? std::optional(flight.initial->position) : std::nullopt;
}

std::string describe(const nav::Lens& lens) {
  return fmt::format("{} by {}, {}focal length {:.0f} px{}", lens.camera.width, lens.camera.height,
                     lens.camera.isFisheye() ? "equidistant fisheye, " : "", lens.camera.fx,
                     lens.focal_sigma_share > 0 ? ", to be refined" : "");
}

std::size_t framesOf(const Flight& flight) {
  return std::max(flight.recorded_frames, flight.frames.size());
}

std::map<std::string, std::size_t> framesByKind(const Flight& flight) {
  std::map<std::string, std::size_t> counts;
  for (const Frame& frame : flight.frames) ++counts[frame.kind.empty() ? "colour" : frame.kind];
  return counts;
}

std::string describeKinds(const Flight& flight) {
  std::vector<std::string> kinds;
  for (const auto& [kind, count] : framesByKind(flight)) kinds.push_back(fmt::format("{} ({})", kind, count));
  const bool is_rig = std::ranges::any_of(flight.frames, &Frame::is_follower);
  return listOf(kinds, kinds.size()) + (is_rig ? ", as bands of one rig" : "") + ". Each gets a mosaic of its own";
}

std::string describeImu(const Flight& flight) {
  if (!flight.hasImu()) return "none";
  return fmt::format("{} samples at {:.0f} Hz", flight.imu_samples.size(), 1 / nav::samplePeriod(flight.imu_samples));
}

std::string describeStart(const Flight& flight) {
  switch (flight.startSource()) {
    case StartSource::kInitialState:
      return "from the given initial state";
    case StartSource::kGnss:
      return "from GNSS";
    case StartSource::kRest:
      return "at rest, unless the frames show motion";
    case StartSource::kImages:
      return "in motion, from the frames and the IMU";
    case StartSource::kNone:
      break;
  }
  return "unknown";
}

}  // namespace

std::vector<Fact> factsOf(const Flight& flight) {
  std::vector<Fact> facts{{"Flight", flight.name},
                          {"Format", flight.format},
                          {"Duration", fmt::format("{:.1f} s", flight.endTime() - flight.startTime())},
                          {"Frames", std::to_string(framesOf(flight))}};
  if (flight.frames.size() < framesOf(flight)) facts.emplace_back("Keyframes", std::to_string(flight.frames.size()));
  for (int mount = 0; mount < std::ssize(flight.mounts); ++mount) {
    std::vector<nav::Lens> lenses = flight.lenses;
    std::erase_if(lenses, [&](const nav::Lens& lens) { return lens.mount != mount; });
    if (lenses.empty()) continue;
    const std::string name = flight.mounts.size() > 1 ? flight.mounts[mount].name + ": " : "";
    const auto [widest, longest] = std::ranges::minmax(lenses, {}, &nav::Lens::zoom);
    if (widest.zoom != longest.zoom) {
      facts.emplace_back("Camera",
                         fmt::format("{}{}, zooming to {:.0f} px", name, describe(widest), longest.camera.fx));
    } else {
      for (const nav::Lens& lens : lenses) facts.emplace_back("Camera", name + describe(lens));
    }
  }
  if (framesByKind(flight).size() > 1) facts.emplace_back("Sensors", describeKinds(flight));
  if (const auto& scan = flight.scan)
    facts.emplace_back("Scan", fmt::format("{} sweeps, with a downward frame every {}", scan->sweeps(),
                                           countOf(scan->period(), "frame")));
  facts.emplace_back("IMU", describeImu(flight));
  if (flight.hasImu()) facts.emplace_back("Start", describeStart(flight));
  facts.emplace_back("Positions", std::to_string(flight.recordedTrack().size()));
  if (!flight.fixes.empty() && !flight.fixes[0].lever_arm.isZero())
    facts.emplace_back("Antenna", fmt::format("{:.2f} m forward, right and down from the IMU",
                                              fmt::join(flight.fixes[0].lever_arm, ", ")));
  if (!flight.pressure_altitudes.empty())
    facts.emplace_back("Barometer", countOf(flight.pressure_altitudes.size(), "reading"));
  if (const auto first = firstPosition(flight))
    facts.emplace_back("Begins at",
                       fmt::format("{:.6f}, {:.6f}, {:.1f} m", first->lat_deg, first->lon_deg, first->height_m));
  if (flight.clock().utc_at_zero) facts.emplace_back("Begins on", flight.clock().utcAt(flight.startTime()));
  if (!flight.log.channels.empty())
    facts.emplace_back(
        "Log", countOf(flight.log.channels.size(), "channel") + " and " + countOf(flight.log.events.size(), "event"));
  if (flight.terrain) facts.emplace_back("Terrain", flight.terrain->file.filename().string());
  return facts;
}

std::vector<Fact> factsOf(const Account& account) {
  constexpr std::size_t kMostNamed = 6;
  std::map<std::pair<bool, std::string>, std::vector<std::string>> groups;
  for (const auto& [file, stream, why] : account.entries) {
    std::vector<std::string>& names = groups[{!stream.empty(), why}];
    if (stream.empty() || std::ranges::count(names, stream) == 0)
      names.push_back(stream.empty() ? file.string() : stream);
  }
  std::vector<Fact> facts;
  for (const auto& [key, names] : groups) {
    const auto& [are_streams, why] = key;
    const std::string list = listOf(names, are_streams && why.empty() ? names.size() : kMostNamed);
    facts.emplace_back(!why.empty()  ? "Left out"
                       : are_streams ? "Streams used"
                                     : "Files used",
                       why.empty() ? list : fmt::format("{}: {}", list, why));
  }
  return facts;
}

std::string describeAsText(const std::vector<Fact>& facts, const Findings& findings) {
  std::string text;
  const auto add = [&](const std::string& label, const std::string& value) {
    text += fmt::format("{:<13} {}\n", label, value);
  };
  for (const auto& [label, value] : facts) add(label, value);
  for (const std::string& sentence : sentencesOf(findings.assumptions)) add("Assumed", sentence);
  for (const std::string& sentence : sentencesOf(findings.warnings)) add("Warning", sentence);
  return text;
}

std::string describeAsJson(const Flight& flight, const std::vector<std::string>& channels) {
  const FlightClock clock = flight.clock();
  Json events = Json::array();
  for (const LogEvent& event : flight.log.events)
    events.push_back(
        {{"t", event.t}, {"from_start_s", event.t - clock.start_t}, {"kind", event.kindName()}, {"text", event.text}});
  const auto first = firstPosition(flight);
  Json cameras = Json::array();
  for (const nav::Lens& lens : flight.lenses) cameras.push_back(toJson(lens.camera));
  Json account = Json::array();
  for (const auto& [file, stream, why] : flight.account.entries)
    account.push_back({{"file", file.string()},
                       {"stream", stream.empty() ? Json() : Json(stream)},
                       {"used", why.empty()},
                       {"why", why.empty() ? Json() : Json(why)}});
  return toText({{"name", flight.name},
                 {"format", flight.format},
                 {"frames", framesOf(flight)},
                 {"imu_samples", flight.imu_samples.size()},
                 {"positions", flight.recordedTrack().size()},
                 {"barometer_readings", flight.pressure_altitudes.size()},
                 {"duration_s", flight.endTime() - flight.startTime()},
                 {"first_position", first ? toJson(*first) : Json()},
                 {"start_t", clock.start_t},
                 {"start_utc", clock.utc_at_zero ? Json(clock.utcAt(clock.start_t)) : Json()},
                 {"cameras", cameras},
                 {"sweeps", flight.scan ? flight.scan->sweeps() : 0},
                 {"downward_frames", flight.scan ? flight.scan->downward : std::vector<int>()},
                 {"kinds", framesByKind(flight)},
                 {"account", account},
                 {"channels", channels},
                 {"events", events},
                 {"assumptions", sentencesOf(flight.findings.assumptions)},
                 {"warnings", sentencesOf(flight.findings.warnings)},
                 {"findings", toJson(flight.findings)}});
}

}  // namespace triptych::app
