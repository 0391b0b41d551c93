#include "ui/matches/frame_canvas.h"

#include <QMouseEvent>

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr std::size_t kSampleLinks = 10;

/// Calls `visit(keypoint, is_inlier)` for each end of a match that lies in a frame.
template <typename Visit>
void forEachKeypoint(const MatchPicture& picture, int frame, const Visit& visit) {
  for (const mosaic::MatchedPair& pair : picture.pairs) {
    if (pair.first != frame && pair.second != frame) continue;
    for (const mosaic::Match& match : pair.matches)
      visit(pair.first == frame ? match.first : match.second, match.is_inlier != 0);
  }
}

}  // namespace

FrameCanvas::FrameCanvas(QWidget* parent) : QWidget(parent) {
  setMinimumSize(200, 100);
  setMouseTracking(true);
  setFocusPolicy(Qt::ClickFocus);
  setAccessibleName("Frames and their matches");
}

void FrameCanvas::setPicture(MatchPicture picture) {
  const bool is_same = std::ranges::equal(picture.frames, picture_.frames, [](const auto& a, const auto& b) {
    return a.number == b.number && a.image.size() == b.image.size();
  });
  picture_ = std::move(picture);
  if (!is_same) {
    layout_.reset();
    marks_.clear();
    pressed_frame_.reset();
  }
  update();
}

void FrameCanvas::setTool(Tool tool) {
  tool_ = tool;
  marks_.clear();
  setCursor(tool == Tool::kLook ? Qt::ArrowCursor : Qt::CrossCursor);
  update();
}

void FrameCanvas::setShown(bool outliers, bool epipolar_lines) {
  shows_outliers_ = outliers;
  shows_epipolar_lines_ = epipolar_lines;
  update();
}

void FrameCanvas::setHighlight(mosaic::MarkedPoint point) {
  highlight_ = std::move(point);
  update();
}

void FrameCanvas::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setPen(colours::kLabel);
  if (picture_.frames.empty())
    painter.drawText(rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
  for (std::size_t i = 0; i < picture_.frames.size(); ++i) {
    paintImage(painter, i);
    painter.save();
    painter.setClipRect(layout_.cellOf(i).toRect());
    painter.setRenderHint(QPainter::Antialiasing);
    paintEpipolarLines(painter, i);
    paintKeypoints(painter, i);
    painter.restore();
  }
  painter.setRenderHint(QPainter::Antialiasing);
  for (std::size_t i = 1; i < picture_.frames.size() && tool_ == Tool::kLook && !shows_epipolar_lines_; ++i)
    paintLinks(painter, i);
}

void FrameCanvas::paintImage(QPainter& painter, std::size_t frame) const {
  const FramePicture& picture = picture_.frames[frame];
  const QRectF cell = layout_.cellOf(frame);
  const QRectF whole(-0.5, -0.5, picture.camera.width, picture.camera.height);
  const QRectF shown = layout_.screenFromImage(frame).mapRect(whole);
  QString caption = picture_.is_shared ? picture.name : QString("%1: %2").arg(picture.number).arg(picture.name);
  if (layout_.quarterTurns(frame) != 0) caption += QString(", turned %1°").arg(90 * layout_.quarterTurns(frame));
  painter.setPen(colours::kLabel);
  painter.drawText(QRectF(cell.left(), (shown & cell).bottom() + 1, cell.width(), fontMetrics().height()),
                   Qt::AlignCenter, fontMetrics().elidedText(caption, Qt::ElideMiddle, static_cast<int>(cell.width())));
  if (picture.image.isNull())
    return painter.drawText(cell, Qt::AlignCenter | Qt::TextWordWrap, "The image cannot be read.");
  painter.save();
  painter.setClipRect(cell.toRect());
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.setTransform(layout_.screenFromImage(frame));
  const bool is_near = std::max(shown.width(), shown.height()) * devicePixelRatioF() > 1.2 * picture.small.width();
  painter.drawImage(whole, is_near ? picture.image : picture.small);
  painter.restore();
}

void FrameCanvas::paintKeypoints(QPainter& painter, std::size_t frame) const {
  const int number = picture_.frames[frame].number;
  const QTransform transform = layout_.screenFromImage(frame);
  const double size = layout_.zoom() > 2 ? 4 : 2;
  const auto box = [&](const QPointF& at) { return QRectF(at - QPointF(4, 4), QSizeF(8, 8)); };
  forEachKeypoint(picture_, number, [&](const mosaic::Keypoint& keypoint, bool is_inlier) {
    const QPointF at = transform.map(QPointF(keypoint.x, keypoint.y));
    if (mosaic::addedIndexOf(keypoint)) {
      painter.setPen(QPen(is_inlier ? colours::kLoop : colours::kRejected, 1.5));
      painter.drawRect(box(at));
    } else if (is_inlier) {
      painter.fillRect(QRectF(at - QPointF(size, size) / 2, QSizeF(size, size)), colours::kCursor);
    } else if (shows_outliers_) {
      painter.setPen(QPen(colours::kRejected, 1));
      drawCross(painter, at, size);
    }
  });
  painter.setPen(QPen(colours::kLabel, 2));
  if (marks_.contains(number)) painter.drawRect(box(layout_.toScreen(frame, marks_.at(number))));
  if (highlight_.contains(number) && !picture_.is_shared)
    painter.drawEllipse(layout_.toScreen(frame, highlight_.at(number)), 7, 7);
}

