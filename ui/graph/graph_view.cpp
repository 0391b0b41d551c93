#include "ui/graph/graph_view.h"

#include <QHelpEvent>
#include <QPainterPath>
#include <QTextDocument>
#include <QToolTip>

#include "app/results/verdict.h"
#include "app/settings/vehicle_names.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr double kNameWidth = 90;  // px
constexpr const char* kKey =
    "□ stored frame   ● update   | other aids, folded into the arcs   Bold: what the error at the cursor stems from";

}  // namespace

GraphView::GraphView(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection) {
  setAccessibleName("Graph of updates");
  setMinimumSize(260, 90);
  connect(&document, &Document::flightChanged, this, [this] {
    graph_ = UpdateGraph(document_.flight());
    update();
  });
  connect(&selection, &Selection::timeChanged, this, qOverload<>(&QWidget::update));
}

QRectF GraphView::area() const {
  const double line = fontMetrics().height();
  return QRectF(rect()).adjusted(kNameWidth + 14, line + 6, -18, -line - 4);
}

double GraphView::laneHeight() const {
  return area().height() / static_cast<double>(std::max<std::size_t>(graph_.threads.size(), 1));
}

QPointF GraphView::pointOf(const UpdateGraph::Node& node) const {
  const double share = (node.t - graph_.start_t) / std::max(graph_.end_t - graph_.start_t, 1e-3);
  return area().topLeft() + QPointF(std::clamp(share, 0.0, 1.0) * area().width(), (node.thread + 0.6) * laneHeight());
}

UpdateGraph::Node GraphView::nodeAt(const QPointF& point) const {
  const QPointF within = point - area().topLeft();
  return {std::clamp(static_cast<int>(within.y() / laneHeight()), 0, static_cast<int>(graph_.threads.size()) - 1),
          std::lerp(graph_.start_t, graph_.end_t, within.x() / area().width())};
}

const UpdateGraph::Update* GraphView::updateAt(const QPointF& point) const {
  constexpr double kReachPixels = 7;
  const auto distance = [&](const UpdateGraph::Update& update) { return QLineF(pointOf(update.node), point).length(); };
  const auto nearest = std::ranges::min_element(graph_.updates, {}, distance);
  return nearest != graph_.updates.end() && distance(*nearest) <= kReachPixels ? &*nearest : nullptr;
}

void GraphView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), palette().base());
  painter.setPen(colourOf(Tone::kQuiet));
  if (!document_.flight().has_results)
    return painter.drawText(rect(), Qt::AlignCenter, "Run the flight to see its graph.");
  paintAxis(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  const UpdateGraph::Node cursor{document_.project().focus, selection_.time()};
  const std::map<int, double> ancestry = graph_.ancestryOf(cursor);
  for (int thread = 0; thread < std::ssize(graph_.threads); ++thread) paintThread(painter, thread, ancestry);
  for (const bool bold : {false, true}) {
    for (const UpdateGraph::Update& update : graph_.updates) {
      const bool is_ancestor =
          ancestry.contains(update.node.thread) && update.node.t <= ancestry.at(update.node.thread);
      if (is_ancestor == bold) paintUpdate(painter, update, bold);
    }
  }
  painter.setPen(QPen(colours::kCursor.darker(140), 2));
  painter.drawLine(QLineF(0, -9, 0, 9).translated(pointOf(cursor)));
}

void GraphView::paintAxis(QPainter& painter) const {
  const int line = fontMetrics().height();
  painter.drawText(QRect(6, 2, width() - 12, line), Qt::AlignLeft,
                   fontMetrics().elidedText(kKey, Qt::ElideRight, width() - 12));
  const double duration = std::max(graph_.end_t - graph_.start_t, 1e-3);
  const double step = app::roundStep(130 * duration / std::max(area().width(), 130.0));
  const double zero_t = document_.flight().start_t;
  for (auto i = static_cast<int>(std::ceil((graph_.start_t - zero_t) / step)); zero_t + i * step <= graph_.end_t; ++i)
    painter.drawText(QRectF(pointOf({0, zero_t + i * step}).x() - 40, area().bottom() + 2, 80, line), Qt::AlignCenter,
                     QString("%1 s").arg(i * step));
}

