#include "ui/log/event_lane.h"

#include "ui/style/style.h"

namespace triptych::ui {

void EventLane::paint(QPainter& painter) const {
  using Kind = app::LogEvent::Kind;
  const auto xOf = [&](const app::LogEvent& event) { return std::clamp(x_of(event.t), box.left(), box.right()); };
  double right = box.right();
  bool is_dark = true;
  for (auto event = events.rbegin(); event != events.rend(); ++event) {
    if (event->kind != Kind::kMode) continue;
    const QRectF band(QPointF(xOf(*event), box.top() + 1),
                      QPointF(std::exchange(right, xOf(*event)), box.bottom() - 1));
    painter.fillRect(band, faded(colours::kUncertainty, std::exchange(is_dark, !is_dark) ? 110 : 50));
    painter.setPen(colourOf(Tone::kPlain));
    painter.drawText(band, Qt::AlignCenter,
                     painter.fontMetrics().elidedText(toQt(event->text), Qt::ElideRight, qRound(band.width())));
  }
  painter.setPen(Qt::NoPen);
  painter.setBrush(colours::kRejected);
  for (const app::LogEvent& event : events) {
    const double x = xOf(event);
    if (event.kind == Kind::kMessage) painter.fillRect(QRectF(x, box.bottom() - 4, 1, 4), colourOf(Tone::kQuiet));
    if (event.kind == Kind::kArming) painter.fillRect(QRectF(x - 1, box.top(), 3, box.height()), colours::kFix);
    if (event.kind == Kind::kError)
      painter.drawPolygon(QPolygonF({{x, box.top() + 1}, {x + 5, box.bottom() - 1}, {x - 5, box.bottom() - 1}}));
  }
  painter.setBrush(Qt::NoBrush);
}

QString EventLane::textAt(double x, double start_t) const {
  QStringList lines;
  for (const app::LogEvent& event : events) {
    if (std::abs(x_of(event.t) - x) < 6 && lines.size() < 12)
      lines << QString::asprintf("%.1f s, %s: ", event.t - start_t, event.kindName()) + toQt(event.text);
  }
  return lines.join('\n');
}

}  // namespace triptych::ui
