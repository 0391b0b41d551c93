#include "ui/control/hand_fix_view.h"

#include <QGridLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>

#include "nav/maps/relief.h"
#include "nav/maps/terrain_map.h"
#include "ui/document/analyst_edits.h"
#include "ui/document/unless_unreadable.h"
#include "ui/style/style.h"

namespace triptych::ui {

HandFixView::HandFixView(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      frame_(new MarkLoupe),
      map_(new MapLoupe),
      fixes_(new QListWidget),
      hint_(makeLabel()),
      apply_(new QPushButton(icon("apply"), "Apply the fix")),
      remove_(new QPushButton("Remove the fix")),
      refresh_(*this, [this] { refresh(); }) {
  hint_->setObjectName("The fix's preview");
  fixes_->setObjectName("Fixes by hand");
  fixes_->setAccessibleName(fixes_->objectName());
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(2, 2, 2, 2);
  layout->setSpacing(3);
  layout->addWidget(frame_, 0, 0);
  layout->addWidget(map_, 0, 1);
  layout->addWidget(fixes_, 0, 2, 1, 2);
  layout->addWidget(hint_, 1, 0, 1, 2);
  layout->addWidget(apply_, 1, 2);
  layout->addWidget(remove_, 1, 3);
  for (const int column : {0, 1}) layout->setColumnStretch(column, 1);
  layout->setRowStretch(0, 1);
  connect(frame_, &MarkLoupe::marked, this, [this](int /*frame*/, const std::optional<Vector2d>& pixel) {
    pixel_ = pixel;
    refresh();
  });
  connect(map_, &MapLoupe::picked, this, [this](const nav::Geodetic& place) {
    place_ = place;
    refresh();
  });
  connect(fixes_, &QListWidget::currentRowChanged, this, &HandFixView::showFix);
  connect(apply_, &QPushButton::clicked, this, &HandFixView::apply);
  connect(remove_, &QPushButton::clicked, this, [this] {
    switchPin(document_, document_.options().pins.at(fixes_->currentRow()), false);
    runWanted();
  });
  const auto request = [this] { refresh_.request(); };
  connect(&document, &Document::checked, this, request);
  connect(&selection, &Selection::frameChanged, this, request);
  connect(&document, &Document::projectChanged, this, &HandFixView::listFixes);
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    if (is_another_project) shown_frame_ = -1;
    listFixes();
  });
}

void HandFixView::refresh() {
  const OpenFlight& flight = document_.flight();
  const app::FrameResult* frame = selection_.frame();
  const bool is_new = std::exchange(shown_frame_, selection_.frameNumber()) != selection_.frameNumber();
  if (is_new) {
    pixel_.reset();
    place_.reset();
  }
  const auto groundAt = [&](const Vector2d& pixel) {
    const bool is_placed =
        frame != nullptr && frame->world_from_camera && flight.locator && flight.solution().world.isOnEarth();
    return unlessUnreadable([&] { return is_placed ? flight.locator->locate(*frame, pixel) : std::nullopt; });
  };
  const std::optional<app::GroundPoint> predicted = pixel_ ? groundAt(*pixel_) : std::nullopt;
  frame_->setSubject({.frame = shown_frame_, .result = frame, .mark = pixel_}, is_new);
  map_->setMap(document_.checkup().basemap);
  map_->setMarks(predicted ? std::optional(predicted->place) : std::nullopt, place_);
  if (const auto middle = is_new && frame != nullptr ? groundAt(frame->camera.centre()) : std::nullopt) {
    const double range_m = (flight.solution().world.toWorld(middle->place) - frame->world_from_camera->position).norm();
    map_->lookAt(middle->place, 2 * range_m * frame->camera.halfWidth() +
                                    4 * nav::worstSigma(middle->covariance.value_or(Matrix2d::Zero())));
  }
  hint_->setText(preview(predicted));
  apply_->setEnabled(pixel_ && place_);
  remove_->setEnabled(fixes_->currentRow() >= 0);
}

QString HandFixView::preview(const std::optional<app::GroundPoint>& predicted) const {
  if (!document_.checkup().basemap) return "Give a basemap in the settings, or drop one on the window.";
  if (!pixel_ || !place_)
    return "Choose a frame. Click one spot on the ground in it, and the same spot on the basemap. Scroll to zoom.";
  if (!predicted) return "This gives the frame its place. A second fix, far from it, gives the heading and the scale.";
  const Vector2d move = nav::offsetFrom(predicted->place, *place_);
  const QString text = QString("This moves the spot %1 %2 and %3 %4.")
                           .arg(lengthText(std::abs(move.x())), move.x() < 0 ? "south" : "north",
                                lengthText(std::abs(move.y())), move.y() < 0 ? "west" : "east");
  if (!predicted->covariance) return text;
  constexpr double kPlausibleSigmas = 4.5;
  constexpr double kMapError = 3;  // m
  const double sigma_m = nav::worstSigma(*predicted->covariance);
  return text + QString(" Its sigma is now %1.").arg(lengthText(sigma_m)) +
         (move.norm() > kPlausibleSigmas * std::hypot(sigma_m, kMapError)
              ? " That is far beyond it, so check both clicks."
              : "");
}

void HandFixView::listFixes() {
  const QSignalBlocker quiet(fixes_);
  const std::vector<nav::UpdateRecord>& updates = document_.flight().solution().updates;
  fixes_->clear();
  for (const nav::MapPin& pin : document_.options().pins) {
    const auto record =
        std::ranges::find_if(updates, [&](const nav::UpdateRecord& update) { return nav::isRecordOf(pin, update); });
    const QString outcome = record == updates.end() ? "not used yet"
                                                    : (record->accepted ? "residual " : "refused, off by ") +
                                                          lengthText(record->residuals[0].residual_m);
    auto* item = new QListWidgetItem(QString("Frame %1: %2").arg(pin.frame).arg(outcome), fixes_);
    if (record != updates.end() && !record->accepted) item->setForeground(colourOf(Tone::kWarning));
  }
  remove_->setEnabled(false);
  refresh_.request();
}

void HandFixView::showFix(int row) {
  if (row < 0) return;
  const nav::MapPin pin = document_.options().pins.at(row);
  selection_.setFrame(pin.frame);
  refresh();
  pixel_ = pin.pixel;
  place_ = pin.place;
  refresh();
}

void HandFixView::apply() {
  switchPin(document_, {shown_frame_, pixel_.value(), place_.value()}, true);
  pixel_.reset();
  place_.reset();
  runWanted();
}

}  // namespace triptych::ui
