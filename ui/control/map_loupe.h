#pragma once

#include <QWidget>

#include "mosaic/image/map_set.h"
#include "ui/map/tile_layer.h"

namespace triptych::ui {

/// A close view of the basemap alone, for picking a place. Click to pick it, drag to pan and scroll to zoom.
class MapLoupe : public QWidget {
  Q_OBJECT

 public:
  explicit MapLoupe(QWidget* parent = nullptr);

  /// A new map is shown whole.
  void setMap(const std::shared_ptr<const mosaic::MapSet>& map);
  void lookAt(const nav::Geodetic& place, double width_m);
  /// A ring shows where the result has the spot, and a cross where it was picked.
  void setMarks(const std::optional<nav::Geodetic>& predicted, const std::optional<nav::Geodetic>& picked);
  [[nodiscard]] QPointF screenOf(const nav::Geodetic& place) const;

 signals:
  void picked(const triptych::nav::Geodetic& place);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  std::shared_ptr<const mosaic::MapSet> map_;
  nav::WorldFrame world_;
  Viewport view_;
  TileLayer tiles_;
  std::optional<nav::Geodetic> predicted_;
  std::optional<nav::Geodetic> picked_;
  QPointF pressed_at_;
  QPointF pointer_;
};

}  // namespace triptych::ui
