#pragma once

#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// The frames in a row. Click one to go to it, and its box to switch it off or on; scroll to see others.
class Filmstrip : public QWidget {
 public:
  Filmstrip(Document& document, Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] QRect cellOf(int frame) const;
  [[nodiscard]] QRect switchOf(int frame) const;
  [[nodiscard]] QSize sizeHint() const override { return {400, 76}; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  using Thumbnails = std::map<int, QImage>;

  [[nodiscard]] int cellWidth() const { return (height() - 4) * 4 / 3 + 4; }
  [[nodiscard]] int cellsInView() const { return std::max(width() / cellWidth(), 1); }
  [[nodiscard]] int frameCount() const;
  void scrollTo(int first);
  void followCursor();
  void paintCell(QPainter& painter, int frame) const;

  Document& document_;
  Selection& selection_;
  int first_ = 0;
  Thumbnails thumbnails_;
  LatestTask<Thumbnails> loader_;
};

}  // namespace triptych::ui
