#pragma once

#include <QImage>
#include <QWidget>

#include "mosaic/matching/pair_matching.h"

namespace triptych::ui {

struct FramePicture {
  QImage image;  ///< Perhaps reduced; null if it cannot be read.
  QSizeF full_size;
  QString caption;
};

/// One frame or two, and the matches from the first to the second.
struct PairPicture {
  std::vector<FramePicture> frames;
  mosaic::Matches matches;
};

/// Draws frames side by side: inliers as dots, some joined by lines, and outliers as crosses.
class PairCanvas : public QWidget {
 public:
  explicit PairCanvas(QWidget* parent = nullptr);

  [[nodiscard]] const PairPicture& picture() const { return picture_; }
  void setPicture(PairPicture picture);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  [[nodiscard]] QRectF placeOf(std::size_t index) const;
  void paintMatches(QPainter& painter) const;

  PairPicture picture_;
};

}  // namespace triptych::ui
