#pragma once

#include <QWidget>

#include "ui/document/selection.h"

class QComboBox;
class QLabel;
class QTableView;

namespace triptych::ui {

/// Lists every update, with a checkbox and any reason for its rejection. The current row follows the time cursor, and
/// choosing a row moves the cursor.
class UpdatesTable : public QWidget {
 public:
  UpdatesTable(Document& document, Selection& selection, QWidget* parent = nullptr);

 private:
  class Model;

  void listUpdates();
  void followCursor();

  const Document& document_;
  Selection& selection_;
  QComboBox* filter_;
  QTableView* table_;
  QLabel* reason_;
  Model* model_;
  WhenShown follower_;
  bool is_following_ = false;  ///< Stops the row and the cursor from updating each other in a loop.
};

}  // namespace triptych::ui
