#include "ui/map/sketch.h"

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

double Sketch::length() const {
  double sum = 0;
  for (qsizetype i = 1; i < corners.size(); ++i) sum += QLineF(corners[i - 1], corners[i]).length();
  return sum;
}

std::optional<double> Sketch::area() const {
  const qsizetype count = corners.size();
  if (count < 3) return std::nullopt;
  const auto side = [&](qsizetype i) { return QLineF(corners[i], corners[(i + 1) % count]); };
  double twice = 0;
  for (qsizetype i = 0; i < count; ++i) {
    twice += side(i).x1() * side(i).y2() - side(i).x2() * side(i).y1();
    for (qsizetype j = i + 2; j < count - (i == 0 ? 1 : 0); ++j) {
      if (side(i).intersects(side(j)) == QLineF::BoundedIntersection) return std::nullopt;
    }
  }
  return std::abs(twice) / 2;
}

QString Sketch::description() const {
  const std::optional<double> m2 = area();
  if (!m2) return lengthText(length());
  return lengthText(length()) + ", enclosing " +
         (*m2 >= 1e6   ? QString::asprintf("%.2f km²", *m2 / 1e6)
          : *m2 >= 1e4 ? QString::asprintf("%.2f ha", *m2 / 1e4)
                       : QString::asprintf("%.1f m²", *m2));
}

void Sketch::paint(QPainter& painter, const Viewport& view) const {
  if (corners.empty()) return;
  const QPolygonF points = view.screenFromPlan().map(corners);
  if (area()) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(faded(colours::kLabel, 45));
    painter.drawPolygon(points);
  }
  for (const QPen& pen : {QPen(colours::kBackdrop, 3.5), QPen(colours::kLabel, 1.5)}) {
    painter.setPen(pen);
    drawLine(painter, points);
  }
  painter.setBrush(colours::kBackdrop);
  for (const QPointF& point : points) painter.drawEllipse(point, 3, 3);
  if (corners.size() > 1) drawTag(painter, points.back() + QPointF(10, 8), description());
}

}  // namespace triptych::ui
