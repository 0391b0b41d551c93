#include "ui/video/frame_tools.h"

#include "ui/document/analyst_edits.h"
#include "ui/document/unless_unreadable.h"
#include "ui/map/mark_painting.h"
#include "ui/map/viewport.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

Vector2d FrameOnScreen::pixelAt(const QPointF& screen) const {
  const QPointF pixel = screen_from_image.inverted().map(screen);
  return {pixel.x(), pixel.y()};
}

QPolygonF FrameOnScreen::onScreen(const std::vector<Vector2d>& pixels) const {
  QPolygonF points;
  for (const Vector2d& pixel : pixels) points << screen_from_image.map(QPointF(pixel.x(), pixel.y()));
  return points;
}

bool FrameTools::isDrawing() const {
  return selection_.tool() == Tool::kMeasure || selection_.tool() == Tool::kMark ||
         (selection_.tool() == Tool::kMarkAgain && selection_.mark() >= 0);
}

void FrameTools::clear() {
  pixels_.clear();
  sketch_ = {};
}

QPolygonF FrameTools::cornersOf(const app::PlacedMark& placed) const {
  return frame_.onScreen(placed.pixelsIn(locator(), frame_.moment, frame_.view));
}

void FrameTools::click(const QPointF& screen) {
  const Vector2d pixel = frame_.pixelAt(screen);
  const auto point =
      unlessUnreadable([&] { return frame_.view ? locator().locate(*frame_.view, pixel) : std::nullopt; });
  if (!isDrawing()) {
    for (int i = 0; i < std::ssize(document_.marks()); ++i) {
      if (touches(cornersOf(document_.marks()[i]), screen)) return selection_.setMark(i);
    }
    return selection_.setGroundPoint(point);
  }
  if (sketch_.is_finished) clear();
  if (selection_.tool() != Tool::kMarkAgain && closes(frame_.onScreen(pixels_), screen)) return finish(true);
  if (selection_.tool() == Tool::kMeasure) {
    if (!point) return;
    const double pixel_m = (locator().world().toWorld(point->place) - frame_.view->world_from_camera->position).norm() /
                           frame_.view->camera.fx;
    sketch_.add(planPoint(locator().world(), point->place), point, pixel_m / frame_.screen_from_image.m11());
  }
  pixels_.push_back(pixel);
  if (selection_.tool() == Tool::kMarkAgain &&
      pixels_.size() == document_.options().annotations.at(selection_.mark()).corners())
    markAgain();
}

void FrameTools::markAgain() {
  changeAnnotation(document_, selection_.mark(), [&](app::Annotation& mark) {
    std::erase_if(mark.sightings, [&](const auto& sighting) { return locator().momentOf(sighting) == frame_.moment; });
    mark.sightings.push_back(locator().sightingAt(frame_.moment, pixels_));
    mark.places.clear();
  });
  selection_.setTool(Tool::kPick);
}

void FrameTools::goBack() {
  if (!pixels_.empty()) pixels_.pop_back();
  if (!sketch_.corners.empty()) sketch_.corners.pop_back();
}

void FrameTools::finish(bool is_closed) {
  sketch_.is_finished = selection_.tool() == Tool::kMeasure;
  if (selection_.tool() == Tool::kMark && !pixels_.empty())
    selection_.setNewMark(addAnnotation(document_, {.shape = shapeOf(pixels_.size(), is_closed),
                                                    .sightings = {locator().sightingAt(frame_.moment, pixels_)}}));
}

void FrameTools::paint(QPainter& painter) const {
  for (int i = 0; i < std::ssize(document_.marks()); ++i)
    paintMark(painter, document_.marks()[i].mark, cornersOf(document_.marks()[i]), i == selection_.mark());
  const std::optional<app::GroundPoint>& point = selection_.groundPoint();
  const auto pixel =
      point && frame_.view ? frame_.view->posed().project(locator().world().toWorld(point->place)) : std::nullopt;
  if (pixel && frame_.view->camera.contains(*pixel)) {
    const QPointF at = frame_.onScreen({*pixel}).front();
    drawPick(painter, at);
    QString text = toQt(selection_.placeStyle().placeText(locator().world(), point->place));
    if (point->covariance)
      text += QString("\n%1 CE90, %2 LE90").arg(lengthText(point->ce90().value()), lengthText(point->le90().value()));
    drawTag(painter, at + QPointF(10, 8), text);
  }
  paintSketch(painter, frame_.onScreen(pixels_), sketch_.area().has_value(), sketch_.description());
}

QString FrameTools::hint() const {
  if (isDrawing() && selection_.tool() == Tool::kMarkAgain)
    return "Go to another frame, and click the same corners in the same order.";
  if (!frame_.view) return "This frame has no pose, so its pixels have no place.";
  return isDrawing() && !sketch_.is_finished ? sketchHint(selection_.tool() == Tool::kMark) : "";
}

}  // namespace triptych::ui
