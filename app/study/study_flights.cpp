#include "app/study/study_flights.h"

#include <fmt/core.h>

#include "app/files/file_digest.h"
#include "app/output/output_folder.h"
#include "app/project/project.h"
#include "app/results/traffic_packing.h"
#include "app/settings/options.h"
#include "app/simulate/real_ground.h"

namespace cereal {
TRIPTYCH_PACK(triptych::app::CostStatistics, updates, seconds)
TRIPTYCH_PACK(triptych::app::MethodErrors, name, by_time, by_vehicle, updates, fixes, traffic, costs)
}  // namespace cereal

namespace triptych::app {
namespace {

constexpr int kCheckpointVersion = 2;  // Raise it when `MethodErrors` changes.

void checkMethod(const std::string& place, const Scenario& scenario, const StudyMethod& method) {
  const Aids& aids = scenario.study.aidsOf(method);
  const auto flights = scenario.flights();
  if (aids.contains(Aid::kGnss) &&
      std::ranges::none_of(flights, [](const Scenario& own) { return own.gnss.has_value(); }))
    throw InputError("aid-unavailable", place, "the study's aids include gnss, but there is no receiver",
                     "Add a gnss section");
  if (aids.contains(Aid::kBarometer) &&
      std::ranges::none_of(flights, [](const Scenario& own) { return own.barometer.has_value(); }))
    throw InputError("aid-unavailable", place, "the study's aids include barometer, but there is none",
                     "Add a barometer section");
  if (aids.contains(Aid::kBasemap) && !scenario.basemap.map)
    throw InputError("aid-unavailable", place, "the study's aids include basemap, but there is none",
                     "Give the study a basemap");
  if (aids.contains(Aid::kTerrain) ? !scenario.study.terrain : method.terrain != nav::TerrainMethod::kTracks)
    throw InputError("aid-unavailable", place,
                     phrase("the method {} needs both the terrain aid and a model", method.name),
                     "Give aid: terrain, and the study a terrain section");
  const bool scans =
      std::ranges::all_of(flights, [](const Scenario& own) { return own.gimbal.scan_limit.has_value(); });
  if (aids.contains(Aid::kMosaic) ? !scans : method.scan != nav::ScanMethod::kTracks)
    throw InputError("aid-unavailable", place,
                     phrase("the method {} needs both the mosaic aid and a scan", method.name),
                     "Give aid: mosaic, and the camera a scan_limit_deg");
  if (flights.size() == 1 && (aids.contains(Aid::kCooperative) || method.is_centralised))
    throw InputError("aid-unavailable", place, phrase("the method {} needs several vehicles", method.name),
                     "Add a vehicles section");
  if (method.is_centralised && !std::ranges::includes(Aids{Aid::kGnss, Aid::kLoop, Aid::kCooperative}, aids))
    throw InputError("keys-conflict", place,
                     phrase("the centralised filter of {} takes only fixes and triplets", method.name),
                     "Give it an aid of gnss, loop and cooperative alone");
}

void checkStudy(const StudyRequest& request, const Scenario& scenario) {
  if (request.runs && (*request.runs < kRunBounds.least || *request.runs > kRunBounds.most))
    throw InputError("out-of-range", "--runs", phrase("there cannot be {} runs", *request.runs),
                     phrase("Give 1 to {}", kRunBounds.most));
  parseSettings({.threads = request.threads});
  for (const Scenario& flight : scenario.flights()) {
    if (!scenario.files.empty()) checkRoute(flight, nav::fly(flight.plan, flight.imu_rate_hz));
    if (!flight.initial)
      throw InputError("key-missing", request.scenario, "a study needs the starting errors",
                       "Add an initial section with their sigmas");
    if (flight.zooms != std::vector{1.0})
      throw InputError("keys-conflict", request.scenario, "a study's camera cannot zoom", "Delete camera.zoom");
  }
  for (const StudyMethod& method : scenario.study.methods) checkMethod(request.scenario, scenario, method);
}

std::string digestsOf(const std::vector<fs::path>& files) {
  std::string digests;
  for (const fs::path& file : files) digests += digestOfFile(file);
  return digests;
}

/// The sampling times: every second, or less often in a flight of hours, and at each single triplet.
std::vector<double> rowTimes(const Scenario& scenario) {
  constexpr double kMostRows = 5000;
  const double step = std::ceil(scenario.plan.duration() / kMostRows);
  std::set<double> times(scenario.study.moments.begin(), scenario.study.moments.end());
  for (int row = 0; row * step <= scenario.plan.duration(); ++row) times.insert(row * step);
  for (const Sweep& sweep : scenario.study.sweeps) times.insert(sweep.at_s);
  return {times.begin(), times.end()};
}

}  // namespace

StudyFlights::StudyFlights(const StudyRequest& request, Progress& progress)
    : scenario_(loadScenario(request.scenario)),
      runs_(request.runs.value_or(scenario_.study.runs)),
      seed_(request.seed),
      all_checkpoints_(checkpointsOf(request.folder)),
      checkpoints_(all_checkpoints_.within(
          mosaic::digestOf(fmt::format("{} {} {} {} {}{}", TRIPTYCH_VERSION, kCheckpointVersion, runs_, seed_,
                                       scenarioText(request.scenario), digestsOf(scenario_.files))))),
      progress_(progress) {
  checkStudy(request, scenario_);
  times_ = rowTimes(scenario_);
  surveys_ = RouteSurvey::of(scenario_, progress);
  for (const Sweep& sweep : scenario_.study.sweeps) variants_.push_back(loadSweep(request.scenario, sweep));
}

StudyResults StudyFlights::emptyResults() const {
  StudyResults results{scenario_.name, scenario_.study, seed_, times_};
  results.vehicles = scenario_.vehicleNames();
  results.plan.runs = runs_;
  results.findings = scenario_.findings;
  for (std::size_t i = 0; i < surveys_.size(); ++i) surveys_[i].describe(scenario_.flights()[i], results.findings);
  return results;
}

std::vector<MethodErrors> StudyFlights::flyOwn(const MaybeShare& share) {
  progress_.begin("Flying the runs", runsIn(share).count());
  return fly(scenario_, times_, "own", share);
}

std::vector<std::vector<MethodErrors>> StudyFlights::flySweep(std::size_t number, const MaybeShare& share) {
  const Sweep& sweep = scenario_.study.sweeps[number];
  const std::vector<double> times(times_.begin(), std::ranges::upper_bound(times_, sweep.at_s));
  const auto new_flights =
      std::ranges::count_if(variants_[number], [](const auto& variant) { return variant.has_value(); });
  progress_.begin("Sweeping " + sweep.parameter, runsIn(share).count() * new_flights);
  std::vector<std::vector<MethodErrors>> all;
  for (const std::optional<Scenario>& variant : variants_[number])
    all.push_back(variant ? fly(*variant, times, fmt::format("sweep-{}-{}", number, all.size()), share)
                          : std::vector<MethodErrors>());
  return all;
}

RunRange StudyFlights::runsIn(const MaybeShare& share) const {
  const auto [first, end] = share.value_or(mosaic::Share()).of(runs_);
  return {static_cast<int>(first), static_cast<int>(end)};
}

// Each checkpoint is named after its first run, and stores the end of its range of runs.
std::vector<MethodErrors> StudyFlights::fly(const Scenario& scenario, const std::vector<double>& times,
                                            const std::string& name, const MaybeShare& share) {
  const mosaic::CheckpointStore store = checkpoints_.within(name);
  const auto errorsOf = [&](const RunRange& runs) {
    Progress unheard = progress_.unheard();
    const bool is_own = &scenario == &scenario_;
    return runMonteCarlo(scenario, times, is_own, runs, seed_, progress_,
                         is_own ? surveys_ : RouteSurvey::of(scenario, unheard));
  };
  if (const RunRange own = runsIn(share); share && own.count() > 0)
    store.save(std::to_string(own.first), mosaic::pack(own.end, errorsOf(own)));
  std::vector<MethodErrors> sum;
  for (int first = 0, end = 0; first < runs_ && !share; first = end) {
    std::vector<MethodErrors> more;
    if (!mosaic::unpack(store.load(std::to_string(first)), end, more)) more = errorsOf({first, end = runs_});
    sum = sum.empty() ? std::move(more) : summed(std::move(sum), more);
  }
  return sum;
}

}  // namespace triptych::app
