#include "ui/panels/timeline.h"

#include <QMouseEvent>
#include <QPainterPath>
#include <QToolTip>

#include "app/results/verdict.h"
#include "app/settings/options.h"
#include "nav/aids/registry.h"
#include "nav/geometry/statistics.h"
#include "ui/document/open_group.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr std::array kLanes{"Links", "Loops", "Images", "Fixes", "GNSS", "Log", "s"};
constexpr int kLinks = 0;  // Only among other vehicles.
constexpr int kLoops = 1;
constexpr int kImages = 2;
constexpr int kFixes = 3;
constexpr int kGnss = 4;
constexpr int kEvents = 5;
constexpr int kAxis = 6;

}  // namespace

Timeline::Timeline(const Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection) {
  QFont small = font();
  small.setPointSizeF(0.85 * small.pointSizeF());
  setFont(small);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  const auto fitLanes = [this] { setFixedHeight(static_cast<int>(lane(kAxis).bottom()) + 1); };
  fitLanes();
  connect(&document, &Document::flightChanged, this, fitLanes);
  setMinimumWidth(200);
  setFocusPolicy(Qt::StrongFocus);
  setAccessibleName("Timeline");
  setToolTip(
      "Click or drag to move the cursor. Crosses are rejected updates. Under a yellow band, a loop may be possible.");
  connect(&document, &Document::projectChanged, this, &Timeline::findOutages);
  connect(&selection, &Selection::timeChanged, this, qOverload<>(&QWidget::update));
}

void Timeline::findOutages() {
  const OpenFlight& flight = document_.flight();
  const app::Options& options = document_.options();
  const Track* fixes = flight.track(Layer::kGnss);
  outages_.clear();
  update();
  no_gnss_ = fixes == nullptr ? "none" : options.aids && !options.aids->contains(app::Aid::kGnss) ? "not used" : "";
  if (!no_gnss_.isEmpty()) return;
  std::vector<double> times{flight.start_t};
  for (const nav::TrajectoryPoint& fix : fixes->trajectory) times.push_back(fix.t);
  times.push_back(flight.end_t);
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  // Photos carry their positions, so a pause between them loses none.
  const bool is_continuous = flight.recording && !flight.recording->fixes.empty();
  const double longest = std::max(3.5 * nav::median(steps), 1.0);
  for (std::size_t i = 0; i < steps.size() && is_continuous; ++i) {
    if (steps[i] > longest) outages_.push_back({times[i], times[i + 1]});
  }
  for (const app::TimeSpan& span : options.denied)
    outages_.push_back({flight.start_t + std::max(span.from, 0.0), std::min(flight.start_t + span.to, flight.end_t)});
}

bool Timeline::showsLane(int index) const {
  const OpenFlight& flight = document_.flight();
  if (index == kLinks) return flight.group != nullptr;
  if (index == kEvents) return flight.recording && !flight.recording->log.events.empty();
  return index >= kGnss || !flight.solution().frames.empty();
}

EventLane Timeline::eventLane() const {
  return {document_.flight().recording->log.events, lane(kEvents), [this](double t) { return xOf(t); }};
}

bool Timeline::event(QEvent* event) {
  const auto* help = event->type() == QEvent::ToolTip && showsLane(kEvents) ? static_cast<QHelpEvent*>(event) : nullptr;
  const QString text = help != nullptr ? eventLane().textAt(help->x(), document_.flight().start_t) : "";
  if (text.isEmpty()) return QWidget::event(event);
  QToolTip::showText(help->globalPos(), Qt::convertFromPlainText(text), this);
  return true;
}

void Timeline::paintLoopSpans(QPainter& painter) const {
  for (const auto& [from, to] : document_.flight().loop_spans)
    painter.fillRect(QRectF(xOf(from) - 1, lane(kLoops).top() + 1, xOf(to) - xOf(from) + 2, lane(kLoops).height() - 2),
                     faded(colours::kLoop, 90));
}

QRectF Timeline::lane(int index) const {
  const double left = fontMetrics().horizontalAdvance("Images") + 12;
  int above = 0;
  for (int i = 0; i < index; ++i) above += int{showsLane(i)};
  return {left, 1.0 + above * fontMetrics().height(), width() - left - 14, 1.0 * fontMetrics().height()};
}

