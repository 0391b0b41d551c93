#pragma once

#include <QWidget>

#include "ui/document/selection.h"

class QComboBox;

namespace triptych::ui {

class PlotGrid;

/// A choice of the flight's plots. Click or drag to move the time cursor.
class PlotView : public QWidget {
 public:
  PlotView(const Document& document, Selection& selection, QWidget* parent = nullptr);

 private:
  void showChoice();

  const Document& document_;
  const Selection& selection_;
  QComboBox* quantities_;
  QComboBox* modes_;
  PlotGrid* grid_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
