#include "ui/plots/plot_view.h"

#include <qcustomplot.h>

#include "nav/filter/trajectory_error.h"
#include "nav/geometry/statistics.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

using nav::TrajectoryError;
using nav::TrajectoryPoint;

constexpr QColor kSigmaColour(0x7c, 0x5c, 0xd6);
constexpr QColor kErrorColour(0xd9, 0x77, 0x06);

struct Quantity {
  const char* name;
  std::array<const char*, 3> axes;
  const char* unit_name;
  double unit;
  Vector3d TrajectoryPoint::*sigma;  ///< Null for the position, which has a covariance instead.
  Vector3d TrajectoryError::*error;  ///< Null where truth has no such column.

  [[nodiscard]] double sigmaOf(const TrajectoryPoint& point, int axis) const {
    return (sigma != nullptr ? point.*sigma : point.positionSigma())[axis] / unit;
  }
};

constexpr std::array kQuantities{
    Quantity{"Position", {"north", "east", "down"}, "m", 1, nullptr, &TrajectoryError::position},
    Quantity{
        "Velocity", {"north", "east", "down"}, "m/s", 1, &TrajectoryPoint::velocity_sigma, &TrajectoryError::velocity},
    Quantity{"Attitude",
             {"roll", "pitch", "yaw"},
             "°",
             radians(1),
             &TrajectoryPoint::attitude_sigma,
             &TrajectoryError::attitude},
    Quantity{"Gyro bias", {"x", "y", "z"}, "°/h", nav::kDegreePerHour, &TrajectoryPoint::gyro_bias_sigma, nullptr},
    Quantity{"Accelerometer bias", {"x", "y", "z"}, "mg", nav::kMilliG, &TrajectoryPoint::accel_bias_sigma, nullptr}};

/// The largest value, unless that is a brief peak, such as the first second's, which would flatten all the rest.
double reachOf(std::vector<double> sizes) {
  std::erase_if(sizes, [](double size) { return !std::isfinite(size); });
  return sizes.empty() ? 1 : std::max(1.1 * std::min(std::ranges::max(sizes), 2 * nav::quantile(sizes, 0.95)), 1e-6);
}

}  // namespace

PlotView::PlotView(Document& document, QWidget* parent)
    : QWidget(parent), document_(document), quantities_(new QComboBox), plot_(new QCustomPlot) {
  for (const Quantity& quantity : kQuantities) quantities_->addItem(quantity.name);
  quantities_->setAccessibleName("The quantity to plot");
  plot_->setMinimumHeight(130);
  plot_->plotLayout()->clear();
  plot_->setInteraction(QCP::iRangeZoom);
  for (int column = 0; column < 3; ++column) panels_[column] = makePanel(column);

  auto* key =
      new QLabel(QString("<font color='%1'>■</font> ±3σ &nbsp; <font color='%2'>■</font> error, where there is truth; "
                         "by seconds from the start")
                     .arg(kSigmaColour.name(), kErrorColour.name()));
  key->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(2, 2, 2, 0);
  layout->setVerticalSpacing(2);
  layout->addWidget(quantities_, 0, 0);
  layout->addWidget(key, 0, 1);
  layout->addWidget(plot_, 1, 0, 1, 2);
  layout->setRowStretch(1, 1);
  layout->setColumnStretch(1, 1);
  connect(&document, &Document::flightChanged, this, &PlotView::showQuantity);
  connect(&document, &Document::timeChanged, this, &PlotView::showCursor);
  connect(quantities_, &QComboBox::currentIndexChanged, this, &PlotView::showQuantity);
  connect(plot_, &QCustomPlot::mousePress, this, &PlotView::moveCursorTo);
  connect(plot_, &QCustomPlot::mouseMove, this, &PlotView::moveCursorTo);
  connect(plot_, &QCustomPlot::mouseDoubleClick, this, &PlotView::showQuantity);
}

