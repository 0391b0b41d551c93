#pragma once

#include <QWidget>

#include "ui/document/document.h"
#include "ui/document/selection.h"

class QLabel;
class QTreeWidget;

namespace triptych::ui {

/// The ground points: how often each is marked, whether it is a check point, and its error in the last run.
class ControlPanel : public QWidget {
 public:
  ControlPanel(Document& document, Selection& selection, QWidget* parent = nullptr);

 private:
  void listPoints();
  [[nodiscard]] QString summary() const;

  Document& document_;
  Selection& selection_;
  QTreeWidget* table_;
  QLabel* summary_;
};

}  // namespace triptych::ui
