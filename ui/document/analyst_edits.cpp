#include "ui/document/analyst_edits.h"

#include "app/pipeline/plan/planned_edits.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

app::UpdateName nameOf(const Document& document, const nav::UpdateRecord& update) {
  const OpenFlight& flight = document.flight();
  const auto& frames = flight.solution().frames;
  // Photos may share a time. Their records are then in the order of their frames.
  int frame = flight.frameAt(update.t);
  if (update.frames.size() == 1) return app::nameOf(update, update.frames.front(), flight.start_t);
  for (const nav::UpdateRecord* earlier = &update;
       earlier != flight.solution().updates.data() && (--earlier)->t == update.t;) {
    if (earlier->kind == update.kind && frame + 1 < std::ssize(frames) && frames[frame + 1].t == frames[frame].t)
      ++frame;
  }
  return app::nameOf(update, frame, flight.start_t);
}

/// The update's triplet, if it is a loop closure that the analyst named for the last run.
std::optional<nav::Triplet> namedTriplet(const Document& document, const nav::UpdateRecord& update) {
  if (update.kind != nav::Aid::kLoop || update.frames.size() != 3) return std::nullopt;
  const nav::Triplet frames{update.frames[0], update.frames[1], update.frames[2]};
  const auto is_it = [&](const std::string& text) { return app::parseTriplet(text, "") == frames; };
  return std::ranges::any_of(document.flight().project.settings.triplets, is_it) ? std::optional(frames) : std::nullopt;
}

std::optional<app::NamedTriplet> sharedTriplet(const Document& document, const nav::UpdateRecord& update) {
  const std::optional<app::NamedTriplet> frames = app::namedFramesOf(update);
  return frames && app::isAmong(*frames, app::parseSettings(document.flight().project.settings).shared_triplets)
             ? frames
             : std::nullopt;
}

/// The update's pin, if it is a fix by hand of the last run.
std::optional<nav::MapPin> pinOf(const Document& document, const nav::UpdateRecord& update) {
  if (!update.is_by_hand) return std::nullopt;
  for (const nav::MapPin& pin : app::parseSettings(document.flight().project.settings).pins) {
    if (nav::isRecordOf(pin, update)) return pin;
  }
  return std::nullopt;
}

/// The vehicle that made the query. A participant's record belongs to another vehicle's update.
int askerOf(const Document& document, const nav::UpdateRecord& update) {
  const std::vector<std::string> names = document.project().vehicleNames();
  const auto asker = update.vehicles.empty() ? names.end() : std::ranges::find(names, update.vehicles.back());
  return asker == names.end() ? document.project().focus : static_cast<int>(asker - names.begin());
}

}  // namespace

void addTriplet(Document& document, const nav::Triplet& frames) {
  if (hasTriplet(document, frames)) return;
  document.edit("Add triplet " + toQt(app::toText(frames)),
                [&](app::Project& project) { project.settings.triplets.push_back(app::toText(frames)); });
}

void removeTriplet(Document& document, const nav::Triplet& frames) {
  document.edit("Remove triplet " + toQt(app::toText(frames)), [&](app::Project& project) {
    std::erase_if(project.settings.triplets,
                  [&](const std::string& text) { return app::parseTriplet(text, "") == frames; });
  });
}

bool hasTriplet(const Document& document, const nav::Triplet& frames) {
  return std::ranges::count(document.options().triplets, frames) > 0;
}

bool hasRun(const Document& document, const nav::Triplet& frames) {
  return hasTriplet(document, frames) && !document.isStale();
}

void addTriplet(Document& document, const app::NamedTriplet& frames) {
  if (hasTriplet(document, frames)) return;
  document.edit("Add triplet " + toQt(app::toText(frames)),
                [&](app::Project& project) { project.settings.shared_triplets.push_back(app::toText(frames)); });
}

void removeTriplet(Document& document, const app::NamedTriplet& frames) {
  document.edit("Remove triplet " + toQt(app::toText(frames)), [&](app::Project& project) {
    std::erase_if(project.settings.shared_triplets,
                  [&](const std::string& text) { return app::isAmong(frames, {app::parseNamedTriplet(text, "")}); });
  });
}

bool hasTriplet(const Document& document, const app::NamedTriplet& frames) {
  return app::isAmong(frames, document.options().shared_triplets);
}

bool hasRun(const Document& document, const app::NamedTriplet& frames) {
  return hasTriplet(document, frames) && !document.isStale();
}

void switchFrame(Document& document, int frame, bool is_on) {
  document.edit(QString("Switch frame %1 %2").arg(frame).arg(is_on ? "on" : "off"), [&](app::Project& project) {
    std::vector<int>& off = project.settings.skip_frames;
    std::erase(off, frame);
    if (!is_on) off.insert(std::ranges::lower_bound(off, frame), frame);
  });
}