void GraphView::paintThread(QPainter& painter, int thread, const std::map<int, double>& ancestry) const {
  const OpenFlight& flight = *graph_.threads[thread].flight;
  const QPointF start = pointOf({thread, flight.start_t});
  QFont name_font = font();
  name_font.setBold(thread == document_.project().focus);
  name_font.setPixelSize(std::clamp(static_cast<int>(laneHeight()), 6, fontInfo().pixelSize()));
  painter.setFont(name_font);
  painter.setPen(colourOf(Tone::kPlain));
  painter.drawText(QRectF(2, start.y() - 12, kNameWidth, 24), Qt::AlignRight | Qt::AlignVCenter,
                   painter.fontMetrics().elidedText(toQt(flight.results.name), Qt::ElideMiddle, kNameWidth));

  painter.setPen(QPen(faded(colourOf(Tone::kQuiet), 120), 1));
  double last_x = 0;
  for (const double t : graph_.threads[thread].folded) {
    const QPointF at = pointOf({thread, t});
    if (at.x() > last_x + 3)
      painter.drawLine(QLineF(last_x = at.x(), at.y() + 3, at.x(), at.y() + std::min(8.0, laneHeight() / 2)));
  }
  painter.setPen(QPen(flight.colour(), 1.2));
  painter.drawLine(start, pointOf({thread, flight.end_t}));
  painter.setPen(QPen(flight.colour(), 4, Qt::SolidLine, Qt::RoundCap));
  if (ancestry.contains(thread)) painter.drawLine(start, pointOf({thread, ancestry.at(thread)}));
}

void GraphView::paintUpdate(QPainter& painter, const UpdateGraph::Update& update, bool is_ancestor) const {
  const QPointF to = pointOf(update.node);
  const double size = std::clamp(laneHeight() / 4, 2.0, 4.0);
  for (const UpdateGraph::Node& source : update.sources) {
    const QPointF from = pointOf(source);
    const QColor colour = faded(graph_.threads[source.thread].flight->colour(), is_ancestor ? 255 : 110);
    QPainterPath arc(from);
    if (source.thread == update.node.thread) {
      arc.quadTo((from + to) / 2 - QPointF(0, std::min(laneHeight(), 70.0)), to);
    } else {
      const double middle = (from.y() + to.y()) / 2;
      arc.cubicTo({from.x(), middle}, {to.x(), middle}, to);
    }
    painter.strokePath(arc, QPen(colour, is_ancestor ? 1.6 : 0.9));
    painter.setPen(QPen(colour, 1.3));
    painter.setBrush(palette().base());
    painter.drawRect(QRectF(-size, -size, 2 * size, 2 * size).translated(from));
  }
  painter.setPen(QPen(palette().base(), 1));
  painter.setBrush(faded(graph_.threads[update.node.thread].flight->colour(), is_ancestor ? 255 : 150));
  painter.drawEllipse(to, size + 2, size + 2);
}

bool GraphView::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto& help = *static_cast<QHelpEvent*>(event);
  QString text;
  if (const UpdateGraph::Update* update = updateAt(help.pos())) {
    const nav::UpdateRecord& record = *update->record;
    const auto frames = app::namedFramesOf(record);
    text = QString("%1\n%2 points, moved %3")
               .arg(frames ? toQt(app::toText(*frames))
                           : "Loop on " +
                                 toQt(app::toText(nav::Triplet{record.frames[0], record.frames[1], record.frames[2]})),
                    QString::number(record.inliers), lengthText(record.innovation_m.value_or(0)));
  }
  QToolTip::showText(help.globalPos(), text.isEmpty() ? text : Qt::convertFromPlainText(text), this);
  return true;
}

void GraphView::mousePressEvent(QMouseEvent* event) {
  if (!document_.flight().has_results) return;
  const UpdateGraph::Update* update = updateAt(event->position());
  const UpdateGraph::Node node = update != nullptr ? update->node : nodeAt(event->position());
  document_.focusOn(node.thread);
  selection_.setTime(node.t);
}

void GraphView::mouseMoveEvent(QMouseEvent* event) {
  if (document_.flight().has_results) selection_.setTime(nodeAt(event->position()).t);
}

}  // namespace triptych::ui
