#include "app/study/study.h"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include "app/project/output_folder.h"
#include "app/project/project.h"
#include "app/results/results.h"
#include "app/study/study_report.h"
#include "app/study/study_tables.h"

namespace triptych::app {
namespace {

constexpr const char* kSweepFile = "sweep.csv";
constexpr const char* kCostsFile = "costs.csv";

void checkMethod(const std::string& place, const Scenario& scenario, const StudyMethod& method) {
  const Aids& aids = scenario.study.aidsOf(method);
  const auto flights = scenario.flights();
  if (aids.contains(Aid::kGnss) &&
      std::ranges::none_of(flights, [](const Scenario& own) { return own.gnss.has_value(); }))
    throw InputError(place, "the study's aids include gnss, but there is no receiver", "Add a gnss section");
  if (aids.contains(Aid::kBasemap))
    throw InputError(place, "a study has no images for the basemap aid", "Leave that aid out");
  if (aids.contains(Aid::kTerrain) ? !scenario.study.terrain : method.terrain != nav::TerrainMethod::kTracks)
    throw InputError(place, "the method " + method.name + " needs both the terrain aid and a model",
                     "Give aid: terrain, and the study a terrain section");
  const bool scans =
      std::ranges::all_of(flights, [](const Scenario& own) { return own.gimbal.scan_limit.has_value(); });
  if (aids.contains(Aid::kMosaic) ? !scans : method.scan != nav::ScanMethod::kTracks)
    throw InputError(place, "the method " + method.name + " needs both the mosaic aid and a scan",
                     "Give aid: mosaic, and the camera a scan_limit_deg");
  if (flights.size() == 1 && (aids.contains(Aid::kCooperative) || method.is_centralised))
    throw InputError(place, "the method " + method.name + " needs several vehicles", "Add a vehicles section");
  if (method.is_centralised && !std::ranges::includes(Aids{Aid::kGnss, Aid::kLoop, Aid::kCooperative}, aids))
    throw InputError(place, "the centralised filter of " + method.name + " takes only fixes and triplets",
                     "Give it an aid of gnss, loop and cooperative alone");
}

void checkStudy(const StudyRequest& request, const Scenario& scenario) {
  if (request.runs && (*request.runs < kRunBounds.least || *request.runs > kRunBounds.most))
    throw InputError("--runs", fmt::format("there cannot be {} runs", *request.runs),
                     fmt::format("Give 1 to {}", kRunBounds.most));
  parseSettings({.threads = request.threads});
  for (const Scenario& flight : scenario.flights()) {
    if (!flight.initial)
      throw InputError(request.scenario, "a study needs the starting errors",
                       "Add an initial section with their sigmas");
    if (flight.zooms != std::vector{1.0})
      throw InputError(request.scenario, "a study's camera cannot zoom", "Delete camera.zoom");
  }
  for (const StudyMethod& method : scenario.study.methods) checkMethod(request.scenario, scenario, method);
  if (isProject(request.folder))
    throw InputError(request.folder.string(), "it holds a project, whose report would be lost",
                     "Choose another folder");
}

/// Each second, or sparser in a flight of hours, and at each single triplet.
std::vector<double> rowTimes(const Scenario& scenario) {
  constexpr double kMostRows = 5000;
  const double step = std::ceil(scenario.plan.duration() / kMostRows);
  std::set<double> times(scenario.study.moments.begin(), scenario.study.moments.end());
  for (int row = 0; row * step <= scenario.plan.duration(); ++row) times.insert(row * step);
  for (const Sweep& sweep : scenario.study.sweeps) times.insert(sweep.at_s);
  return {times.begin(), times.end()};
}

std::vector<SweepPoint> runSweep(const StudyResults& results, const Sweep& sweep,
                                 const std::vector<std::optional<Scenario>>& variants, Progress& progress) {
  const auto first = std::ranges::lower_bound(results.times, sweep.from_s) - results.times.begin();
  const std::vector<double> times(results.times.begin(), std::ranges::upper_bound(results.times, sweep.at_s));
  const auto new_flights = std::ranges::count_if(variants, [](const auto& variant) { return variant.has_value(); });
  progress.begin("Sweeping " + sweep.parameter, results.plan.runs * new_flights);
  std::vector<SweepPoint> points;
  for (std::size_t i = 0; i < variants.size(); ++i) {
    std::vector<MethodErrors> methods =
        variants[i] ? runMonteCarlo(*variants[i], times, false, results.plan.runs, results.seed, progress)
                    : std::vector(results.methods.begin() + 1, results.methods.end());
    for (MethodErrors& method : methods) {
      ErrorStatistics pooled;
      for (auto row = first; row < std::ssize(times); ++row) pooled += method.by_time[row];
      method.by_time = {pooled};
    }
    points.push_back({sweep.values[i], std::move(methods)});
  }
  return points;
}

void noteRefusals(StudyResults& results) {
  for (const MethodErrors& method : results.methods) {
    for (const auto& [kind, counts] : method.updates) {
      // A map refuses fixes as a rule until enough ground has been seen.
      if (isFix(kind) ? counts[1] <= 2 * counts[0] : 10 * counts[1] <= counts[0] + counts[1]) continue;
      results.findings.warn(
          fmt::format("{} refused {} of its {} {} updates. Its frames may not overlap, or its filter may have "
                      "diverged: see its NEES.",
                      method.name, counts[1], counts[0] + counts[1], kind));
    }
  }
}

}  // namespace

std::vector<std::size_t> StudyResults::keyRows() const {
  std::set<std::size_t> rows;
  for (const double t : plan.moments) rows.insert(std::ranges::lower_bound(times, t) - times.begin());
  if (rows.empty()) rows.insert(times.size() - 1);
  return {rows.begin(), rows.end()};
}

StudyResults StudyResults::ofVehicle(std::size_t vehicle) const {
  StudyResults own{name, plan, seed, times};
  for (const MethodErrors& method : methods) own.methods.push_back({method.name, method.by_vehicle.at(vehicle)});
  own.vehicles = {vehicles.at(vehicle)};
  return own;
}

StudyResults runStudy(const StudyRequest& request, Progress& progress) {
  const Scenario scenario = loadScenario(request.scenario);
  checkStudy(request, scenario);
  std::vector<std::vector<std::optional<Scenario>>> variants;
  for (const Sweep& sweep : scenario.study.sweeps) variants.push_back(loadSweep(request.scenario, sweep));
  StudyResults results{scenario.name, scenario.study, request.seed, rowTimes(scenario)};
  results.vehicles = scenario.vehicleNames();
  const int runs = results.plan.runs = request.runs.value_or(scenario.study.runs);
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                    request.threads.value_or(tbb::info::default_concurrency()));
  const OutputFolder output(request.folder);

