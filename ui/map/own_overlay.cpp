#include "ui/map/own_overlay.h"

#include "app/geolocation/cursor_facts.h"
#include "ui/document/unless_unreadable.h"
#include "ui/map/mark_painting.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

std::optional<app::FrameResult> viewAtCursor(const OpenFlight& flight, const Selection& selection) {
  const std::optional<app::Moment> moment = selection.moment();
  return moment ? flight.locator->viewAt(*moment) : std::nullopt;
}

std::optional<nav::Geodetic> groundOf(const app::Geolocator& locator, const app::FrameResult& view,
                                      const Vector2d& pixel) {
  const std::optional<Vector3d> point = unlessUnreadable([&] { return locator.groundAt(view, pixel); });
  return point ? std::optional(locator.world().toGeodetic(*point)) : std::nullopt;
}

/// What lies above the horizon is left out.
std::vector<nav::Geodetic> footprintOf(const app::Geolocator& locator, const app::FrameResult& view) {
  constexpr int kSteps = 3;
  const std::array<Vector2d, 5> corners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
  const Vector2d last(view.camera.width - 1, view.camera.height - 1);
  std::vector<nav::Geodetic> outline;
  for (int i = 0; i < 4 * kSteps; ++i) {
    const Vector2d& from = corners.at(i / kSteps);
    if (const auto place = groundOf(
            locator, view, (from + (corners.at(i / kSteps + 1) - from) * (i % kSteps) / kSteps).cwiseProduct(last)))
      outline.push_back(*place);
  }
  return outline;
}

}  // namespace

void paintOwnShapes(const OverlayCanvas& canvas, const std::vector<terrain::VectorShape>& shapes) {
  constexpr int kMostNames = 25;
  std::vector<std::pair<const terrain::VectorShape*, QPolygonF>> shown;
  for (const terrain::VectorShape& shape : shapes) {
    QPolygonF corners = canvas.polygonOf(shape.places);
    if (corners.boundingRect().adjusted(-1, -1, 1, 1).intersects(canvas.painter.window()))
      shown.emplace_back(&shape, std::move(corners));
  }
  for (const auto& [shape, corners] : shown)
    paintShape(canvas.painter, corners, shape->is_outline, QPen(colours::kOwnLayer, 1.3),
               shown.size() <= kMostNames ? toQt(shape->name) : "");
}

void paintMarks(const OverlayCanvas& canvas, const std::vector<app::PlacedMark>& marks, int chosen) {
  for (int i = 0; i < std::ssize(marks); ++i)
    paintMark(canvas.painter, marks[i].mark, canvas.polygonOf(marks[i].places), i == chosen);
}

void paintChanges(OverlayCanvas& canvas, const app::Comparison& comparison) {
  constexpr std::size_t kMostRings = 60;
  const QPen pen(colours::kChange, 1.5);
  canvas.painter.setPen(pen);
  for (const auto& change : std::span(comparison.changes).first(std::min(comparison.changes.size(), kMostRings))) {
    const double radius = 8 + std::sqrt(change.area_m2) / canvas.view.metres_per_pixel;
    canvas.painter.drawEllipse(canvas.onScreen(change.place), radius, radius);
  }
  canvas.legend.push_back({pen, "Change"});
}

std::optional<nav::TrajectoryPoint> aircraftAtCursor(const OpenFlight& flight, const Selection& selection) {
  const nav::TrajectoryPoint* nearest = flight.pointAt(selection.time());
  if (nearest == nullptr) return std::nullopt;
  nav::TrajectoryPoint point = *nearest;
  if (!flight.locator) return point;
  const app::Solution& solution = flight.locator->solution();
  const std::optional<app::FrameResult> view = flight.hasVideo() ? viewAtCursor(flight, selection) : std::nullopt;
  if (const auto position =
          view ? view->world_from_camera->position : app::aircraftAt(*flight.recording, solution, selection.time()))
    point.position = solution.world.toGeodetic(*position);
  point.attitude.z() = app::headingAt(*flight.recording, solution, selection.time());
  return point;
}

void paintAim(const OverlayCanvas& canvas, const Selection& selection) {
  const OpenFlight& flight = canvas.flight;
  const std::optional<nav::TrajectoryPoint> aircraft = aircraftAtCursor(flight, selection);
  const std::optional<app::FrameResult> view = viewAtCursor(flight, selection);
  std::vector<nav::Geodetic> outline;
  if (view && view->footprint.empty()) {
    outline = footprintOf(*flight.locator, *view);
  } else if (const app::FrameResult* frame = view ? &*view : selection.frame()) {
    for (const Vector3d& point : frame->footprint) outline.push_back(flight.solution().world.toGeodetic(point));
  }
  if (!outline.empty()) outline.push_back(outline.front());
  canvas.painter.setPen(QPen(colours::kCursor, 2, Qt::SolidLine, Qt::RoundCap));
  drawLine(canvas.painter, canvas.polygonOf(outline));
  if (const auto centre =
          view && flight.hasVideo() ? groundOf(*flight.locator, *view, view->camera.centre()) : std::nullopt) {
    canvas.painter.drawEllipse(canvas.onScreen(*centre), 2, 2);
    canvas.painter.setPen(QPen(colours::kCursor, 1, Qt::DotLine));
    if (aircraft) drawLine(canvas.painter, canvas.polygonOf({aircraft->position, *centre}));
  }
  if (aircraft) canvas.aircraft(*aircraft, colours::kCursor);
}

}  // namespace triptych::ui
