#include "app/pipeline/plan/planned_edits.h"

#include <fmt/core.h>

#include "nav/inertial/rest.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

void checkFrame(const Flight& flight, int frame, const char* option) {
  if (frame >= 0 && frame < std::ssize(flight.frames)) return;
  throw InputError("no-such-frame", option, phrase("frame {} does not exist", frame),
                   phrase("The flight has {}, counted from 0", countOf(flight.frames.size(), "frame")));
}

void checkPoints(const Flight& flight, const std::vector<mosaic::MarkedPoint>& points, const char* option) {
  for (const mosaic::MarkedPoint& point : points) {
    for (const auto& [frame, pixel] : point) {
      checkFrame(flight, frame, option);
      const nav::Camera& camera = flight.cameraOf(frame);
      if (camera.contains(pixel, 1)) continue;
      throw InputError("mark-outside-frame", option,
                       phrase("{:g},{:g} lies outside frame {}", pixel.x(), pixel.y(), frame),
                       phrase("Give pixels within its {} by {}", camera.width, camera.height));
    }
  }
}

/// The time, on the flight's clock, of the sensor reading that an update's name refers to.
double timeOf(const Flight& flight, const UpdateName& name) {
  constexpr double kReach = 1e-3;  // s. Times in names are rounded to this.
  std::vector<double> times;
  nav::Readings readings = flight;
  readings.rest = nav::findInitialRest(flight.imu_samples, flight.imu);
  nav::dropReadings(readings, [&](nav::Aid aid, double t) {
    if (aid == name.kind) times.push_back(t);
    return false;
  });
  const auto found =
      std::ranges::find_if(times, [&](double t) { return std::abs(t - flight.startTime() - name.seconds) <= kReach; });
  if (found != times.end() && flight.hasImu()) return *found;
  throw InputError("no-such-update", "--skip-update",
                   phrase("there is no {} update {} s from the start", nameOf(name.kind), name.seconds),
                   "Give the time of a row of updates.csv, less the flight's first");
}

}  // namespace

bool PlannedEdits::isOff(nav::Aid kind, double t) const {
  return std::ranges::any_of(records, [&](const auto& record) { return record.t == t && record.kind == kind; });
}

PlannedEdits planEdits(const Flight& flight, const Options& options) {
  PlannedEdits edits{.frames_off = options.frames_off, .points = options.points, .pins = options.pins};
  for (const nav::MapPin& pin : edits.pins) checkPoints(flight, {{{pin.frame, pin.pixel}}}, "--map-point");
  for (const int frame : edits.frames_off) checkFrame(flight, frame, "--skip-frame");
  if (!flight.frames.empty() && edits.frames_off.size() == flight.frames.size())
    throw InputError("no-usable-frames", "--skip-frame", "every frame is switched off", "Switch some on again");
  checkPoints(flight, edits.points.added, "--tie-point");
  checkPoints(flight, edits.points.dropped, "--drop-point");
  for (const UpdateName& name : options.updates_off) {
    for (const int frame : name.frames) checkFrame(flight, frame, "--skip-update");
    const double t = name.frames.empty() ? timeOf(flight, name) : flight.frames[name.frames.back()].t;
    edits.records.push_back(
        {.t = t, .kind = name.kind, .frames = name.frames, .reason = kSwitchedOff, .is_switched_off = true});
    nav::SwitchedOff& off = edits.image_updates_off;
    if (name.kind == nav::Aid::kTerrain) {
      off.terrain.insert(name.frames.front());
    } else if (name.kind == nav::Aid::kBasemap) {
      off.basemap.insert(name.frames.front());
    } else if (name.kind == nav::Aid::kCooperative) {
      edits.queries_off.insert(name.frames.front());
    } else if (name.frames.size() == 1) {
      off.sequential.insert(name.frames.front());
    }
    if (name.frames.size() == 3) off.loops.push_back({name.frames[0], name.frames[1], name.frames[2]});
  }
  return edits;
}

}  // namespace triptych::app
