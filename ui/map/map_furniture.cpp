#include "ui/map/map_furniture.h"

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr double kMargin = 8;

}  // namespace

void paintLegend(QPainter& painter, const Legend& legend) {
  if (legend.empty()) return;
  const double line = painter.fontMetrics().height() + 1;
  int widest = 0;
  for (const auto& [pen, name] : legend) widest = std::max(widest, painter.fontMetrics().horizontalAdvance(name));
  drawPanel(painter, {kMargin, kMargin, widest + 46.0, line * static_cast<double>(legend.size()) + 10});
  double y = kMargin + 5;
  for (const auto& [pen, name] : legend) {
    painter.setPen(pen);
    painter.drawLine(QLineF(kMargin + 9, y + line / 2, kMargin + 30, y + line / 2));
    painter.setPen(colours::kLabel);
    painter.drawText(QRectF(kMargin + 38, y, widest + 4, line), Qt::AlignVCenter, name);
    y += line;
  }
}

void paintScaleAndNorth(QPainter& painter, const Viewport& view) {
  const double length_m = roundStep(150 * view.metres_per_pixel);
  const double length = length_m / view.metres_per_pixel;
  const QRectF box(kMargin, view.size.height() - kMargin - 30, length + 16, 30);
  drawPanel(painter, box);
  painter.setPen(QPen(colours::kLabel, 1.5));
  const QPointF start = box.bottomLeft() + QPointF(8, -6);
  painter.drawPolyline(
      QPolygonF({start - QPointF(0, 5), start, start + QPointF(length, 0), start + QPointF(length, -5)}));
  painter.drawText(QRectF(start.x(), box.top(), length, 22), Qt::AlignCenter,
                   length_m >= 1000 ? QString("%1 km").arg(length_m / 1000) : QString("%1 m").arg(length_m));

  const QRectF compass(view.size.width() - kMargin - 26, kMargin, 26, 44);
  drawPanel(painter, compass);
  painter.drawText(compass.adjusted(0, 0, 0, -2), Qt::AlignHCenter | Qt::AlignBottom, "N");
  painter.setBrush(colours::kLabel);
  painter.drawPolygon(QPolygonF({{13, 6}, {18, 23}, {13, 19}, {8, 23}}).translated(compass.topLeft()));
  painter.setBrush(Qt::NoBrush);
}

}  // namespace triptych::ui
