#include "ui/map/map_furniture.h"

#include "app/results/verdict.h"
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

void paintNotice(QPainter& painter, const QString& text) {
  constexpr int kFlags = Qt::AlignHCenter | Qt::AlignBottom | Qt::TextWordWrap;
  if (text.isEmpty()) return;
  const QRectF box = painter.boundingRect(QRectF(painter.window()).adjusted(20, 0, -20, -50), kFlags, text);
  drawPanel(painter, box.adjusted(-8, -4, 8, 4));
  painter.drawText(box, kFlags, text);
}

void paintScaleAndNorth(QPainter& painter, const QSizeF& screen, double metres_per_pixel, const QPointF& north) {
  const double length_m = app::roundStep(150 * metres_per_pixel);
  const double length = length_m / metres_per_pixel;
  const QRectF box(kMargin, screen.height() - kMargin - 30, length + 16, 30);
  drawPanel(painter, box);
  painter.setPen(QPen(colours::kLabel, 1.5));
  const QPointF start = box.bottomLeft() + QPointF(8, -6);
  painter.drawPolyline(
      QPolygonF({start - QPointF(0, 5), start, start + QPointF(length, 0), start + QPointF(length, -5)}));
  painter.drawText(QRectF(start.x(), box.top(), length, 22), Qt::AlignCenter,
                   length_m >= 1000 ? QString("%1 km").arg(length_m / 1000) : QString("%1 m").arg(length_m));

  const QRectF compass(screen.width() - kMargin - 26, kMargin, 26, 44);
  drawPanel(painter, compass);
  painter.drawText(compass.adjusted(0, 0, 0, -2), Qt::AlignHCenter | Qt::AlignBottom, "N");
  painter.setBrush(colours::kLabel);
  painter.drawPolygon(QTransform()
                          .rotate(90 - QLineF({}, north).angle())
                          .map(QPolygonF({{0, -9}, {5, 8}, {0, 4}, {-5, 8}}))
                          .translated(compass.topLeft() + QPointF(13, 15)));
  painter.setBrush(Qt::NoBrush);
}

}  // namespace triptych::ui
