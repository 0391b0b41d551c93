#include "ui/map/map_view.h"

#include <QAction>
#include <QMouseEvent>

#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {

MapView::MapView(Document& document, QWidget* parent)
    : QWidget(parent), document_(document), mosaic_([this] { update(); }), overlay_(document) {
  setMouseTracking(true);
  setMinimumSize(240, 180);
  setAccessibleName("Map");
  addLayerSwitch("Mosaic", shows_mosaic_);
  addLayerSwitch("Tracks", overlay_.shows_tracks);
  addLayerSwitch("Footprints", overlay_.shows_footprints);
  addLayerSwitch("Uncertainty", overlay_.shows_ellipses);
  addAction("Fit", QKeySequence("Ctrl+0"), this, &MapView::fit);
  connect(&document, &Document::flightChanged, this, &MapView::showFlight);
  connect(&document, &Document::timeChanged, this, qOverload<>(&QWidget::update));
}

void MapView::addLayerSwitch(const QString& name, bool& shown) {
  QAction* action = addAction(name);
  action->setCheckable(true);
  action->setChecked(shown);
  connect(action, &QAction::toggled, this, [this, &shown](bool checked) {
    shown = checked;
    update();
  });
}

void MapView::showFlight() {
  overlay_.rebuild();
  mosaic_fault_.clear();
  try {
    mosaic_.open(document_.flight());
  } catch (const InputError& error) {
    mosaic_fault_ = error.what();
  }
  fit();
}

void MapView::fit() {
  const Eigen::AlignedBox3d box = document_.flight().bounds();
  view_.fit({box.min().y(), -box.max().x(), box.sizes().y(), box.sizes().x()});
  viewChanged();
  is_fitted_ = true;
}

void MapView::viewChanged() {
  is_fitted_ = false;
  mosaic_.prepare(view_, devicePixelRatioF());
  update();
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setRenderHint(QPainter::Antialiasing);
  if (shows_mosaic_) mosaic_.paint(painter, view_);
  overlay_.paint(painter, view_);
  paintScale(painter, view_);
  painter.setPen(colours::kLabel);
  const QString notice =
      document_.flight().has_results ? mosaic_fault_ : "The corrected track and the mosaic appear here after a run.";
  painter.drawText(rect().adjusted(20, 0, -20, -50), Qt::AlignHCenter | Qt::AlignBottom | Qt::TextWordWrap, notice);
}

void MapView::resizeEvent(QResizeEvent* /*event*/) {
  view_.size = size();
  if (is_fitted_) return fit();
  viewChanged();
}

void MapView::wheelEvent(QWheelEvent* event) {
  view_.zoom(std::pow(1.3, event->angleDelta().y() / 120.0), event->position());
  viewChanged();
}

void MapView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = dragged_to_ = event->position();
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() == Qt::NoButton) return pointed(describe(event->position()));
  view_.centre -= (event->position() - std::exchange(dragged_to_, event->position())) * view_.metres_per_pixel;
  viewChanged();
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
  constexpr double kClickPixels = 4;
  if ((event->position() - pressed_at_).manhattanLength() > kClickPixels) return;
  if (const auto t = overlay_.timeAt(event->position(), view_)) document_.setTime(*t);
}

void MapView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  fit();
}

QString MapView::describe(const QPointF& screen) const {
  const OpenFlight& flight = document_.flight();
  const QPointF plan = view_.toPlan(screen);
  if (!flight.solution().world.isOnEarth()) return QString::asprintf("%.2f m north, %.2f m east", -plan.y(), plan.x());
  const nav::Geodetic place = placeAt(flight.solution().world, plan);
  QString text = QString::asprintf("%.6f°, %.6f°", place.lat_deg, place.lon_deg);
  try {
    if (const auto height = flight.terrain ? flight.terrain->heightAt(place) : std::nullopt) {
      text += QString::asprintf(", terrain %.1f m", *height);
      if (const auto rise = flight.terrain->slopeAt(place))
        text += QString::asprintf(", slope %.0f°", degrees(std::atan(rise->norm())));
    }
  } catch (const InputError&) {
    text += ", terrain unreadable";
  }
  return text;
}

}  // namespace triptych::ui