PlotView::Panel PlotView::makePanel(int column) {
  auto* area = new QCPAxisRect(plot_);
  plot_->plotLayout()->addElement(0, column, area);
  area->setRangeZoom(Qt::Horizontal);
  QCPAxis* time = area->axis(QCPAxis::atBottom);
  QCPAxis* value = area->axis(QCPAxis::atLeft);
  for (QCPAxis* axis : {time, value}) {
    axis->setLayer("axes");
    axis->grid()->setLayer("grid");
    axis->grid()->setPen(QColor(0xe8, 0xeb, 0xee));
    axis->setBasePen(colours::kQuietText);
    axis->setTickPen(colours::kQuietText);
    axis->setSubTicks(false);
  }
  connect(time, qOverload<const QCPRange&>(&QCPAxis::rangeChanged), this, [this](const QCPRange& range) {
    for (QCPAxisRect* other : plot_->axisRects()) other->axis(QCPAxis::atBottom)->setRange(range);
  });

  const Panel panel{area, plot_->addGraph(time, value), plot_->addGraph(time, value), plot_->addGraph(time, value),
                    new QCPItemStraightLine(plot_)};
  panel.upper->setPen(kSigmaColour);
  panel.lower->setPen(kSigmaColour);
  panel.upper->setBrush(faded(kSigmaColour, 36));
  panel.upper->setChannelFillGraph(panel.lower);
  panel.error->setPen(kErrorColour);
  panel.cursor->setLayer("overlay");
  panel.cursor->setPen(QPen(colours::kCursor.darker(160), 2));
  panel.cursor->setClipAxisRect(area);
  panel.cursor->setClipToAxisRect(true);
  for (QCPItemPosition* end : panel.cursor->positions()) {
    end->setAxes(time, value);
    end->setType(QCPItemPosition::ptPlotCoords);
  }
  return panel;
}

void PlotView::showQuantity() {
  const OpenFlight& flight = document_.flight();
  const Quantity& quantity = kQuantities[quantities_->currentIndex()];
  const nav::Trajectory& best = flight.solution().best;
  const auto errors =
      quantity.error != nullptr ? nav::errorsAgainst(best, flight.truth) : std::vector<TrajectoryError>();
  for (int axis = 0; axis < 3; ++axis) {
    const Panel& panel = panels_[axis];
    for (QCPGraph* graph : {panel.upper, panel.lower, panel.error}) graph->data()->clear();
    std::vector<double> bounds;
    std::vector<double> sizes;
    for (const TrajectoryPoint& point : best) {
      bounds.push_back(3 * quantity.sigmaOf(point, axis));
      panel.upper->addData(point.t - flight.start_t, bounds.back());
      panel.lower->addData(point.t - flight.start_t, -bounds.back());
    }
    for (const TrajectoryError& error : errors) {
      const double value = (error.*quantity.error)[axis] / quantity.unit;
      panel.error->addData(error.estimate->t - flight.start_t, value);
      sizes.push_back(std::abs(value));
    }
    const double reach = std::max(reachOf(bounds), sizes.empty() ? 0 : reachOf(sizes));
    panel.area->axis(QCPAxis::atLeft)->setRange(-reach, reach);
    panel.area->axis(QCPAxis::atLeft)->setLabel(QString("%1 (%2)").arg(quantity.axes[axis], quantity.unit_name));
    panel.area->axis(QCPAxis::atBottom)->setRange(0, std::max(flight.end_t - flight.start_t, 1.0));
  }
  plot_->replot();
}

void PlotView::showCursor() {
  const double seconds = document_.time() - document_.flight().start_t;
  for (const Panel& panel : panels_) {
    panel.cursor->point1->setCoords(seconds, 0);
    panel.cursor->point2->setCoords(seconds, panel.area->axis(QCPAxis::atLeft)->range().upper);
  }
  plot_->layer("overlay")->replot();
}

void PlotView::moveCursorTo(const QMouseEvent* event) {
  const QCPAxisRect* area = plot_->axisRectAt(event->position());
  if (event->buttons() != Qt::LeftButton || area == nullptr) return;
  document_.setTime(document_.flight().start_t + area->axis(QCPAxis::atBottom)->pixelToCoord(event->position().x()));
}

}  // namespace triptych::ui
