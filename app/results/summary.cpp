#include "app/results/summary.h"

#include "app/files/findings_json.h"
#include "app/files/json.h"
#include "app/results/refinement_json.h"
#include "app/results/trust_json.h"
#include "app/results/verdict.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

Json camerasOf(const Solution& solution) {
  Json cameras = Json::array();
  for (const FrameResult& frame : solution.frames) {
    Json camera = toJson(frame.camera);
    if (std::find(cameras.begin(), cameras.end(), camera) == cameras.end()) cameras.push_back(std::move(camera));
  }
  return cameras;
}

Json toJson(const mosaic::MosaicFacts& mosaic) {
  return {{"width", mosaic.width},
          {"height", mosaic.height},
          {"gsd_m", mosaic.gsd_m},
          {"crs", mosaic.crs},
          {"area_by_overlap_m2", mosaic.area_m2},
          {"sigma_m", mosaic.sigma_m}};
}

Json toJson(const nav::Traffic& traffic) {
  Json json{{"bytes_sent", traffic.bytes()},
            {"received", traffic.received},
            {"lost", traffic.lost},
            {"out_of_range", traffic.out_of_range}};
  for (std::size_t i = 0; i < traffic.sent.size(); ++i)
    json[nav::Traffic::kKinds[i]] = {{"messages", traffic.sent[i].messages}, {"bytes", traffic.sent[i].bytes}};
  return json;
}

nav::Traffic trafficFrom(const Json& json) {
  nav::Traffic traffic{{}, json.at("received"), json.at("lost"), json.at("out_of_range")};
  for (std::size_t i = 0; i < traffic.sent.size(); ++i) {
    const Json& sent = json.at(nav::Traffic::kKinds[i]);
    traffic.sent[i] = {sent.at("messages"), sent.at("bytes")};
  }
  return traffic;
}

Results resultsFrom(const Json& json) {
  Results results{.name = json.at("name"), .aids = json.at("aids"), .ground = json.at("ground")};
  if (const Json& origin = json.at("origin"); !origin.is_null())
    results.solution.world = nav::WorldFrame({origin.at(0), origin.at(1), origin.at(2)});
  if (const Json& rms = json.at("reprojection_rms_px"); !rms.is_null())
    results.solution.reprojection_rms_px = rms.get<double>();
  if (const Json& mosaic = json.at("mosaic"); !mosaic.is_null())
    results.mosaic = {mosaic.at("width"),
                      mosaic.at("height"),
                      mosaic.at("gsd_m"),
                      mosaic.at("crs"),
                      mosaic.value("area_by_overlap_m2", std::array<double, 3>()),
                      mosaic.value("sigma_m", 0.0)};
  for (const std::string& kind : json.value("kinds", results.kinds)) {
    if (kind.find_first_of("/.") == std::string::npos) results.kinds.push_back(kind);
  }
  for (const auto& stage : json.at("seconds").items()) results.seconds.emplace_back(stage.key(), stage.value());
  if (json.contains("link")) results.solution.traffic = trafficFrom(json["link"]);
  results.solution.refinement = refinementFrom(json);
  results.settings = nlohmann::json(json.value("settings", Json::object())).dump();
  results.findings = findingsFrom(json);
  results.trust = trustFrom(json);
  results.solution.clock.start_t = json.value("start_t", double{NAN});  // Format 1 has none.
  if (json.contains("utc_at_zero")) results.solution.clock.utc_at_zero = json["utc_at_zero"].get<double>();
  return results;
}

Trust worstOf(std::span<const Results> vehicles) {
  Trust worst{.accuracy = vehicles.front().trust.accuracy};
  for (const Results& vehicle : vehicles) {
    worst.grade = std::max(worst.grade, vehicle.trust.grade);
    for (const auto member : {&Accuracy::track_ce90_m, &Accuracy::track_le90_m, &Accuracy::mosaic_ce90_m})
      worst.accuracy.*member = std::max(worst.accuracy.*member, vehicle.trust.accuracy.*member);
    for (const Check& check : vehicle.trust.checks)
      worst.checks.emplace_back(check).text = vehicle.name + ": " + check.text;
  }
  return worst;
}

