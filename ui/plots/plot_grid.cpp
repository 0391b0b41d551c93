#include "ui/plots/plot_grid.h"

#include <qcustomplot.h>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

using Style = Curve::Style;

void styleAxis(QCPAxis& axis, const QPalette& palette) {
  axis.setLayer("axes");
  axis.grid()->setLayer("grid");
  axis.grid()->setPen(palette.alternateBase().color());
  axis.grid()->setZeroLinePen(faded(colourOf(Tone::kQuiet), 120));
  axis.setBasePen(colourOf(Tone::kQuiet));
  axis.setTickPen(colourOf(Tone::kQuiet));
  axis.setTickLabelColor(palette.text().color());
  axis.setLabelColor(palette.text().color());
  axis.setSubTicks(false);
  axis.setLabelPadding(2);
  axis.setPadding(3);
  axis.ticker()->setTickCount(4);
}

QCPItemText* makeReadout(QCPAxisRect& area, const QPalette& palette) {
  auto* text = new QCPItemText(area.parentPlot());
  text->setLayer("overlay");
  text->setVisible(false);
  text->setClipToAxisRect(false);
  text->position->setAxisRect(&area);
  text->position->setType(QCPItemPosition::ptAxisRectRatio);
  text->position->setCoords(0.01, 0);
  text->setPositionAlignment(Qt::AlignLeft | Qt::AlignTop);
  text->setTextAlignment(Qt::AlignLeft);
  text->setColor(palette.text().color());
  text->setBrush(faded(palette.base().color(), 220));
  return text;
}

QString legendOf(const std::vector<Plot>& plots) {
  QStringList entries;
  for (const Plot& plot : plots) {
    for (const Curve& curve : plot.curves) {
      const char* mark = std::array{"━", "╍", "■", "●", "✕"}.at(static_cast<std::size_t>(curve.style));
      const QString entry = QString("<font color='%1'>%2</font>&nbsp;%3")
                                .arg(curve.colour.name(), mark, curve.name.toHtmlEscaped().replace(' ', "&nbsp;"));
      if (!curve.name.isEmpty() && curve.name != plot.label && !curve.points.empty() && !entries.contains(entry))
        entries << entry;
    }
  }
  return entries.join(" &nbsp; ");
}

QCPRange rangeOf(const Plot& plot, const QCPRange& across) {
  Eigen::AlignedBox1d box;
  bool follows_band = false;
  for (const Curve& curve : plot.curves) {
    const bool is_band = std::exchange(follows_band, curve.style == Style::kBand) || curve.style == Style::kBand;
    const double from =
        is_band && across.upper > 2 * plot.settled_x ? std::max(across.lower, plot.settled_x) : across.lower;
    for (const Vector2d& point : curve.points) {
      if (!curve.sets_range || point.x() < from || point.x() > across.upper) continue;
      const double y = plot.is_logarithmic ? std::log10(point.y()) : point.y();
      if (std::isfinite(y)) box.extend(Eigen::Matrix<double, 1, 1>(y));
    }
  }
  if (box.isEmpty()) return plot.is_logarithmic ? QCPRange(0.1, 10) : QCPRange(-1, 1);
  const double reach = 0.55 * std::max(box.sizes()[0], plot.is_logarithmic ? 1.2 : 1e-6);
  const QCPRange range(box.center()[0] - reach, box.center()[0] + reach);
  return plot.is_logarithmic ? QCPRange(std::pow(10, range.lower), std::pow(10, range.upper)) : range;
}

/// QCustomPlot's own logarithmic ticker crowds a short range with linear ticks.
QSharedPointer<QCPAxisTicker> logarithmicTicks(const QCPRange& range, int most) {
  const double decades = std::log10(range.upper / range.lower);
  auto ticker = QSharedPointer<QCPAxisTickerText>::create();
  for (auto power = std::lround(std::floor(std::log10(range.lower))); std::pow(10, power) < range.upper; ++power) {
    if (power % (static_cast<int>(decades) / most + 1) != 0) continue;
    for (const double tick : {std::pow(10, power), 3 * std::pow(10, power)}) {
      ticker->addTick(tick, QString::number(tick));
      if (2 * decades > most) break;
    }
  }
  return ticker;
}

}  // namespace