void switchUpdate(Document& document, const nav::UpdateRecord& update, bool is_on) {
  if (const auto pin = pinOf(document, update)) return switchPin(document, *pin, is_on);
  if (const auto frames = namedTriplet(document, update))
    return is_on ? addTriplet(document, *frames) : removeTriplet(document, *frames);
  if (const auto frames = sharedTriplet(document, update))
    return is_on ? addTriplet(document, *frames) : removeTriplet(document, *frames);
  const app::UpdateName name = nameOf(document, update);
  document.edit(QString("Switch %1 %2").arg(toQt(app::toText(name)), is_on ? "on" : "off"), [&](app::Project& project) {
    project = project.focusedOn(askerOf(document, update));
    std::vector<std::string>& off = project.settings.skip_updates;
    std::erase_if(off, [&](const std::string& text) { return app::parseUpdateName(text, "") == name; });
    if (!is_on) off.push_back(app::toText(name));
  });
}

bool isSwitchedOn(const Document& document, const nav::UpdateRecord& update) {
  if (const auto frames = namedTriplet(document, update)) return hasTriplet(document, *frames);
  if (const auto frames = sharedTriplet(document, update)) return hasTriplet(document, *frames);
  if (update.is_by_hand)
    return std::ranges::any_of(document.options().pins,
                               [&](const nav::MapPin& pin) { return nav::isRecordOf(pin, update); });
  const int asker = askerOf(document, update);
  if (asker != document.project().focus)
    return std::ranges::count(app::parseSettings(document.project().focusedOn(asker).settings).updates_off,
                              nameOf(document, update)) == 0;
  return std::ranges::count(document.options().updates_off, nameOf(document, update)) == 0;
}

void addTiePoint(Document& document, const mosaic::MarkedPoint& point) {
  document.edit("Add a tie point",
                [&](app::Project& project) { project.settings.tie_points.push_back(app::toText(point)); });
}

void deleteTiePoint(Document& document, int frame, const mosaic::Keypoint& keypoint) {
  document.edit("Delete a tie point", [&](app::Project& project) {
    if (!mosaic::addedIndexOf(keypoint))
      return project.settings.drop_points.push_back(app::toText(mosaic::MarkedPoint{{frame, keypoint.pixel()}}));
    // Find it by pixel rather than by index, as the view may lag one edit behind the list.
    std::erase_if(project.settings.tie_points, [&](const std::string& text) {
      const mosaic::MarkedPoint point = app::parseMarkedPoint(text, 1, "");
      return point.contains(frame) && (point.at(frame) - keypoint.pixel()).norm() < 0.01;
    });
  });
}

void setMark(Document& document, const app::ControlMark& mark) {
  document.edit(mark.pixel ? "Mark a ground point" : "Unmark a ground point", [&](app::Project& project) {
    std::erase_if(project.settings.marks, [&](const std::string& text) {
      const app::ControlMark other = app::parseControlMark(text, "--mark");
      return other.point == mark.point && other.frame == mark.frame;
    });
    project.settings.marks.push_back(app::toText(mark));
  });
}

void setCheckPoint(Document& document, const std::string& name, bool is_check) {
  document.edit(is_check ? "Make a check point" : "Make a control point", [&](app::Project& project) {
    std::erase(project.settings.check_points, name);
    if (is_check) project.settings.check_points.push_back(name);
  });
}

void switchPin(Document& document, const nav::MapPin& pin, bool is_on) {
  const std::string own = app::toText(pin);
  document.edit(is_on ? "Fix by hand" : "Remove a fix by hand", [&](app::Project& project) {
    std::erase_if(project.settings.map_points,
                  [&](const std::string& text) { return app::toText(app::parseMapPin(text, "")) == own; });
    if (is_on) project.settings.map_points.push_back(own);
  });
}

int addAnnotation(Document& document, app::Annotation mark) {
  const std::vector<app::Annotation>& marks = document.options().annotations;
  const std::string word = std::array{"Point ", "Line ", "Area "}.at(static_cast<std::size_t>(mark.shape));
  for (std::size_t number = marks.size() + 1;
       mark.name.empty() || std::ranges::count(marks, mark.name, &app::Annotation::name) > 0; ++number)
    mark.name = word + std::to_string(number);
  document.edit("Add a mark",
                [&](app::Project& project) { project.settings.annotations.push_back(app::toText(mark)); });
  return static_cast<int>(document.options().annotations.size()) - 1;
}

void changeAnnotation(Document& document, int index, const std::function<void(app::Annotation&)>& change,
                      const QString& merge_key) {
  app::Annotation mark = document.options().annotations.at(index);
  change(mark);
  document.edit(
      "Change a mark", [&](app::Project& project) { project.settings.annotations.at(index) = app::toText(mark); },
      merge_key);
}

void deleteAnnotation(Document& document, int index) {
  document.edit("Delete a mark", [&](app::Project& project) {
    project.settings.annotations.erase(project.settings.annotations.begin() + index);
  });
}

void fillFrom(Document& document, int frame, const std::vector<nav::Geodetic>& corners) {
  document.edit(QString("Fill an area from frame %1").arg(frame), [&](app::Project& project) {
    project.settings.chosen_areas.push_back(std::to_string(frame) + "@" + app::toText(corners));
  });
}

void setStart(Document& document, const nav::Geodetic& place) {
  document.edit("Set the start",
                [&](app::Project& project) { project.settings.start = app::toText(std::vector{place}); });
}

void setBoundary(Document& document, const std::vector<nav::Geodetic>& corners) {
  document.edit(corners.empty() ? "Clear the boundary" : "Draw the boundary",
                [&](app::Project& project) { project.settings.boundary = app::toText(corners); });
}

}  // namespace triptych::ui
