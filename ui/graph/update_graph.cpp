#include "ui/graph/update_graph.h"

#include "ui/document/open_group.h"

namespace triptych::ui {

UpdateGraph::UpdateGraph(const OpenFlight& flight) : start_t(flight.start_t), end_t(flight.end_t) {
  for (int thread = 0; thread < flight.project.vehicleCount(); ++thread) {
    const OpenFlight& own = flight.group != nullptr ? flight.group->flights[thread] : flight;
    const std::vector<app::FrameResult>& frames = own.solution().frames;
    threads.push_back({&own});
    for (const nav::UpdateRecord& record : own.solution().updates) {
      if (!record.accepted || !record.vehicles.empty()) continue;
      if (record.kind != nav::Aid::kLoop || record.frames.size() != 3 || record.frames[1] >= std::ssize(frames)) {
        threads.back().folded.push_back(record.t);
        continue;
      }
      updates.push_back(
          {{thread, record.t}, {{thread, frames[record.frames[0]].t}, {thread, frames[record.frames[1]].t}}, &record});
    }
    if (own.start_t > flight.end_t || own.end_t < flight.start_t) continue;  // Leave out a flight on another clock.
    start_t = std::min(start_t, own.start_t);
    end_t = std::max(end_t, own.end_t);
  }
  for (const Link& link : flight.group != nullptr ? flight.group->links : std::vector<Link>()) {
    if (!link.record->accepted) continue;
    Update& update = updates.emplace_back(Update{{link.vehicle, link.record->t}, {}, link.record});
    for (const nav::FrameOfVehicle& frame : link.frames) {
      if (frame != link.frames[2] || frame.vehicle != link.vehicle)
        update.sources.push_back({frame.vehicle, flight.group->frame(frame).t});
    }
  }
  std::ranges::stable_sort(updates, {}, [](const Update& update) { return update.node.t; });
}

std::map<int, double> UpdateGraph::ancestryOf(const Node& node) const {
  std::map<int, double> reach{{node.thread, node.t}};
  for (auto update = updates.rbegin(); update != updates.rend(); ++update) {
    if (!reach.contains(update->node.thread) || update->node.t > reach.at(update->node.thread)) continue;
    for (const Node& source : update->sources) {
      double& until = reach.try_emplace(source.thread, source.t).first->second;
      until = std::max(until, source.t);
    }
  }
  return reach;
}

}  // namespace triptych::ui
