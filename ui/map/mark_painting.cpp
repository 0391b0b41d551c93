#include "ui/map/mark_painting.h"

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr double kMarkRadius = 7;  // px

}  // namespace

void paintShape(QPainter& painter, const QPolygonF& corners, bool is_closed, const QPen& pen, const QString& name) {
  if (corners.empty()) return;
  QPolygonF line = corners;
  if (is_closed) line << corners.front();
  painter.setBrush(Qt::NoBrush);
  for (const QPen& stroke : {QPen(faded(colours::kBackdrop, 170), pen.widthF() + 2), pen}) {
    painter.setPen(stroke);
    corners.size() == 1 ? painter.drawEllipse(corners.front(), kMarkRadius, kMarkRadius) : drawLine(painter, line);
  }
  if (!name.isEmpty() && QRectF(painter.window()).contains(corners.front()))
    drawTag(painter, corners.front() + QPointF(kMarkRadius + 3, -22),
            painter.fontMetrics().elidedText(name.simplified(), Qt::ElideRight, 160));
}

void paintMark(QPainter& painter, const app::Annotation& mark, const QPolygonF& corners, bool is_chosen) {
  paintShape(painter, corners, mark.shape == app::Annotation::Shape::kArea,
             QPen(QColor(toQt(mark.colour)), is_chosen ? 3 : 1.8), toQt(mark.name));
}

bool touches(const QPolygonF& corners, const QPointF& click) {
  return std::ranges::any_of(corners,
                             [&](const QPointF& corner) { return QLineF(corner, click).length() <= kMarkRadius + 1; });
}

}  // namespace triptych::ui
