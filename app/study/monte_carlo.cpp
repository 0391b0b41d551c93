#include "app/study/monte_carlo.h"

#include <deque>
#include <utility>

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include "app/study/central_run.h"

namespace triptych::app {
namespace {

/// One run's flights.
class SimulatedRun {
 public:
  SimulatedRun(const Scenario& scenario, const std::vector<nav::TrueMotion>& motions,
               std::span<const RouteSurvey> surveys, std::uint64_t seed);

  /// With no method, nothing aids the IMU.
  void navigate(const StudyMethod* method, const std::vector<double>& times, MethodErrors& errors,
                const Progress& progress);

 private:
  void takeAccounts(SimulatedVehicle& vehicle, const SimulatedFlight& flight, MethodErrors& errors) const;
  void noteTriplets(const nav::Navigator& navigator, int vehicle);

  const Scenario& scenario_;
  std::span<const RouteSurvey> surveys_;
  std::vector<std::string> names_;
  SimulatedGround ground_;
  std::vector<SimulatedFlight> flights_;
  bool has_triplets_ = false;
  std::vector<nav::SharedTriplet> triplets_;  ///< Made by the first method, for the centralised filter.
};

SimulatedRun::SimulatedRun(const Scenario& scenario, const std::vector<nav::TrueMotion>& motions,
                           std::span<const RouteSurvey> surveys, std::uint64_t seed)
    : scenario_(scenario), surveys_(surveys), names_(scenario.vehicleNames()), ground_(scenario, seed) {
  flights_.reserve(motions.size());
  for (int i = 0; i < std::ssize(motions); ++i) flights_.emplace_back(scenario.flights()[i], ground_, i, motions[i]);
}

void SimulatedRun::noteTriplets(const nav::Navigator& navigator, int vehicle) {
  for (const nav::UpdateRecord& record : navigator.records()) {
    if (!record.accepted || (record.kind != nav::Aid::kLoop && record.vehicles.empty())) continue;
    nav::SharedTriplet triplet;
    for (std::size_t i = 0; i < triplet.size(); ++i) {
      const auto owner =
          record.vehicles.empty() ? vehicle : std::ranges::find(names_, record.vehicles[i]) - names_.begin();
      triplet[i] = {static_cast<int>(owner), record.frames.at(i)};
    }
    if (triplet[2].vehicle == vehicle) triplets_.push_back(triplet);
  }
}

void SimulatedRun::takeAccounts(SimulatedVehicle& vehicle, const SimulatedFlight& flight, MethodErrors& errors) const {
  for (const nav::UpdateRecord& record : vehicle.navigator().records()) errors.count(record);
  if (!vehicle.aids()) return;
  const nav::Pose own_from_scene = vehicle.navigator().filter().world().from(ground_.scene.world);
  const auto truthOf = [&](int frame) { return own_from_scene * flight.cameras[frame]; };
  for (const auto& [frames, solution, passed] : vehicle.aids()->maps().twoFrameSolutions())
    errors.fixes.add(solution, nav::TwoFramePoses::of(truthOf(frames[0]), truthOf(frames[1])), passed);
  if (vehicle.aid() == nullptr) return;
  for (const auto& [t, seconds] : vehicle.aid()->costs()) errors.costs.add(t / scenario_.plan.duration(), seconds);
}

void SimulatedRun::navigate(const StudyMethod* method, const std::vector<double>& times, MethodErrors& errors,
                            const Progress& progress) {
  const StudyPlan& plan = scenario_.study;
  if (method != nullptr && method->is_centralised)
    return navigateCentrally(flights_, plan, *method, triplets_, times, errors, progress);
  std::deque<SimulatedVehicle> vehicles;
  std::vector<nav::FleetMember*> members;
  for (const SimulatedFlight& flight : flights_)
    members.push_back(
        &vehicles.emplace_back(flight, plan, method, names_, surveys_.empty() ? nullptr : &surveys_[flight.number]));
  nav::LinkOptions link = plan.link;
  link.seed = ground_.seed;
  nav::Fleet fleet(members, link);
  for (std::size_t row = 0; row < times.size(); ++row) {
    progress.throwIfCancelled();
    fleet.advanceTo(times[row] + kSameInstant);
    for (std::size_t i = 0; i < flights_.size(); ++i) {
      vehicles[i].navigator().advanceTo(times[row]);
      flights_[i].judge(vehicles[i].navigator().filter(), errors.by_vehicle[i][row]);
    }
  }
  const bool notes_triplets = method != nullptr && !std::exchange(has_triplets_, true);
  for (int i = 0; i < std::ssize(flights_); ++i) {
    takeAccounts(vehicles[i], flights_[i], errors);
    errors.traffic += fleet.traffic()[i];
    if (notes_triplets) noteTriplets(vehicles[i].navigator(), i);
  }
}

}  // namespace

std::vector<MethodErrors> summed(std::vector<MethodErrors> sum, const std::vector<MethodErrors>& other) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    for (std::size_t vehicle = 0; vehicle < sum[i].by_vehicle.size(); ++vehicle) {
      for (std::size_t row = 0; row < sum[i].by_time.size(); ++row)
        sum[i].by_vehicle[vehicle][row] += other[i].by_vehicle[vehicle][row];
    }
    for (std::size_t row = 0; row < sum[i].by_time.size(); ++row) sum[i].by_time[row] += other[i].by_time[row];
    sum[i].fixes += other[i].fixes;
    sum[i].traffic += other[i].traffic;
    sum[i].costs += other[i].costs;
    for (const auto& [kind, counts] : other[i].updates) {
      sum[i].updates[kind][0] += counts[0];
      sum[i].updates[kind][1] += counts[1];
    }
  }
  return sum;
}

std::vector<MethodErrors> runMonteCarlo(const Scenario& scenario, const std::vector<double>& times, bool with_inertial,
                                        const RunRange& runs, std::uint64_t seed, Progress& progress,
                                        std::span<const RouteSurvey> surveys) {
  std::vector<nav::TrueMotion> motions;
  for (const Scenario& flight : scenario.flights()) motions.push_back(nav::fly(flight.plan, flight.imu_rate_hz));
  std::vector<const StudyMethod*> methods;
  if (with_inertial) methods.push_back(nullptr);
  for (const StudyMethod& method : scenario.study.methods) methods.push_back(&method);
  const std::vector<ErrorStatistics> rows(times.size());
  std::vector<MethodErrors> none;
  none.reserve(methods.size());
  for (const StudyMethod* method : methods)
    none.push_back({method != nullptr ? method->name : "inertial", rows, std::vector(motions.size(), rows)});

  std::vector<MethodErrors> all = tbb::parallel_deterministic_reduce(
      tbb::blocked_range<int>(runs.first, runs.end, 1), none,
      [&](const tbb::blocked_range<int>& range, std::vector<MethodErrors> errors) {
        for (int number = range.begin(); number < range.end(); ++number) {
          SimulatedRun run(scenario, motions, surveys, seed * static_cast<std::uint64_t>(kRunBounds.most) + number);
          for (std::size_t i = 0; i < methods.size(); ++i) run.navigate(methods[i], times, errors[i], progress);
          progress.advance();
        }
        return errors;
      },
      summed);
  for (MethodErrors& method : all) {
    for (const std::vector<ErrorStatistics>& vehicle : method.by_vehicle) {
      for (std::size_t row = 0; row < rows.size(); ++row) method.by_time[row] += vehicle[row];
    }
  }
  return all;
}

}  // namespace triptych::app
