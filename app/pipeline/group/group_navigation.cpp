#include "app/pipeline/group/group_navigation.h"

#include <fmt/core.h>

#include "app/pipeline/group/group_triplets.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/settings/options.h"

namespace triptych::app {
namespace {

struct Member {
  FlightRun* run = nullptr;
  std::unique_ptr<InertialRun> filter;
};

/// Two copies of one recording have identical errors, which the cooperative filter would wrongly take as independent.
bool areOneRecording(const Flight& first, const Flight& second) {
  return first.startTime() < second.endTime() && second.startTime() < first.endTime() &&
         std::ranges::equal(first.imu_samples, second.imu_samples,
                            [](const auto& a, const auto& b) { return a.rate == b.rate && a.force == b.force; });
}

void solveApart(const Member& member, const std::string& why) {
  const Job& job = member.run->job();
  if (job.plan.cooperates()) job.findings.warn("solved-alone", phrase("{}, so it is solved alone.", why));
  member.run->take(member.filter->flyAlone());
}

/// Returns the flights that can cooperate, and solves the others alone at once. Overlap in time is checked later.
std::vector<Member> candidatesAmong(std::deque<FlightRun>& runs) {
  std::vector<Member> members;
  for (FlightRun& run : runs) {
    if (!run.plan().cooperates()) {
      if (!run.flight().hasImu())
        run.job().findings.warn("solved-alone", "It has no IMU for a filter of its own, so it is solved alone.");
      run.filterAlone();
      continue;
    }
    Member member{&run, std::make_unique<InertialRun>(run.job(), run.inspectFrames())};
    const auto twin = std::ranges::find_if(
        members, [&](const Member& other) { return areOneRecording(run.flight(), other.run->flight()); });
    if (!member.filter->solution().world.isOnEarth()) {
      solveApart(member, "It has no place on Earth");
    } else if (twin != members.end()) {
      solveApart(member,
                 fmt::format("It is the same recording as {}, whose errors it shares", twin->run->results().name));
    } else {
      members.push_back(std::move(member));
    }
  }
  return members;
}

void dropThoseAloneInTime(std::vector<Member>& members) {
  std::vector<std::pair<double, double>> spans;
  spans.reserve(members.size());
  for (const Member& member : members)
    spans.emplace_back(member.run->flight().startTime(), member.run->flight().endTime());
  std::erase_if(members, [&](const Member& member) {
    const Flight& flight = member.run->flight();
    const auto overlaps = [&](const auto& span) {
      return span.first < flight.endTime() && flight.startTime() < span.second;
    };
    if (std::ranges::count_if(spans, overlaps) > 1) return false;
    solveApart(member,
               spans.size() == 1
                   ? "No other vehicle takes part in the cooperative aid"
                   : fmt::format("Its clock, from {:.1f} to {:.1f} s, does not overlap another vehicle's. Flights "
                                 "must be in the air together, on one clock",
                                 flight.startTime(), flight.endTime()));
    return true;
  });
}

}  // namespace

void navigateTogether(std::deque<FlightRun>& runs) {
  std::vector<Member> members = candidatesAmong(runs);
  dropThoseAloneInTime(members);

  std::vector<std::string> names;
  std::vector<const Solution*> starts;
  std::vector<nav::FleetMember*> filters;
  for (const Member& member : members) {
    names.push_back(member.run->results().name);
    starts.push_back(&member.filter->solution());
    filters.push_back(member.filter.get());
  }
  const Plan& common = runs.front().plan();
  const SortedTriplets triplets = sortTriplets(common.shared_triplets, names, starts);

  if (!members.empty()) runs.front().job().progress.begin("Navigating", members.size() * InertialRun::kSteps);
  for (int i = 0; i < std::ssize(members); ++i) {
    const Plan& plan = members[i].run->plan();
    members[i].filter->begin(
        nav::Membership{i, names, plan.link, plan.uses(Aid::kCooperative), triplets.usable, plan.edits.queries_off});
  }
  nav::Fleet fleet(filters, common.link);
  fleet.advanceTo(std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < members.size(); ++i) {
    Navigated navigated = members[i].filter->finish();
    navigated.solution.traffic = fleet.traffic()[i];
    members[i].run->take(std::move(navigated));
  }
  noteNamedTriplets(triplets.refused, runs);
}

}  // namespace triptych::app
