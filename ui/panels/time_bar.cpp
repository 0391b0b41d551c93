#include "ui/panels/time_bar.h"

#include <QComboBox>
#include <QLabel>

#include "ui/panels/timeline.h"
#include "ui/style/style.h"

namespace triptych::ui {

TimeBar::TimeBar(const Document& document, Selection& selection, QWidget* parent)
    : QToolBar("Time", parent), document_(document), selection_(selection), speed_(new QComboBox), label_(new QLabel) {
  setObjectName("Time");
  setMovable(false);
  setIconSize({18, 18});
  explain(
      addAction(icon("previous"), "Previous frame", QKeySequence("Alt+Left"), this, [this] { selection_.step(-1); }),
      "Go to the previous frame");
  play_ = explain(addAction(icon("play"), "Play", QKeySequence("Ctrl+Space")), "Play or pause");
  play_->setCheckable(true);
  explain(addAction(icon("next"), "Next frame", QKeySequence("Alt+Right"), this, [this] { selection_.step(1); }),
          "Go to the next frame");
  for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 20.0, 100.0})
    speed_->addItem(QString("%1×").arg(speed), speed);
  speed_->setCurrentText("1×");
  timer_.setTimerType(Qt::PreciseTimer);
  speed_->setToolTip("The speed of playback");
  speed_->setAccessibleName(speed_->toolTip());
  label_->setFixedSize(fontMetrics().horizontalAdvance("keyframe 00000"), 2 * fontMetrics().lineSpacing() + 2);
  label_->setAlignment(Qt::AlignCenter);
  addWidget(speed_);
  addWidget(label_);
  addWidget(new Timeline(document, selection));

  connect(play_, &QAction::toggled, this, &TimeBar::setPlaying);
  connect(&timer_, &QTimer::timeout, this, &TimeBar::tick);
  connect(&selection, &Selection::timeChanged, this, &TimeBar::showTime);
  connect(&document, &Document::flightChanged, this, [this] { play_->setChecked(false); });
}

void TimeBar::setPlaying(bool playing) {
  selection_.setPlaying(playing);
  play_->setIcon(icon(playing ? "pause" : "play"));
  if (!playing) return timer_.stop();
  if (selection_.time() >= document_.flight().end_t) selection_.setTime(document_.flight().start_t);
  since_tick_.start();
  timer_.start(document_.flight().hasVideo() ? 8 : 50);
}

// Advances by elapsed real time, so that the speed does not depend on how fast the views draw.
void TimeBar::tick() {
  const OpenFlight& flight = document_.flight();
  const double t =
      selection_.time() + speed_->currentData().toDouble() * static_cast<double>(since_tick_.elapsed()) / 1000;
  // Until the next frame is due, no view has anything new to draw.
  if (flight.hasVideo() && since_tick_.elapsed() < 100 && flight.locator->momentNear(t) == selection_.moment()) return;
  since_tick_.restart();
  selection_.setTime(t);
  if (selection_.time() >= document_.flight().end_t) play_->setChecked(false);
}

void TimeBar::showTime() {
  const OpenFlight& flight = document_.flight();
  const char* word = flight.hasVideo() ? "keyframe" : "frame";
  label_->setText(QString::number(selection_.time() - flight.start_t, 'f', flight.hasVideo() ? 2 : 1) + " s" +
                  (selection_.frame() != nullptr ? QString("\n%1 %2").arg(word).arg(selection_.frameNumber()) : ""));
}

}  // namespace triptych::ui
