#include "ui/style/painting.h"

#include <cmath>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

/// The part of a segment within a box, as fractions of its length. It is empty if the first is the larger.
std::pair<double, double> partWithin(const QLineF& line, const QRectF& box) {
  std::pair<double, double> part{0, 1};
  for (const auto& [start, step, low, high] : {std::tuple(line.x1(), line.dx(), box.left(), box.right()),
                                               std::tuple(line.y1(), line.dy(), box.top(), box.bottom())}) {
    const double run = step == 0 ? 1e-12 : step;
    part.first = std::max(part.first, std::min((low - start) / run, (high - start) / run));
    part.second = std::min(part.second, std::max((low - start) / run, (high - start) / run));
  }
  return part;
}

}  // namespace

void drawLine(QPainter& painter, const QPolygonF& points) {
  const QRectF screen = QRectF(painter.window()).adjusted(-4, -4, 4, 4);
  QPen pen = painter.pen();
  QPointF from = points.value(0);
  double drawn = 0;
  for (const QPointF& to : points) {
    if ((to - from).manhattanLength() < 3 && &to != &points.back()) continue;
    const QLineF whole(std::exchange(from, to), to);
    const auto [begin, end] = partWithin(whole, screen);
    if (!(begin < end)) continue;
    if (pen.style() != Qt::SolidLine) {
      pen.setDashOffset(drawn / pen.widthF());
      painter.setPen(pen);
    }
    painter.drawLine(whole.pointAt(begin), whole.pointAt(end));
    drawn += (end - begin) * whole.length();
  }
}

void drawCross(QPainter& painter, const QPointF& centre, double arm) {
  for (const QPointF& reach : {QPointF(arm, arm), QPointF(arm, -arm)}) painter.drawLine(centre - reach, centre + reach);
}

void drawPick(QPainter& painter, const QPointF& at) {
  for (const QPen& pen : {QPen(colours::kBackdrop, 4), QPen(colours::kLabel, 2)}) {
    painter.setPen(pen);
    drawCross(painter, at, 5);
  }
}

void drawPanel(QPainter& painter, const QRectF& box) {
  painter.setPen(Qt::NoPen);
  painter.setBrush(faded(colours::kBackdrop, 215));
  painter.drawRoundedRect(box, 4, 4);
  painter.setBrush(Qt::NoBrush);
  painter.setPen(colours::kLabel);
}

void drawTag(QPainter& painter, const QPointF& corner, const QString& text) {
  QRectF box(corner, painter.fontMetrics().size(0, text) + QSize(10, 4));
  box.moveRight(std::min(box.right(), painter.window().right() - 2.0));
  box.moveBottom(std::min(box.bottom(), painter.window().bottom() - 2.0));
  drawPanel(painter, box);
  painter.drawText(box, Qt::AlignCenter, text);
}

void drawRingAndCross(QPainter& painter, const std::optional<QPointF>& ring, const std::optional<QPointF>& cross,
                      const QColor& colour) {
  painter.setBrush(Qt::NoBrush);
  for (const int outline : {2, 0}) {
    painter.setPen(QPen(outline > 0 ? colours::kBackdrop : colours::kCursor, 1.5 + outline));
    if (ring) painter.drawEllipse(*ring, 20, 20);
    painter.setPen(QPen(outline > 0 ? colours::kBackdrop : colour, 1.5 + outline));
    for (const QPointF& arm : {QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)}) {
      if (cross) painter.drawLine(QLineF(4 * arm, 14 * arm).translated(*cross));
    }
  }
}

}  // namespace triptych::ui
