#include "ui/document/open_group.h"

#include "app/settings/vehicle_names.h"

namespace triptych::ui {

int Link::giver() const {
  const auto* other = std::ranges::find_if(frames, [&](const auto& frame) { return frame.vehicle != vehicle; });
  return other == frames.end() ? vehicle : other->vehicle;
}

std::optional<nav::FrameOfVehicle> OpenGroup::find(const app::NamedFrame& named) const {
  for (const OpenFlight& flight : flights) {
    if (flight.vehicleName() == named.vehicle && named.frame >= 0 && named.frame < std::ssize(flight.solution().frames))
      return nav::FrameOfVehicle{flight.project.focus, named.frame};
  }
  return std::nullopt;
}

std::optional<nav::Geodetic> OpenGroup::cameraOf(const nav::FrameOfVehicle& frame) const {
  const std::optional<nav::Pose>& pose = this->frame(frame).world_from_camera;
  return pose ? std::optional(flights[frame.vehicle].solution().world.toGeodetic(pose->position)) : std::nullopt;
}

void OpenGroup::join() {
  std::vector<app::SharedBench::Member> members;
  for (const OpenFlight& flight : flights) {
    members.push_back({flight.vehicleName(), &flight.solution(), flight.bench.get()});
    for (const nav::UpdateRecord& record : flight.solution().updates) {
      const std::optional<app::NamedTriplet> named = app::namedFramesOf(record);
      if (!named || !std::ranges::all_of(*named, [&](const auto& frame) { return find(frame).has_value(); })) continue;
      Link& link = links.emplace_back(Link{flight.project.focus, &record});
      std::ranges::transform(*named, link.frames.begin(), [&](const auto& frame) { return find(frame).value(); });
    }
  }
  std::ranges::stable_sort(links, {}, [](const Link& link) { return link.record->t; });
  if (std::ranges::all_of(flights, &OpenFlight::has_results)) bench.emplace(std::move(members));
}

}  // namespace triptych::ui
