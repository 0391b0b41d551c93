#include "app/study/study.h"

#include <fmt/core.h>

#include "app/log/log.h"
#include "app/output/output_folder.h"
#include "app/project/job_resources.h"
#include "app/results/results.h"
#include "app/study/study_claim.h"
#include "app/study/study_flights.h"
#include "app/study/study_report.h"
#include "app/study/study_tables.h"

namespace triptych::app {
namespace {

std::vector<SweepPoint> pooled(const StudyResults& results, const Sweep& sweep,
                               std::vector<std::vector<MethodErrors>> by_value) {
  const auto first = std::ranges::lower_bound(results.times, sweep.from_s) - results.times.begin();
  const auto end = std::ranges::upper_bound(results.times, sweep.at_s) - results.times.begin();
  std::vector<SweepPoint> points;
  for (std::size_t i = 0; i < by_value.size(); ++i) {
    std::vector<MethodErrors> methods = std::move(by_value[i]);
    if (methods.empty()) methods.assign(results.methods.begin() + 1, results.methods.end());
    for (MethodErrors& method : methods) {
      ErrorStatistics sum;
      for (auto row = first; row < end; ++row) sum += method.by_time[row];
      method.by_time = {sum};
    }
    points.push_back({sweep.values[i], std::move(methods)});
  }
  return points;
}

void noteRefusals(StudyResults& results) {
  for (const MethodErrors& method : results.methods) {
    for (const auto& [kind, counts] : method.updates) {
      // Map fixes are normally refused until enough ground has been seen, so more refusals are tolerated for them.
      if (isFix(kind) ? counts[1] <= 2 * counts[0] : 10 * counts[1] <= counts[0] + counts[1]) continue;
      results.findings.warn("updates-refused", phrase("{} refused {} of its {} {} updates. Its frames may not overlap, "
                                                      "or its filter may have diverged: see its NEES.",
                                                      method.name, counts[1], counts[0] + counts[1], nameOf(kind)));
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
  StudyFlights flights(request, progress);
  const JobResources resources(request.threads);
  StudyResults results = flights.emptyResults();
  const FolderRecord record = recordOfStudy(request);
  Claim claim = claimOfStudy(request, results.name);
  std::ranges::copy(flights.scenario().files, std::back_inserter(claim.inputs));
  const OutputFolder output(claim);
  logStep(phrase("Study: {} is flown {} times from the seed {}, with {}.", results.name, results.plan.runs,
                 results.seed, countOf(results.plan.methods.size(), "method")));
  results.methods = flights.flyOwn();
  noteRefusals(results);
  for (std::size_t i = 0; i < results.plan.sweeps.size(); ++i)
    results.sweeps.push_back(pooled(results, results.plan.sweeps[i], flights.flySweep(i)));
  if (!results.sweeps.empty()) writeSweep(output.staging() / kSweepFile, results);
  writeErrors(output.staging() / kErrorsFile, results);
  writeFile(output.staging() / kReportFile, studyPage(results));
  if (flights.hasVehicles()) writeCosts(output.staging() / kCostsFile, results);
  if (const auto removed = output.publish(Writer::kStudy, record, kReportFile); !removed.empty())
    results.findings.warnings.push_back(removalOf(removed));
  logFindings(results.findings);
  flights.clearCheckpoints();
  return results;
}

void runStudyShare(const StudyRequest& request, const mosaic::Share& share, Progress& progress) {
  StudyFlights flights(request, progress);
  const JobResources resources(request.threads);
  checkClaim(claimOfStudy(request, flights.emptyResults().name));
  flights.flyOwn(share);
  for (std::size_t i = 0; i < flights.sweepCount(); ++i) flights.flySweep(i, share);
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