double Timeline::xOf(double t) const {
  const OpenFlight& flight = document_.flight();
  return lane(0).left() + lane(0).width() * (t - flight.start_t) / std::max(flight.end_t - flight.start_t, 1e-3);
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(lane(0) | lane(showsLane(kEvents) ? kEvents : kGnss), palette().base());
  painter.setPen(colourOf(Tone::kQuiet));
  for (int i = 0; i < std::ssize(kLanes); ++i) {
    if (showsLane(i))
      painter.drawText(QRectF(0, lane(i).top(), lane(i).left() - (i == kAxis ? 12 : 6), lane(i).height()),
                       Qt::AlignRight | Qt::AlignVCenter, kLanes[i]);
  }
  paintAxis(painter);
  paintGnss(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  paintLoopSpans(painter);
  paintUpdates(painter);
  if (showsLane(kEvents)) eventLane().paint(painter);
  if (document_.flight().group != nullptr) paintLinks(painter);
  const double x = xOf(selection_.time());
  painter.setPen(QPen(colours::kCursor.darker(140), hasFocus() ? 3 : 2));
  painter.drawLine(QLineF(x, 0, x, lane(kAxis).top() + 3));
}

void Timeline::paintAxis(QPainter& painter) const {
  const OpenFlight& flight = document_.flight();
  const double duration = std::max(flight.end_t - flight.start_t, 1e-3);
  const double step = app::roundStep(130 * duration / std::max(lane(0).width(), 130.0));
  for (int i = 0; i * step <= duration; ++i)
    painter.drawText(QRectF(xOf(flight.start_t + i * step) - 40, lane(kAxis).top(), 80, lane(kAxis).height()),
                     Qt::AlignCenter, QString::number(i * step));
}

void Timeline::paintGnss(QPainter& painter) const {
  const QRectF bar = lane(kGnss);
  if (!no_gnss_.isEmpty()) return painter.drawText(bar, Qt::AlignCenter, no_gnss_);
  painter.fillRect(bar.adjusted(0, 4, 0, -4), colours::kGnss);
  const auto paintSpan = [&](double from, double to, int alpha, const QString& text) {
    const QRectF gap = QRectF(QPointF(xOf(from) - 1, bar.top()), QPointF(xOf(to) + 1, bar.bottom())) & bar;
    painter.fillRect(gap, palette().base());
    painter.fillRect(gap, faded(colours::kRejected, alpha));
    if (gap.width() > fontMetrics().horizontalAdvance(text) + 8) painter.drawText(gap, Qt::AlignCenter, text);
  };
  painter.setPen(colourOf(Tone::kWarning));
  for (const app::TimeSpan& outage : outages_) paintSpan(outage.from, outage.to, 50, "outage");
  painter.setPen(colourOf(Tone::kPlain));
  for (const nav::GnssFault& fault : document_.flight().solution().refinement.gnss_faults)
    paintSpan(fault.from_t, fault.to_t, 150, fault.name());
}

void Timeline::paintUpdates(QPainter& painter) const {
  const app::Solution& solution = document_.flight().solution();
  const auto tick = [&](double t, const QColor& colour) {
    painter.fillRect(QRectF(std::round(xOf(t)) - 1, lane(kImages).top() + 3, 2, lane(kImages).height() - 6), colour);
  };
  for (const app::FrameResult& frame : solution.frames) tick(frame.t, faded(colourOf(Tone::kQuiet), 110));
  for (const nav::UpdateRecord& update : solution.updates) {
    if (!nav::entryOf(update.kind).holds_track) continue;  // These have no lane.
    const QRectF row = lane(update.kind == nav::Aid::kLoop          ? kLoops
                            : update.kind == nav::Aid::kCooperative ? kLinks
                            : update.kind == nav::Aid::kGnss        ? kGnss
                            : isFix(update.kind)                    ? kFixes
                                                                    : kImages);
    if (update.kind == nav::Aid::kGnss &&
        std::ranges::any_of(solution.refinement.gnss_faults,
                            [&](const nav::GnssFault& fault) { return fault.holds(update.t) && fault.fixes > 1; }))
      continue;
    if (!solution.refinement.bearsOut(update)) {
      painter.setPen(QPen(colours::kRejected, 1.5));
      drawCross(painter, {xOf(update.t), row.center().y()}, 3);
    } else if (update.kind == nav::Aid::kSequential || update.kind == nav::Aid::kMosaic) {
      tick(update.t, colours::kPlotValue);
    } else if (isFix(update.kind)) {
      painter.fillRect(QRectF(std::round(xOf(update.t)) - 1, row.top() + 3, 3, row.height() - 6), colours::kFix);
    } else if (update.kind == nav::Aid::kLoop && !update.frames.empty() &&
               update.frames.front() < std::ssize(solution.frames)) {
      const double from = xOf(solution.frames[update.frames.front()].t);
      const double to = xOf(update.t);
      painter.setPen(QPen(faded(colourOf(Tone::kPlain), 170), 1));
      painter.drawPolyline(QPolygonF(
          {{from, row.bottom()}, {from + 3, row.top() + 3}, {to - 3, row.top() + 3}, {to, row.bottom() - 3}}));
      painter.setBrush(colours::kLoop);
      painter.drawEllipse(QPointF(to, row.bottom() - 3), 3, 3);
      painter.setBrush(Qt::NoBrush);
    }
  }
}

/// A dot where it gained by another vehicle, and a square where it gave a frame. Both have the other's colour.
void Timeline::paintLinks(QPainter& painter) const {
  const OpenGroup& group = *document_.flight().group;
  const int own = document_.project().focus;
  const QRectF row = lane(kLinks);
  for (const Link& link : group.links) {
    const bool is_taken = link.vehicle == own;
    if (!link.record->accepted || (!is_taken && link.frames[0].vehicle != own)) continue;
    const QColor colour = group.flights[is_taken ? link.giver() : link.vehicle].colour();
    const QPointF given(std::max(xOf(group.frame(link.frames[0]).t), row.left()), row.top() + 3);
    const QPointF taken(std::min(xOf(link.record->t), row.right()), row.bottom() - 4);
    painter.setPen(QPen(faded(colour, 130), 1));
    painter.drawLine(given, taken);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    is_taken ? painter.drawEllipse(taken, 3.5, 3.5) : painter.drawRect(QRectF(given - QPointF(3, 2), QSizeF(6, 6)));
  }
}

void Timeline::keyPressEvent(QKeyEvent* event) {
  switch (event->key()) {
    case Qt::Key_Left:
      return selection_.step(-1);
    case Qt::Key_Right:
      return selection_.step(1);
    case Qt::Key_Home:
      return selection_.setTime(document_.flight().start_t);
    case Qt::Key_End:
      return selection_.setTime(document_.flight().end_t);
    default:
      QWidget::keyPressEvent(event);
  }
}

void Timeline::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  const OpenFlight& flight = document_.flight();
  selection_.setTime(
      std::lerp(flight.start_t, flight.end_t, (event->position().x() - lane(0).left()) / lane(0).width()));
}

}  // namespace triptych::ui
