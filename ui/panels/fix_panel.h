#pragma once

#include <QWidget>

#include "ui/document/selection.h"

class QLabel;
class QTreeWidget;

namespace triptych::ui {

class ResidualView;

/// Shows the terrain or basemap fix nearest to the cursor: its outcome, each of its gates, and its residuals.
class FixPanel : public QWidget {
 public:
  FixPanel(const Document& document, Selection& selection, QWidget* parent = nullptr);

 private:
  void showFix();
  void step(int by);

  const Document& document_;
  Selection& selection_;
  const nav::UpdateRecord* shown_ = nullptr;
  QLabel* outcome_;
  QTreeWidget* gates_;
  ResidualView* residuals_;
};

}  // namespace triptych::ui
