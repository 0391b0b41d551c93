#include "ui/matches/match_matrix.h"

#include <QMouseEvent>

#include "app/results/verdict.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr double kLeft = 44;
constexpr double kKeyWidth = 104;

/// From dim blue to near white, so that it reads by lightness alone.
QColor shadeOf(double share) {
  const auto mix = [share](double from, double to) {
    return static_cast<int>(std::lerp(from, to, std::clamp(share, 0.0, 1.0)));
  };
  return {mix(30, 225), mix(110, 243), mix(175, 255)};
}

}  // namespace

MatchMatrix::MatchMatrix(const Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection) {
  setMinimumSize(220, 120);
  setMouseTracking(true);
  setAccessibleName("Match matrix");
  connect(&selection, &Selection::frameChanged, this, qOverload<>(&QWidget::update));
}

int MatchMatrix::count() const {
  return std::max(static_cast<int>(document_.flight().solution().frames.size()), 1);
}

QRectF MatchMatrix::square() const {
  const double side = std::max(std::min(width() - kLeft - kKeyWidth, height() - 16.0 - fontMetrics().height()), 20.0);
  return {kLeft + (width() - kLeft - kKeyWidth - side) / 2, 10, side, side};
}

QPointF MatchMatrix::placeOf(int column, int row) const {
  return square().topLeft() + QPointF(column + 0.5, row + 0.5) * square().width() / count();
}

void MatchMatrix::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setPen(colours::kLabel);
  const app::Solution& solution = document_.flight().solution();
  if (solution.pairs.empty()) return painter.drawText(rect(), Qt::AlignCenter, "No frames have been matched.");
  paintAxes(painter);
  const int most =
      std::max(std::ranges::max(solution.pairs, {}, &app::PairResult::inliers).inliers, 2 * mosaic::kFewestInliers);
  const double side = std::max(square().width() / count(), 2.0);
  for (const app::PairResult& pair : solution.pairs) {
    if (pair.inliers == 0) continue;
    const QColor shade =
        shadeOf(std::log(1.0 * pair.inliers / mosaic::kFewestInliers) / std::log(1.0 * most / mosaic::kFewestInliers));
    for (const QPointF& at : {placeOf(pair.first, pair.second), placeOf(pair.second, pair.first)})
      painter.fillRect(QRectF(at - QPointF(side, side) / 2, QSizeF(side, side)), shade);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colours::kLoop, 1.2));
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind == nav::Aid::kLoop && update.accepted && update.frames.size() == 3)
      painter.drawEllipse(placeOf(update.frames[2], update.frames[0]), side / 2 + 3, side / 2 + 3);
  }
  const QPointF cursor = placeOf(selection_.frameNumber(), selection_.frameNumber());
  painter.setPen(faded(colours::kCursor, 150));
  painter.drawLine(QLineF(cursor.x(), square().top(), cursor.x(), square().bottom()));
  painter.drawLine(QLineF(square().left(), cursor.y(), square().right(), cursor.y()));
  paintKey(painter, most);
}

void MatchMatrix::paintAxes(QPainter& painter) const {
  const QRectF box = square();
  const int step = static_cast<int>(app::roundStep(std::max(90 * count() / box.width(), 1.0)));
  for (int frame = 0; frame < count(); frame += step) {
    const QPointF at = placeOf(frame, frame);
    painter.drawText(QRectF(at.x() - 30, box.bottom() + 2, 60, 20), Qt::AlignHCenter, QString::number(frame));
    painter.drawText(QRectF(box.left() - kLeft, at.y() - 10, kLeft - 4, 20), Qt::AlignRight | Qt::AlignVCenter,
                     QString::number(frame));
  }
  painter.fillRect(box, colours::kBackdrop.darker(150));
}

void MatchMatrix::paintKey(QPainter& painter, int most_inliers) const {
  const double line = fontMetrics().height() + 2;
  QPointF at = square().topRight() + QPointF(10, 0);
  const auto entry = [&](const QString& text, double indent) {
    painter.setPen(colours::kLabel);
    painter.drawText(QRectF(at + QPointF(indent, 0), QSizeF(kKeyWidth, line)), Qt::AlignVCenter, text);
    at.ry() += line;
  };
  entry("Inliers", 0);
  for (const double share : {1.0, 0.0}) {
    painter.fillRect(QRectF(at + QPointF(0, line / 2 - 5), QSizeF(10, 10)), shadeOf(share));
    entry(QString::number(share > 0 ? most_inliers : mosaic::kFewestInliers), 16);
  }
  painter.setPen(QPen(colours::kLoop, 1.2));
  painter.drawEllipse(at + QPointF(5, line / 2), 4.5, 4.5);
  entry("loop", 16);
  at.setY(square().bottom() - line);
  entry("by frame", 0);
}

const app::PairResult* MatchMatrix::pairAt(const QPointF& screen) const {
  double least = std::max(square().width() / count(), 7.0);
  const app::PairResult* nearest = nullptr;
  for (const app::PairResult& pair : document_.flight().solution().pairs) {
    const double distance = std::min(QLineF(placeOf(pair.first, pair.second), screen).length(),
                                     QLineF(placeOf(pair.second, pair.first), screen).length());
    if (pair.inliers == 0 || distance >= least) continue;
    least = distance;
    nearest = &pair;
  }
  return nearest;
}

void MatchMatrix::mousePressEvent(QMouseEvent* event) {
  const app::PairResult* pair = pairAt(event->position());
  if (pair == nullptr) return;
  selection_.setFrame(std::max(pair->first, pair->second), std::min(pair->first, pair->second));
  pairChosen();
}

void MatchMatrix::mouseMoveEvent(QMouseEvent* event) {
  const app::PairResult* pair = pairAt(event->position());
  setToolTip(pair == nullptr
                 ? ""
                 : QString("Frames %1 and %2: %3 inliers").arg(pair->first).arg(pair->second).arg(pair->inliers));
}

}  // namespace triptych::ui