PlotGrid::PlotGrid(const QList<QWidget*>& controls, QWidget* parent)
    : QWidget(parent), legend_(makeLabel()), canvas_(new QCustomPlot) {
  legend_->setTextFormat(Qt::RichText);
  margins_ = new QCPMarginGroup(canvas_);
  canvas_->setMinimumHeight(100);
  canvas_->setInteraction(QCP::iRangeZoom);
  canvas_->setAutoAddPlottableToLegend(false);
  auto* top = new QHBoxLayout;
  for (QWidget* control : controls) top->addWidget(control);
  top->addSpacing(8);
  top->addWidget(legend_, 1);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(2, 2, 2, 0);
  layout->setSpacing(2);
  layout->addLayout(top);
  layout->addWidget(canvas_, 1);
  connect(canvas_, &QCustomPlot::mousePress, this, [this](const QMouseEvent* event) {
    pointer_x_ = event->position().x();
    followMouse(event);
  });
  connect(canvas_, &QCustomPlot::beforeReplot, this, &PlotGrid::rescale);
  connect(canvas_, &QCustomPlot::mouseMove, this, &PlotGrid::followMouse);
  connect(canvas_, &QCustomPlot::mouseDoubleClick, this, &PlotGrid::rebuild, Qt::QueuedConnection);
  rebuild();
}

void PlotGrid::setPlots(std::vector<Plot> plots, const QString& x_label, int columns) {
  plots_ = std::move(plots);
  x_label_ = x_label;
  columns_ = columns;
  rebuild();
}

void PlotGrid::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) rebuild();
}

void PlotGrid::leaveEvent(QEvent* /*event*/) {
  showValuesAt({});
}

std::pair<double, double> PlotGrid::shownRange(int plot) const {
  const QCPRange range = cursor_lines_.at(plot)->point1->valueAxis()->range();
  return {range.lower, range.upper};
}

void PlotGrid::rescale() {
  for (std::size_t i = 0; i < cursor_lines_.size(); ++i) {
    QCPAxis& value = *cursor_lines_[i]->point1->valueAxis();
    value.setRange(rangeOf(plots_[i], cursor_lines_[i]->point1->keyAxis()->range()));
    if (plots_[i].is_logarithmic) value.setTicker(logarithmicTicks(value.range(), plots_[i].title.isEmpty() ? 6 : 3));
  }
}

void PlotGrid::showValuesAt(std::optional<double> x) {
  for (std::size_t i = 0; i < readouts_.size(); ++i) {
    QStringList values;
    for (const Curve& curve : plots_[i].curves) {
      if (!x || curve.points.empty() || curve.name.isEmpty() ||
          (curve.style != Style::kLine && curve.style != Style::kBand))
        continue;
      const auto after =
          std::ranges::upper_bound(curve.points, *x, {}, [](const Vector2d& point) { return point.x(); });
      const Vector2d& point = after == curve.points.begin() ? *after : after[-1];
      values << QString("%1 at %2").arg(point.y(), 0, 'g', 7).arg(point.x(), 0, 'f', 2) +
                    (plots_[i].curves.size() > 1 ? ": " + curve.name : "");
    }
    readouts_[i]->setVisible(!values.empty());
    readouts_[i]->setText(values.join('\n'));
  }
  canvas_->layer("overlay")->replot();
}

void PlotGrid::rebuild() {
  canvas_->clearPlottables();
  canvas_->clearItems();
  cursor_lines_.clear();
  readouts_.clear();
  canvas_->plotLayout()->clear();
  canvas_->setBackground(palette().base());
  legend_->setText(legendOf(plots_));
  if (plots_.empty()) {
    auto* notice = new QCPTextElement(canvas_, x_label_, font());
    notice->setTextColor(colourOf(Tone::kQuiet));
    canvas_->plotLayout()->addElement(0, 0, notice);
  }
  for (int i = 0; i < std::ssize(plots_); ++i) addCurves(*addArea(i), plots_[i]);
  Eigen::AlignedBox2d box;
  for (const Plot& plot : plots_) {
    for (const Curve& curve : plot.curves) {
      for (const Vector2d& point : curve.points) box.extend(Vector2d(point.x(), 0));
    }
  }
  if (!box.isEmpty())
    canvas_->axisRect()
        ->axis(QCPAxis::atBottom)
        ->setRange(std::min(box.min().x(), 0.0), box.max().x() + 0.01 * box.sizes().x() + 1e-3);
  canvas_->replot(QCustomPlot::rpQueuedRefresh);
  if (cursor_) setCursor(*cursor_);
}

