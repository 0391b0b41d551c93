#pragma once

#include <QWidget>

#include "app/import/tables/table_layout.h"

class QComboBox;
class QFormLayout;
class QLineEdit;
class QTableWidget;

namespace triptych::ui {

/// One table's first rows, with a choice of what each column is, and of its units, axes and clock.
class TablePage : public QWidget {
  Q_OBJECT

 public:
  explicit TablePage(app::TableKind kind, QWidget* parent = nullptr);

  /// Fills in the page with a guess at the file's layout.
  void setFile(const std::filesystem::path& file);
  /// Nothing if no file is chosen. Throws `InputError`.
  [[nodiscard]] std::optional<app::TableLayout> declared() const;

 signals:
  void changed();

 private:
  QLineEdit* addLine(QFormLayout& form, const QString& label, const QString& placeholder);
  void showRows(const app::TableLayout& guess);

  app::TableKind kind_;
  QLineEdit* file_;
  QTableWidget* rows_;
  std::vector<std::pair<std::string, QComboBox*>> roles_;  ///< By column.
  std::map<std::string, QComboBox*> choices_;
  std::map<QString, QLineEdit*> lines_;
};

}  // namespace triptych::ui