void FrameCanvas::paintEpipolarLines(QPainter& painter, std::size_t frame) const {
  const auto draw = [&](std::size_t from, const Vector2d& pixel, const QPen& pen) {
    QPolygonF curve;
    for (const Vector2d& point : epipolarCurve(picture_.frames[from], pixel, picture_.frames[frame]))
      curve << layout_.toScreen(frame, point);
    painter.setPen(pen);
    drawLine(painter, curve);
  };
  const nav::Camera& camera = picture_.frames[frame].camera;
  painter.save();
  painter.setClipRect(layout_.screenFromImage(frame).mapRect(QRect(0, 0, camera.width, camera.height)),
                      Qt::IntersectClip);
  for (std::size_t other = 0; other < picture_.frames.size(); ++other) {
    if (other == frame) continue;
    if (const auto marked = marks_.find(picture_.frames[other].number); marked != marks_.end()) {
      draw(other, marked->second, QPen(colours::kLabel, 1));
    } else if (layout_.frameAt(pointer_) == other && marks_.empty()) {
      draw(other, layout_.toPixel(other, pointer_), QPen(colours::kLabel, 1));
    }
    if (!shows_epipolar_lines_ || other != (frame == 0 ? 1U : 0U)) continue;
    const auto links = picture_.links(other, frame);
    for (std::size_t i = 0; i < links.size(); i += links.size() / kSampleLinks + 1) {
      draw(other, links[i].first, QPen(colours::kCorrected, 1));
      painter.drawEllipse(layout_.toScreen(frame, links[i].second), 4, 4);
    }
  }
  painter.restore();
}

void FrameCanvas::paintLinks(QPainter& painter, std::size_t frame) const {
  std::vector<QLineF> lines;
  const QTransform left = layout_.screenFromImage(frame - 1);
  const QTransform right = layout_.screenFromImage(frame);
  for (const auto& [from, to] : picture_.links(frame - 1, frame)) {
    const QLineF line(left.map(QPointF(from.x(), from.y())), right.map(QPointF(to.x(), to.y())));
    if (layout_.cellOf(frame - 1).contains(line.p1()) && layout_.cellOf(frame).contains(line.p2()))
      lines.push_back(line);
  }
  painter.setPen(QPen(faded(colours::kCorrected, 170), 1));
  for (std::size_t i = 0; i < lines.size(); i += lines.size() / kSampleLinks + 1) painter.drawLine(lines[i]);
}

void FrameCanvas::resizeEvent(QResizeEvent* /*event*/) {
  layout_.setRoom(QRectF(rect()).adjusted(0, 0, 0, -fontMetrics().height()));
}

void FrameCanvas::wheelEvent(QWheelEvent* event) {
  if (const auto frame = layout_.frameAt(event->position()))
    layout_.zoomBy(std::pow(1.4, event->angleDelta().y() / 120.0), *frame, event->position());
  update();
}

void FrameCanvas::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) return commitMarks();
  if (event->key() == Qt::Key_Escape) return setTool(tool_);
  QWidget::keyPressEvent(event);
}

void FrameCanvas::leaveEvent(QEvent* /*event*/) {
  pointer_ = {-1, -1};
  update();
}

void FrameCanvas::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
  pressed_frame_ = layout_.frameAt(pointer_);
}

void FrameCanvas::mouseMoveEvent(QMouseEvent* event) {
  const QPointF step = event->position() - std::exchange(pointer_, event->position());
  if (event->buttons() != Qt::NoButton && pressed_frame_) layout_.pan(*pressed_frame_, step);
  update();
}

void FrameCanvas::mouseReleaseEvent(QMouseEvent* event) {
  const auto frame = std::exchange(pressed_frame_, std::nullopt);
  if (!frame || event->button() != Qt::LeftButton || (event->position() - pressed_at_).manhattanLength() > 3) return;
  if (tool_ == Tool::kAdd) mark(*frame, layout_.toPixel(*frame, event->position()));
  if (tool_ == Tool::kDelete) deleteNearest(*frame, event->position());
}

void FrameCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
  if (tool_ != Tool::kLook) return mousePressEvent(event);
  layout_.reset();
  update();
}

void FrameCanvas::mark(std::size_t frame, const Vector2d& pixel) {
  if (picture_.frames[frame].camera.contains(pixel)) marks_[picture_.frames[frame].number] = pixel;
  if (marks_.size() == picture_.frames.size()) commitMarks();
  update();
}

void FrameCanvas::commitMarks() {
  if (marks_.size() >= 2) pointAdded(std::exchange(marks_, {}));
}

void FrameCanvas::deleteNearest(std::size_t frame, const QPointF& screen) {
  double least = 8;  // px
  std::optional<mosaic::Keypoint> nearest;
  forEachKeypoint(picture_, picture_.frames[frame].number, [&](const mosaic::Keypoint& keypoint, bool is_inlier) {
    const double distance = QLineF(layout_.toScreen(frame, keypoint.pixel()), screen).length();
    if ((!is_inlier && !mosaic::addedIndexOf(keypoint)) || distance >= least) return;
    least = distance;
    nearest = keypoint;
  });
  if (nearest) keypointDeleted(picture_.frames[frame].number, *nearest);
}

}  // namespace triptych::ui
