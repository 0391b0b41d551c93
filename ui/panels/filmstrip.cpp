#include "ui/panels/filmstrip.h"

#include <QMouseEvent>

#include "ui/document/analyst_edits.h"
#include "ui/matches/frame_picture.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

Filmstrip::Filmstrip(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection), loader_([this](Thumbnails loaded) {
        constexpr std::size_t kMost = 400;
        if (thumbnails_.size() > kMost) thumbnails_.clear();
        thumbnails_.merge(loaded);
        update();
      }) {
  setMinimumSize(200, 56);
  setMaximumHeight(150);
  setFocusPolicy(Qt::StrongFocus);
  setAccessibleName("Filmstrip");
  setToolTip("Click a frame to go to it. Untick it to leave it out of the next run.");
  connect(&document, &Document::flightChanged, this, [this] {
    loader_.abandon();
    thumbnails_.clear();
  });
  connect(&document, &Document::projectChanged, this, qOverload<>(&QWidget::update));
  connect(&selection, &Selection::frameChanged, this, &Filmstrip::followCursor);
}

int Filmstrip::frameCount() const {
  return static_cast<int>(document_.flight().solution().frames.size());
}

QRect Filmstrip::cellOf(int frame) const {
  return {(frame - first_) * cellWidth() + 2, 2, cellWidth() - 4, height() - 4};
}

QRect Filmstrip::switchOf(int frame) const {
  return {cellOf(frame).topRight() + QPoint(-18, 3), QSize(16, 16)};
}

void Filmstrip::scrollTo(int first) {
  first_ = std::clamp(first, 0, std::max(frameCount() - cellsInView(), 0));
  update();
}

void Filmstrip::followCursor() {
  const int frame = selection_.frameNumber();
  scrollTo(frame < first_ || frame >= first_ + cellsInView() ? frame - cellsInView() / 2 : first_);
}

void Filmstrip::paintEvent(QPaintEvent* /*event*/) {
  constexpr std::size_t kBatch = 4;
  constexpr int kThumbnailSide = 200;
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.setPen(colours::kLabel);
  if (frameCount() == 0) painter.drawText(rect(), Qt::AlignCenter, "No frames");
  std::vector<int> wanted;
  for (int frame = first_; frame <= first_ + cellsInView() && frame < frameCount(); ++frame) {
    paintCell(painter, frame);
    if (!thumbnails_.contains(frame) && wanted.size() < kBatch) wanted.push_back(frame);
  }
  if (wanted.empty() || (loader_.isBusy() && !thumbnails_.empty())) return;
  loader_.request([flight = document_.sharedFlight(), wanted] {
    Thumbnails loaded;
    for (const int frame : wanted)
      loaded[frame] = readFrameImage(flight->solution().frames[frame].file, kThumbnailSide);
    return loaded;
  });
}

void Filmstrip::paintCell(QPainter& painter, int frame) const {
  const QRect cell = cellOf(frame);
  const bool is_on = !document_.options().frames_off.contains(frame);
  painter.fillRect(cell, colours::kBackdrop.lighter(140));
  if (const auto found = thumbnails_.find(frame); found != thumbnails_.end() && !found->second.isNull()) {
    QRect place({}, found->second.size().scaled(cell.size(), Qt::KeepAspectRatio));
    place.moveCenter(cell.center());
    painter.setOpacity(is_on ? 1 : 0.3);
    painter.drawImage(place, found->second);
    painter.setOpacity(1);
  }
  const bool was_rejected = document_.flight().solution().frames[frame].status == app::FrameStatus::kRejected;
  drawTag(painter, cell.bottomLeft() + QPoint(1, -fontMetrics().height() - 4),
          QString::number(frame) + (!is_on         ? " off"
                                    : was_rejected ? " unused"
                                                   : ""));
  const QRect box = switchOf(frame);
  drawPanel(painter, box);
  painter.setPen(QPen(colours::kLabel, 1.5));
  if (is_on) painter.drawPolyline(QPolygonF({{4, 8}, {7, 12}, {12, 4}}).translated(box.topLeft()));
  painter.setPen(QPen(colours::kCursor, 3));
  if (frame == selection_.frameNumber()) painter.drawRect(cell);
}

void Filmstrip::resizeEvent(QResizeEvent* /*event*/) {
  followCursor();
}

void Filmstrip::wheelEvent(QWheelEvent* event) {
  const int turn = event->angleDelta().x() + event->angleDelta().y();
  scrollTo(first_ - (turn / 40 != 0 ? turn / 40 : int{turn > 0} - int{turn < 0}));
}

void Filmstrip::keyPressEvent(QKeyEvent* event) {
  const int step = int{event->key() == Qt::Key_Right} - int{event->key() == Qt::Key_Left};
  step != 0 ? selection_.setFrame(selection_.frameNumber() + step) : QWidget::keyPressEvent(event);
}

void Filmstrip::mousePressEvent(QMouseEvent* event) {
  const int frame = first_ + event->pos().x() / cellWidth();
  if (frame >= frameCount()) return;
  if (switchOf(frame).contains(event->pos()))
    return switchFrame(document_, frame, document_.options().frames_off.contains(frame));
  selection_.setFrame(frame);
}

}  // namespace triptych::ui
