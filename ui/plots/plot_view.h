#pragma once

#include <QComboBox>
#include <array>

#include "ui/document/document.h"

class QCPAxisRect;
class QCPGraph;
class QCPItemStraightLine;
class QCustomPlot;

namespace triptych::ui {

/// Three axes of one quantity against time: the estimate's three sigma, and its error where there is truth.
/// Click or drag to move the cursor; scroll to zoom.
class PlotView : public QWidget {
 public:
  explicit PlotView(Document& document, QWidget* parent = nullptr);

 private:
  struct Panel {
    QCPAxisRect* area;
    QCPGraph* upper;
    QCPGraph* lower;
    QCPGraph* error;
    QCPItemStraightLine* cursor;
  };

  Panel makePanel(int column);
  void showQuantity();
  void showCursor();
  void moveCursorTo(const QMouseEvent* event);

  Document& document_;
  QComboBox* quantities_;
  QCustomPlot* plot_;
  std::array<Panel, 3> panels_{};
};

}  // namespace triptych::ui
