#pragma once

#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// Frame against frame, with a mark for each pair that matched. Neighbours lie on the diagonal, and loops away from it.
/// Click a mark to see its pair.
class MatchMatrix : public QWidget {
  Q_OBJECT

 public:
  MatchMatrix(const Document& document, Selection& selection, QWidget* parent = nullptr);
  [[nodiscard]] QPointF placeOf(int column, int row) const;

 signals:
  void pairChosen();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] int count() const;
  [[nodiscard]] QRectF square() const;
  [[nodiscard]] const app::PairResult* pairAt(const QPointF& screen) const;
  void paintAxes(QPainter& painter) const;
  void paintKey(QPainter& painter, int most_inliers) const;

  const Document& document_;
  Selection& selection_;
};

}  // namespace triptych::ui
