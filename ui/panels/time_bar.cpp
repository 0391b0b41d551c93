#include "ui/panels/time_bar.h"

#include "ui/style/style.h"

namespace triptych::ui {

constexpr int kSliderSteps = 10000;

TimeBar::TimeBar(Document& document, QWidget* parent)
    : QToolBar("Time", parent), document_(document), slider_(new QSlider(Qt::Horizontal)), label_(new QLabel) {
  setMovable(false);
  setIconSize({18, 18});
  addAction(icon("previous"), "Previous frame", QKeySequence("Alt+Left"), this,
            [this] { document_.setFrame(document_.frameNumber() - 1); });
  play_ = addAction(icon("play"), "Play", QKeySequence("Ctrl+Space"));
  play_->setCheckable(true);
  addAction(icon("next"), "Next frame", QKeySequence("Alt+Right"), this,
            [this] { document_.setFrame(document_.frameNumber() + 1); });
  slider_->setRange(0, kSliderSteps);
  slider_->setSingleStep(kSliderSteps / 500);
  slider_->setPageStep(kSliderSteps / 20);
  slider_->setAccessibleName("Time");
  label_->setMinimumWidth(fontMetrics().horizontalAdvance("00000.0 s, frame 00000"));
  label_->setAlignment(Qt::AlignCenter);
  addWidget(slider_);
  addWidget(label_);

  connect(play_, &QAction::toggled, this, &TimeBar::setPlaying);
  connect(&timer_, &QTimer::timeout, this, &TimeBar::tick);
  connect(slider_, &QSlider::valueChanged, this,
          [this](int step) { document_.setTime(document_.flight().start_t + duration() * step / kSliderSteps); });
  connect(&document, &Document::timeChanged, this, &TimeBar::showTime);
  connect(&document, &Document::flightChanged, this, [this] { play_->setChecked(false); });
}

double TimeBar::duration() const {
  return std::max(document_.flight().end_t - document_.flight().start_t, 1e-3);
}

void TimeBar::setPlaying(bool playing) {
  constexpr int kTickMs = 50;
  play_->setIcon(icon(playing ? "pause" : "play"));
  if (!playing) return timer_.stop();
  if (document_.time() >= document_.flight().end_t) document_.setTime(document_.flight().start_t);
  since_tick_.start();
  timer_.start(kTickMs);
}

void TimeBar::tick() {
  constexpr double kPlayingMs = 30000;  // For any flight, however slowly the views draw.
  document_.setTime(document_.time() + duration() * static_cast<double>(since_tick_.restart()) / kPlayingMs);
  if (document_.time() >= document_.flight().end_t) play_->setChecked(false);
}

void TimeBar::showTime() {
  const double seconds = document_.time() - document_.flight().start_t;
  const QSignalBlocker quiet(slider_);
  slider_->setValue(static_cast<int>(std::lround(seconds / duration() * kSliderSteps)));
  label_->setText(QString::asprintf("%.1f s", seconds) +
                  (document_.frame() != nullptr ? QString(", frame %1").arg(document_.frameNumber()) : ""));
}

}  // namespace triptych::ui
