#include "ui/control/map_loupe.h"

#include <QMouseEvent>

#include "ui/map/map_furniture.h"
#include "ui/map/tile_sources.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

MapLoupe::MapLoupe(QWidget* parent) : QWidget(parent), tiles_([this] { update(); }) {
  setMinimumSize(90, 70);
  setCursor(Qt::CrossCursor);
  setAccessibleName("The basemap to pick on");
}

void MapLoupe::setMap(const std::shared_ptr<const mosaic::MapSet>& map) {
  const auto before = std::exchange(map_, map);
  if (before && map && before->files() == map->files()) return;
  if (map) world_ = nav::WorldFrame(map->middle());
  tiles_.setSource(mapTiles(map, world_));
  if (map) view_.fit(planRect(map->extentOn(world_)));
  update();
}

void MapLoupe::lookAt(const nav::Geodetic& place, double width_m) {
  view_.fit({planPoint(world_, place) - QPointF(width_m, width_m) / 2, QSizeF(width_m, width_m)});
  update();
}

void MapLoupe::setMarks(const std::optional<nav::Geodetic>& predicted, const std::optional<nav::Geodetic>& picked) {
  predicted_ = predicted;
  picked_ = picked;
  update();
}

QPointF MapLoupe::screenOf(const nav::Geodetic& place) const {
  return view_.screenFromPlan().map(planPoint(world_, place));
}

void MapLoupe::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  if (!map_) return;
  tiles_.paint(painter, view_);
  painter.setRenderHint(QPainter::Antialiasing);
  const auto onScreen = [&](const auto& place) { return place ? std::optional(screenOf(*place)) : std::nullopt; };
  painter.setPen(QPen(colours::kCursor, 1.5, Qt::DashLine));
  if (predicted_ && picked_) painter.drawLine(screenOf(*predicted_), screenOf(*picked_));
  drawRingAndCross(painter, onScreen(predicted_), onScreen(picked_), colours::kLoop);
  paintScaleAndNorth(painter, view_.size, view_.metres_per_pixel);
}

void MapLoupe::resizeEvent(QResizeEvent* /*event*/) {
  view_.size = size();
}

void MapLoupe::wheelEvent(QWheelEvent* event) {
  view_.zoom(std::pow(1.4, event->angleDelta().y() / 120.0), event->position());
  update();
}

void MapLoupe::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void MapLoupe::mouseMoveEvent(QMouseEvent* event) {
  view_.centre -= (event->position() - std::exchange(pointer_, event->position())) * view_.metres_per_pixel;
  update();
}

void MapLoupe::mouseReleaseEvent(QMouseEvent* event) {
  if (map_ && event->button() == Qt::LeftButton && (event->position() - pressed_at_).manhattanLength() <= 3)
    picked(placeAt(world_, view_.toPlan(event->position())));
}

}  // namespace triptych::ui
