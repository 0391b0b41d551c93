#include "ui/map/sketch.h"

#include "app/results/accuracy.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QString areaText(double m2, double unit_m2) {
  return unit_m2 >= 1e6   ? QString::asprintf("%.2f km²", m2 / 1e6)
         : unit_m2 >= 1e4 ? QString::asprintf("%.2f ha", m2 / 1e4)
                          : QString::asprintf("%.1f m²", m2);
}

}  // namespace

void Sketch::add(const QPointF& plan, const std::optional<app::GroundPoint>& point, double click_m) {
  if (is_finished) *this = {};
  Corner& corner = corners.emplace_back(Corner{plan, point ? point->looseness : std::nullopt});
  if (corner.looseness) corner.looseness->own_m = std::hypot(corner.looseness->own_m, click_m);
}

QPolygonF Sketch::outline() const {
  QPolygonF points;
  for (const Corner& corner : corners) points << corner.plan;
  return points;
}

double Sketch::length() const {
  double sum = 0;
  for (std::size_t i = 1; i < corners.size(); ++i) sum += QLineF(corners[i - 1].plan, corners[i].plan).length();
  return sum;
}

double Sketch::perimeter() const {
  return length() + QLineF(corners.back().plan, corners.front().plan).length();
}

std::optional<double> Sketch::area() const {
  const std::size_t count = corners.size();
  if (count < 3) return std::nullopt;
  const auto side = [&](std::size_t i) { return QLineF(corners[i].plan, corners[(i + 1) % count].plan); };
  double twice = 0;
  for (std::size_t i = 0; i < count; ++i) {
    twice += side(i).x1() * side(i).y2() - side(i).x2() * side(i).y1();
    for (std::size_t j = i + 2; j < count - (i == 0 ? 1 : 0); ++j) {
      if (side(i).intersects(side(j)) == QLineF::BoundedIntersection) return std::nullopt;
    }
  }
  return std::abs(twice) / 2;
}

QString Sketch::description() const {
  const std::size_t count = corners.size();
  if (count < 2) return {};
  double scale = 0;
  double along = 0;  // Variances, of the length and of the area.
  double across = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto [own_m, own_scale] = corners[i].looseness.value_or(app::GroundPoint::Looseness{NAN, 0});
    scale = std::max(scale, own_scale);
    along += square(own_m);
    across += square(own_m * QLineF(corners[(i + count - 1) % count].plan, corners[(i + 1) % count].plan).length() / 2);
  }
  const auto lengthWithError = [&](double metres) {
    return lengthText(metres) +
           (std::isnan(along) ? "" : " ± " + lengthText(app::kLe90OfSigma * std::sqrt(along + square(scale * metres))));
  };
  const std::optional<double> m2 = area();
  if (!m2) return lengthWithError(length());
  return QString("%1 along\n%2 around\n%3%4 inside")
      .arg(lengthWithError(length()), lengthWithError(perimeter()), areaText(*m2, *m2),
           std::isnan(across) ? ""
                              : " ± " + areaText(app::kLe90OfSigma * std::sqrt(across + square(2 * scale * *m2)), *m2));
}

void paintSketch(QPainter& painter, const QPolygonF& points, bool is_closed, const QString& label) {
  if (points.empty()) return;
  if (is_closed) {
    painter.setPen(QPen(colours::kLabel, 1, Qt::DashLine));
    drawLine(painter, QPolygonF({points.back(), points.front()}));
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
  painter.setBrush(Qt::NoBrush);
  if (!label.isEmpty()) drawTag(painter, points.back() + QPointF(10, 8), label);
}

bool closes(const QPolygonF& points, const QPointF& click) {
  return points.size() >= 3 && QLineF(points.front(), click).length() < 8;
}

app::Annotation::Shape shapeOf(std::size_t corners, bool is_closed) {
  using enum app::Annotation::Shape;
  return corners == 1 ? kPoint : is_closed ? kArea : kLine;
}

QString sketchHint(bool is_marking) {
  return is_marking ? "Double-click for a point. Or click each corner, and end with Enter for a line, or on the first "
                      "corner for an area."
                    : "Click each corner. Double-click or Enter ends; Backspace goes back.";
}

}  // namespace triptych::ui