  progress.begin("Flying the runs", runs);
  results.methods = runMonteCarlo(scenario, results.times, true, runs, request.seed, progress);
  noteRefusals(results);
  for (std::size_t i = 0; i < variants.size(); ++i)
    results.sweeps.push_back(runSweep(results, scenario.study.sweeps[i], variants[i], progress));
  if (!variants.empty()) writeSweep(output.staging() / kSweepFile, results);
  writeErrors(output.staging() / "errors.csv", results);
  writeFile(output.staging() / kReportFile, studyPage(results));
  if (!scenario.vehicles.empty()) writeCosts(output.staging() / kCostsFile, results);
  output.publish({kSweepFile, kCostsFile});
  return results;
}

std::vector<Fact> factsOf(const StudyResults& results) {
  constexpr std::size_t kMostListed = 4;
  std::vector<Fact> facts;
  const auto list = [&](const StudyResults& own, std::size_t row, const std::string& whose) {
    for (const MethodErrors& method : own.methods) {
      const StateVector rms = method.by_time[row].rms();
      facts.emplace_back(fmt::format("At {:g} s", own.times[row]),
                         fmt::format("{}{}: {:.2f} m north, {:.2f} east, {:.2f} down RMS; NEES {:.2f}", whose,
                                     method.name, rms[0], rms[1], rms[2], method.by_time[row].nees()));
    }
  };
  const std::size_t count = results.vehicles.size();
  for (const std::size_t row : results.keyRows()) {
    if (count == 1 || count > kMostListed) list(results, row, count == 1 ? "" : "all vehicles, ");
    for (std::size_t i = 0; i < count && count > 1 && count <= kMostListed; ++i)
      list(results.ofVehicle(i), row, results.vehicles[i] + ", ");
  }
  return facts;
}

}  // namespace triptych::app
