#include "ui/control/mark_loupe.h"

#include <QMouseEvent>
#include <QPainter>

#include "ui/matches/frame_picture.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QPointF pointOf(const Vector2d& pixel) {
  return {pixel.x(), pixel.y()};
}

}  // namespace

MarkLoupe::MarkLoupe(QWidget* parent)
    : QWidget(parent), loader_([this](QImage image) {
        image_ = std::move(image);
        update();
      }) {
  setMinimumSize(90, 70);
  setCursor(Qt::CrossCursor);
  setAccessibleName("A frame to mark");
}

void MarkLoupe::setSubject(const Subject& subject, bool is_new) {
  constexpr int kLargestSide = 6000;
  const std::filesystem::path file = subject.result != nullptr ? subject.result->file : "";
  subject_ = subject;
  if (std::exchange(file_, file) != file) {
    is_new = true;
    image_ = {};
    loader_.abandon();
    if (!file.empty()) loader_.request([file] { return readFrameImage(file, kLargestSide); });
  }
  update();
  if (subject.result == nullptr) return;
  camera_ = subject.result->camera;
  caption_ = QString("%1: %2").arg(subject.frame).arg(toQt(subject.result->name));
  if (!is_new) return;
  centre_ = pointOf(subject.mark.value_or(subject.predicted.value_or(camera_.centre())));
  scale_ = subject.mark || subject.predicted ? std::min(2.0, 2500 / camera_.diagonal()) : 0;
}

double MarkLoupe::scale() const {
  return std::max(scale_,
                  std::min(1.0 * width() / std::max(camera_.width, 1), 1.0 * height() / std::max(camera_.height, 1)));
}

QTransform MarkLoupe::screenFromImage() const {
  return QTransform::fromTranslate(width() / 2.0, height() / 2.0)
      .scale(scale(), scale())
      .translate(-centre_.x(), -centre_.y());
}

void MarkLoupe::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  if (file_.empty()) return;
  painter.setRenderHints(QPainter::SmoothPixmapTransform | QPainter::Antialiasing);
  painter.setTransform(screenFromImage());
  painter.drawImage(QRectF(-0.5, -0.5, camera_.width, camera_.height), image_);
  painter.resetTransform();
  const QColor colour = subject_.is_wrong ? colours::kRejected : colours::kLoop;
  const auto onScreen = [&](const auto& pixel) {
    return pixel ? std::optional(screenFromImage().map(pointOf(*pixel))) : std::nullopt;
  };
  drawRingAndCross(painter, onScreen(subject_.predicted), onScreen(subject_.mark), colour);
  const QRect strip(0, height() - fontMetrics().height() - 2, width(), fontMetrics().height() + 2);
  const QString state = !image_.isNull() || loader_.isBusy() ? (subject_.is_wrong ? ", mismarked"
                                                                : subject_.mark   ? ", marked"
                                                                                  : "")
                                                             : ", unreadable";
  painter.fillRect(strip, faded(colours::kBackdrop, 210));
  painter.setPen(subject_.mark ? colour : colours::kLabel);
  painter.drawText(strip, Qt::AlignCenter, fontMetrics().elidedText(caption_ + state, Qt::ElideMiddle, width()));
}

void MarkLoupe::wheelEvent(QWheelEvent* event) {
  constexpr double kClosest = 16;
  const QPointF under = screenFromImage().inverted().map(event->position());
  scale_ = std::min(scale() * std::pow(1.4, event->angleDelta().y() / 120.0), kClosest);
  centre_ += under - screenFromImage().inverted().map(event->position());
  update();
}

void MarkLoupe::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void MarkLoupe::mouseMoveEvent(QMouseEvent* event) {
  centre_ -= (event->position() - std::exchange(pointer_, event->position())) / scale();
  update();
}

void MarkLoupe::mouseReleaseEvent(QMouseEvent* event) {
  if (file_.empty() || (event->position() - pressed_at_).manhattanLength() > 3) return;
  const QPointF at = screenFromImage().inverted().map(event->position());
  if (event->button() == Qt::RightButton && subject_.mark) marked(subject_.frame, std::nullopt);
  if (event->button() == Qt::LeftButton && camera_.contains({at.x(), at.y()}))
    marked(subject_.frame, Vector2d(at.x(), at.y()));
}

}  // namespace triptych::ui
