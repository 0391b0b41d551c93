#pragma once

#include <QTableView>

#include "ui/document/document.h"

namespace triptych::ui {

/// Every update, with why it was rejected if it was. The row follows the cursor, and the cursor a chosen row.
class UpdatesTable : public QTableView {
 public:
  explicit UpdatesTable(Document& document, QWidget* parent = nullptr);

 private:
  void followCursor();

  Document& document_;
  bool is_following_ = false;  ///< Keeps the two from chasing each other.
};

}  // namespace triptych::ui
