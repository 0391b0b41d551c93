#pragma once

#include <QWidget>

#include "ui/document/selection.h"

class QComboBox;
class QLabel;
class QTableView;

namespace triptych::ui {

/// Every update, with its switch, and why it was rejected if it was. The row follows the cursor, and the cursor a
/// chosen row.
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
  bool is_following_ = false;  ///< Keeps the two from chasing each other.
};

}  // namespace triptych::ui
