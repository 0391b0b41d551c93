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
  explain(addAction(icon("previous"), "Previous frame", QKeySequence("Alt+Left"), this,
                    [this] { selection_.setFrame(selection_.frameNumber() - 1); }),
          "Go to the previous frame");
  play_ = explain(addAction(icon("play"), "Play", QKeySequence("Ctrl+Space")), "Play or pause");
  play_->setCheckable(true);
  explain(addAction(icon("next"), "Next frame", QKeySequence("Alt+Right"), this,
                    [this] { selection_.setFrame(selection_.frameNumber() + 1); }),
          "Go to the next frame");
  for (const int speed : {1, 5, 20, 100}) speed_->addItem(QString("%1×").arg(speed), speed);
  speed_->setCurrentIndex(1);
  speed_->setToolTip("The speed of playback");
  speed_->setAccessibleName(speed_->toolTip());
  label_->setMinimumWidth(fontMetrics().horizontalAdvance("frame 000000"));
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
  constexpr int kTickMs = 50;
  play_->setIcon(icon(playing ? "pause" : "play"));
  if (!playing) return timer_.stop();
  if (selection_.time() >= document_.flight().end_t) selection_.setTime(document_.flight().start_t);
  since_tick_.start();
  timer_.start(kTickMs);
}

// Advances by elapsed real time, so that the speed does not depend on how fast the views draw.
void TimeBar::tick() {
  selection_.setTime(selection_.time() +
                     speed_->currentData().toDouble() * static_cast<double>(since_tick_.restart()) / 1000);
  if (selection_.time() >= document_.flight().end_t) play_->setChecked(false);
}

void TimeBar::showTime() {
  label_->setText(QString::asprintf("%.1f s", selection_.time() - document_.flight().start_t) +
                  (selection_.frame() != nullptr ? QString("\nframe %1").arg(selection_.frameNumber()) : ""));
}

}  // namespace triptych::ui
