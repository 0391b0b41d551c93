#include "ui/map/map_tools.h"

#include "ui/document/analyst_edits.h"
#include "ui/document/unless_unreadable.h"
#include "ui/map/height_profile.h"
#include "ui/map/mark_painting.h"

namespace triptych::ui {

std::optional<app::GroundPoint> groundPointAt(const OpenFlight& flight, const nav::Geodetic& place) {
  const terrain::HeightField* ground =
      flight.has_results || !flight.locator ? flight.terrain.get() : flight.locator->ground();
  return unlessUnreadable([&] { return app::locateOnGround(flight.solution(), ground, place); });
}

std::optional<app::GroundPoint> MapTools::groundAt(const QPointF& screen) const {
  return groundPointAt(document_.flight(), placeAt(document_.flight().solution().world, view_.toPlan(screen)));
}

bool MapTools::isDrawing() const {
  return selection_.tool() == Tool::kMeasure || selection_.tool() == Tool::kMark ||
         selection_.tool() == Tool::kBoundary || selection_.tool() == Tool::kFillFrom;
}

void MapTools::click(const QPointF& screen) {
  if (!sketch_.is_finished && closes(view_.screenFromPlan().map(sketch_.outline()), screen)) return finish(true);
  sketch_.add(view_.toPlan(screen), groundAt(screen), view_.metres_per_pixel);
}

void MapTools::goBack() {
  if (!sketch_.corners.empty()) sketch_.corners.pop_back();
}

void MapTools::finish(bool is_closed) {
  sketch_.is_finished = selection_.tool() == Tool::kMeasure;
  std::vector<nav::Geodetic> corners;
  for (const Sketch::Corner& corner : sketch_.corners)
    corners.push_back(placeAt(document_.flight().solution().world, corner.plan));
  profile_ = sketch_.is_finished ? profileAlong(document_.flight(), sketch_.outline()) : QPolygonF();
  if (selection_.tool() == Tool::kMark && !corners.empty()) {
    selection_.setNewMark(addAnnotation(document_, {.shape = shapeOf(corners.size(), is_closed), .places = corners}));
  } else if (selection_.tool() == Tool::kBoundary && sketch_.area()) {
    setBoundary(document_, corners);
    selection_.setTool(Tool::kPick);
  } else if (selection_.tool() == Tool::kFillFrom && sketch_.area() && selection_.frame() != nullptr) {
    fillFrom(document_, selection_.frameNumber(), corners);
    selection_.setTool(Tool::kPick);
  }
}

void MapTools::pick(const QPointF& screen) {
  const OpenFlight& flight = document_.flight();
  for (int i = 0; i < std::ssize(document_.marks()); ++i) {
    QPolygonF corners;
    for (const nav::Geodetic& place : document_.marks()[i].places) corners << planPoint(flight.solution().world, place);
    if (touches(view_.screenFromPlan().map(corners), screen)) return selection_.setMark(i);
  }
  const std::optional<app::GroundPoint> point = groundAt(screen);
  selection_.setGroundPoint(point);
  if (!point || point->sightings.empty()) return;
  // The video stays where it is, if it shows the point already.
  const auto view = flight.hasVideo() ? flight.locator->viewAt(selection_.moment().value()) : std::nullopt;
  const auto pixel = view ? view->posed().project(flight.locator->world().toWorld(point->place)) : std::nullopt;
  if (!pixel || !view->camera.contains(*pixel)) selection_.setFrame(point->sightings.front().frame);
}

void MapTools::paint(QPainter& painter, const QPointF& pointer) const {
  Sketch shown = sketch_;
  if (!shown.is_finished && !shown.corners.empty() && view_.toPlan(pointer) != shown.corners.back().plan)
    shown.corners.push_back({view_.toPlan(pointer), shown.corners.back().looseness});
  paintSketch(painter, view_.screenFromPlan().map(shown.outline()), selection_.tool() != Tool::kMark && shown.area(),
              shown.description());
  if (selection_.tool() == Tool::kMeasure && sketch_.is_finished) paintProfile(painter, profile_);
}

}  // namespace triptych::ui
