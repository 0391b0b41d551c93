#include "app/study/central_run.h"

#include <deque>

#include "app/settings/options.h"
#include "nav/aids/cooperative/central_filter.h"
#include "nav/aids/gnss/gnss_aid.h"

namespace triptych::app {
namespace {

class CentralRun {
 public:
  CentralRun(std::span<const SimulatedFlight> flights, const nav::UpdateMethod& method, MethodErrors& errors);

  void takeNextFix(int vehicle);
  /// Clones the frame's pose, and keeps it until `uses` triplets have used it.
  void takeFrame(const nav::FrameOfVehicle& frame, int uses);
  void apply(const nav::SharedTriplet& triplet);
  void judge(double t, std::size_t row);

 private:
  struct Vehicle {
    nav::Navigator navigator;
    nav::PointScene scene;
    std::unique_ptr<nav::SensorAid> gnss;
  };

  std::span<const SimulatedFlight> flights_;
  nav::UpdateMethod method_;
  MethodErrors& errors_;
  std::deque<Vehicle> vehicles_;
  std::optional<nav::CentralFilter> central_;
  std::map<nav::FrameOfVehicle, int> uses_left_;
};

CentralRun::CentralRun(std::span<const SimulatedFlight> flights, const nav::UpdateMethod& method, MethodErrors& errors)
    : flights_(flights), method_(method), errors_(errors) {
  std::vector<nav::Filter*> filters;
  for (const SimulatedFlight& flight : flights) {
    vehicles_.push_back(
        {flight.makeNavigator({}), flight.makeScene(), nav::kGnssModule.for_filter(flight.readings, {})});
    filters.push_back(&vehicles_.back().navigator.filter());
  }
  central_.emplace(std::move(filters));
}

void CentralRun::takeNextFix(int vehicle) {
  auto& [navigator, scene, gnss] = vehicles_[vehicle];
  navigator.advanceTo(gnss->nextTime());
  central_->prepare(vehicle);
  const nav::UpdateRecord record =
      gnss->applyNext(navigator.filter(), Vector3d::Zero());  // These fixes have no velocity.
  if (record.accepted) central_->spread(vehicle);
  errors_.count(record);
}

void CentralRun::takeFrame(const nav::FrameOfVehicle& frame, int uses) {
  const SimulatedFlight& flight = flights_[frame.vehicle];
  nav::Navigator& navigator = vehicles_[frame.vehicle].navigator;
  navigator.advanceTo(flight.timeOf(frame.frame));
  navigator.filter().addPose(frame.frame, flight.scenario.bodyFromCamera(flight.gimbal[frame.frame]),
                             flight.scenario.camera.gimbal_sigma);
  central_->keep(frame);
  navigator.filter().removePose(nav::BlockId::pose(frame.frame));
  uses_left_[frame] = uses;
}

void CentralRun::apply(const nav::SharedTriplet& triplet) {
  std::array<std::shared_ptr<const nav::FrameFeatures>, 3> features;
  for (std::size_t i = 0; i < triplet.size(); ++i)
    features[i] = vehicles_[triplet[i].vehicle].scene.featuresOf(triplet[i].frame);
  std::vector<nav::Track> tracks =
      vehicles_[triplet[2].vehicle].scene.match({features[0].get(), features[1].get(), features[2].get()});
  std::erase_if(tracks, [](const nav::Track& track) { return track.size() < 3; });
  nav::UpdateRecord record =
      central_->apply(triplet, std::move(tracks), features[2]->camera, {.method = method_, .is_named = true});
  if (triplet[0].vehicle != triplet[2].vehicle || triplet[1].vehicle != triplet[2].vehicle)
    record.kind = nav::Aid::kCooperative;
  errors_.count(record);
  for (const nav::FrameOfVehicle& frame : triplet) {
    if (--uses_left_.at(frame) == 0) central_->drop(frame);
  }
}

void CentralRun::judge(double t, std::size_t row) {
  for (std::size_t i = 0; i < flights_.size(); ++i) {
    vehicles_[i].navigator.advanceTo(t);
    flights_[i].judge(vehicles_[i].navigator.filter(), errors_.by_vehicle[i][row]);
  }
}

}  // namespace

void navigateCentrally(std::span<const SimulatedFlight> flights, const StudyPlan& plan, const StudyMethod& method,
                       const std::vector<nav::SharedTriplet>& triplets, const std::vector<double>& times,
                       MethodErrors& errors, const Progress& progress) {
  CentralRun run(flights, method.update, errors);
  const auto timeOf = [&](const nav::FrameOfVehicle& frame) { return flights[frame.vehicle].timeOf(frame.frame); };
  std::multimap<double, std::function<void()>> events;  // Those of one instant stay in the order that they are added.
  for (const SimulatedFlight& flight : plan.aidsOf(method).contains(Aid::kGnss) ? flights : flights.first(0)) {
    for (const nav::GnssFix& fix : flight.readings.fixes)
      events.emplace(fix.t, [&] { run.takeNextFix(flight.number); });
  }
  std::map<nav::FrameOfVehicle, int> uses;
  for (const nav::SharedTriplet& triplet : triplets) {
    for (const nav::FrameOfVehicle& frame : triplet) ++uses[frame];
  }
  for (const auto& use : uses) events.emplace(timeOf(use.first), [&] { run.takeFrame(use.first, use.second); });
  for (const nav::SharedTriplet& triplet : triplets) events.emplace(timeOf(triplet[2]), [&] { run.apply(triplet); });
  auto next = events.begin();
  for (std::size_t row = 0; row < times.size(); ++row) {
    for (; next != events.end() && next->first <= times[row] + kSameInstant; ++next) next->second();
    progress.throwIfCancelled();
    run.judge(times[row], row);
  }
}

}  // namespace triptych::app
