#pragma once

#include <QWidget>

#include "app/simulate/scenario.h"

class QComboBox;
class QLabel;
class QPlainTextEdit;

namespace triptych::ui {

/// An editor for a scenario's text, which is checked as it is typed and remembered when the application closes.
class ScenarioEditor : public QWidget {
  Q_OBJECT

 public:
  explicit ScenarioEditor(QWidget* parent = nullptr);

  [[nodiscard]] QString text() const;
  /// Nothing while the text has a fault.
  [[nodiscard]] const std::optional<app::Scenario>& scenario() const { return scenario_; }
  /// From a built-in name or a file. Undo brings the earlier text back.
  void load(const QString& name_or_file);

 signals:
  void changed();

 private:
  void check();
  void saveAs();
  void report(const QString& message, bool is_fault);

  QComboBox* choices_;
  QPlainTextEdit* editor_;
  QLabel* status_;
  std::optional<app::Scenario> scenario_;
};

}  // namespace triptych::ui
