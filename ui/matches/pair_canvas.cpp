#include "ui/matches/pair_canvas.h"

#include <QPainter>

#include "ui/style/style.h"

namespace triptych::ui {

PairCanvas::PairCanvas(QWidget* parent) : QWidget(parent) {
  setMinimumSize(200, 110);
  setAccessibleName("Frames and their matches");
}

void PairCanvas::setPicture(PairPicture picture) {
  picture_ = std::move(picture);
  update();
}

QRectF PairCanvas::placeOf(std::size_t index) const {
  constexpr double kGap = 3;
  const double share = width() / static_cast<double>(picture_.frames.size());
  const QRectF room = QRectF(share * static_cast<double>(index), 0, share, height() - fontMetrics().height() - kGap)
                          .adjusted(kGap, kGap, -kGap, -kGap);
  QRectF place({}, picture_.frames[index].full_size.scaled(room.size(), Qt::KeepAspectRatio));
  place.moveCenter(room.center());
  return place;
}

void PairCanvas::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.setPen(colours::kLabel);
  if (picture_.frames.empty()) painter.drawText(rect(), Qt::AlignCenter, "No frames");
  for (std::size_t i = 0; i < picture_.frames.size(); ++i) {
    const FramePicture& frame = picture_.frames[i];
    const QRectF place = placeOf(i);
    if (frame.image.isNull()) {
      painter.drawText(place, Qt::AlignCenter | Qt::TextWordWrap, "The image cannot be read.");
    } else {
      painter.drawImage(place, frame.image.scaled((place.size() * devicePixelRatioF()).toSize(), Qt::IgnoreAspectRatio,
                                                  Qt::SmoothTransformation));
    }
    painter.drawText(QRectF(place.left(), place.bottom() + 2, place.width(), fontMetrics().height()), Qt::AlignCenter,
                     fontMetrics().elidedText(frame.caption, Qt::ElideMiddle, static_cast<int>(place.width())));
  }
  if (picture_.frames.size() == 2) paintMatches(painter);
}

void PairCanvas::paintMatches(QPainter& painter) const {
  constexpr int kMostLines = 24;
  const auto pointOf = [&](std::size_t index, const mosaic::ImageSpot& spot) {
    const QRectF place = placeOf(index);
    return place.topLeft() +
           QPointF(spot.x + 0.5, spot.y + 0.5) * place.width() / picture_.frames[index].full_size.width();
  };
  const int stride = mosaic::countInliers(picture_.matches) / kMostLines + 1;
  int inliers = 0;
  for (const mosaic::Match& match : picture_.matches) {
    const QLineF link(pointOf(0, match.first), pointOf(1, match.second));
    if (match.is_inlier == 0) {
      painter.setPen(QPen(colours::kUnmatched, 1));
      for (const QPointF& end : {link.p1(), link.p2()}) {
        for (const QPointF& arm : {QPointF(2, 2), QPointF(2, -2)}) painter.drawLine(end - arm, end + arm);
      }
      continue;
    }
    painter.setPen(QPen(colours::kCursor, 2, Qt::SolidLine, Qt::RoundCap));
    painter.drawPoints(QPolygonF({link.p1(), link.p2()}));
    painter.setPen(QPen(faded(colours::kCorrected, 170), 1));
    if (inliers++ % stride == 0) painter.drawLine(link);
  }
}

}  // namespace triptych::ui