QCPAxisRect* PlotGrid::addArea(int index) {
  auto* area = new QCPAxisRect(canvas_);
  canvas_->plotLayout()->addElement(index / columns_, index % columns_, area);
  area->setMinimumMargins({6, 8, 8, 4});
  area->setMinimumSize(30, 20);
  if (columns_ == 1) area->setMarginGroup(QCP::msLeft, margins_);
  area->setRangeZoom(Qt::Horizontal);
  QCPAxis* across = area->axis(QCPAxis::atBottom);
  QCPAxis* value = area->axis(QCPAxis::atLeft);
  for (QCPAxis* axis : {across, value}) styleAxis(*axis, palette());
  if (index + columns_ >= std::ssize(plots_)) across->setLabel(x_label_);
  connect(across, qOverload<const QCPRange&>(&QCPAxis::rangeChanged), this, [this](const QCPRange& range) {
    for (QCPAxisRect* other : canvas_->axisRects()) other->axis(QCPAxis::atBottom)->setRange(range);
  });
  auto* line = cursor_lines_.emplace_back(new QCPItemStraightLine(canvas_));
  line->setLayer("overlay");
  line->setVisible(cursor_.has_value());
  line->setPen(QPen(colours::kCursor.darker(140), 2));
  line->setClipAxisRect(area);
  line->setClipToAxisRect(true);
  for (QCPItemPosition* end : line->positions()) {
    end->setAxes(across, value);
    end->setAxisRect(area);
    end->setTypeX(QCPItemPosition::ptPlotCoords);
    end->setTypeY(QCPItemPosition::ptAxisRectRatio);
  }
  readouts_.push_back(makeReadout(*area, palette()));
  return area;
}

void PlotGrid::addCurves(QCPAxisRect& area, const Plot& plot) {
  QCPAxis* value = area.axis(QCPAxis::atLeft);
  if (plot.is_logarithmic) value->setScaleType(QCPAxis::stLogarithmic);
  value->setLabel(plot.label);

  if (!plot.title.isEmpty()) {
    QCPAxis* top = area.axis(QCPAxis::atTop);
    styleAxis(*top, palette());
    top->setVisible(true);
    top->setTicks(false);
    top->setBasePen(Qt::NoPen);
    top->setLabel(plot.title);
  }
  QCPGraph* band = nullptr;
  for (const Curve& curve : plot.curves) {
    QCPGraph* graph = canvas_->addGraph(area.axis(QCPAxis::atBottom), value);
    QVector<QCPGraphData> values;
    for (const Vector2d& point : curve.points)
      values << QCPGraphData(point.x(), plot.is_logarithmic && !(point.y() > 0) ? qQNaN() : point.y());
    graph->data()->set(values, std::ranges::is_sorted(values, {}, &QCPGraphData::key));
    graph->setAntialiased(values.size() < 20'000);
    graph->setPen(QPen(curve.colour, 1, curve.style == Style::kDashed ? Qt::DashLine : Qt::SolidLine));
    if (band != nullptr) std::exchange(band, nullptr)->setChannelFillGraph(graph);
    if (curve.style == Style::kBand) {
      band = graph;
      band->setBrush(faded(curve.colour, 40));
      band->setAntialiasedFill(false);
    } else if (curve.style == Style::kDots || curve.style == Style::kCrosses) {
      graph->setLineStyle(QCPGraph::lsNone);
      graph->setScatterStyle(curve.style == Style::kDots ? QCPScatterStyle(QCPScatterStyle::ssDisc, 3)
                                                         : QCPScatterStyle(QCPScatterStyle::ssCross, 7));
    }
  }
}

void PlotGrid::setCursor(double x) {
  cursor_ = x;
  for (QCPItemStraightLine* line : cursor_lines_) {
    line->point1->setCoords(x, 0);
    line->point2->setCoords(x, 1);
  }
  canvas_->layer("overlay")->replot();
}

void PlotGrid::followMouse(const QMouseEvent* event) {
  const QCPAxisRect* area = canvas_->axisRectAt(event->position());
  if (area == nullptr) return;
  QCPAxis& across = *area->axis(QCPAxis::atBottom);
  const double x = across.pixelToCoord(event->position().x());
  if (event->buttons() == Qt::NoButton) return showValuesAt(x);
  if (event->buttons() == Qt::LeftButton) return pointedAt(x);
  across.moveRange(across.pixelToCoord(std::exchange(pointer_x_, event->position().x())) - x);
  canvas_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace triptych::ui