Json summaryOf(const Results& results) {
  const Solution& solution = results.solution;
  Json seconds = Json::object();
  for (const auto& [stage, spent] : results.seconds) seconds[stage] = std::round(spent * 1000) / 1000;
  Json json{{"name", results.name},
            {"version", TRIPTYCH_VERSION},
            {"aids", results.aids},
            {"settings", Json::parse(results.settings)},
            {"frames", solution.frames.size()},
            {"frames_matched", solution.count(FrameStatus::kMatched)},
            {"frames_navigation_only", solution.count(FrameStatus::kNavigationOnly)},
            {"frames_rejected", solution.count(FrameStatus::kRejected)},
            {"tie_points", solution.tie_points.size()},
            {"reprojection_rms_px", solution.reprojection_rms_px ? Json(*solution.reprojection_rms_px) : Json()},
            {"origin", solution.world.isOnEarth() ? app::toJson(solution.world.origin()) : Json()},
            {"cameras", camerasOf(solution)},
            {"ground", results.ground},
            {"mosaic", results.mosaic ? toJson(*results.mosaic) : Json()},
            {"seconds", seconds},
            {"assumptions", sentencesOf(results.findings.assumptions)},
            {"warnings", sentencesOf(results.findings.warnings)},
            {"findings", app::toJson(results.findings)}};
  json["start_t"] = solution.clock.start_t;
  json["start_utc"] = solution.clock.utc_at_zero ? Json(solution.clock.utcAt(solution.clock.start_t)) : Json();
  if (solution.clock.utc_at_zero) json["utc_at_zero"] = *solution.clock.utc_at_zero;
  if (!results.kinds.empty()) json["kinds"] = results.kinds;
  addTrust(results.trust, json);
  if (solution.traffic) json["link"] = toJson(*solution.traffic);
  return json;
}

}  // namespace

void writeSummary(const fs::path& file, const Results& results) {
  Json json = summaryOf(results);
  addRefinement(results.solution.refinement, json);
  json["verdict"] = verdictOn(results);
  writeFile(file, toText(json));
}

void writeGroupSummary(const fs::path& file, const Results& group, std::span<const Results> vehicles) {
  Json json = summaryOf(group);
  addTrust(worstOf(vehicles), json);
  for (const char* own : {"aids", "origin", "cameras", "ground", "start_t", "start_utc"}) json.erase(own);
  nav::Traffic traffic;
  double squared_px = 0;
  double weight = 0;
  for (const Results& vehicle : vehicles) {
    const Json own = summaryOf(vehicle);
    for (const char* key : {"frames", "frames_matched", "frames_navigation_only", "frames_rejected", "tie_points"})
      json[key] = json[key].get<std::size_t>() + own[key].get<std::size_t>();
    json["vehicles"].push_back(vehicle.name);
    traffic += vehicle.solution.traffic.value_or(nav::Traffic());
    for (const FrameResult& frame : vehicle.solution.frames) {
      if (!vehicle.solution.reprojection_rms_px) break;
      squared_px += frame.tie_points * square(*vehicle.solution.reprojection_rms_px);
      weight += frame.tie_points;
    }
  }
  if (weight > 0) json["reprojection_rms_px"] = std::sqrt(squared_px / weight);
  json["link"] = toJson(traffic);
  writeFile(file, toText(json));
}

Results readSummary(const fs::path& file) {
  try {
    return resultsFrom(readJson(file));
  } catch (const Json::exception& error) {
    throw InputError("damaged-results", file.string(), phrase("it is damaged ({})", error.what()),
                     "Run the project again, with --overwrite");
  }
}

}  // namespace triptych::app
