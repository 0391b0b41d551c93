#pragma once

#include <QScrollArea>

#include "ui/document/document.h"
#include "ui/panels/setting_fields.h"

class QCheckBox;
class QFormLayout;
class QLabel;

namespace triptych::ui {

/// The settings for the next run. Each is checked as it is typed, and a fault is shown under its field.
class SettingsPanel : public QScrollArea {
 public:
  explicit SettingsPanel(Document& document, QWidget* parent = nullptr);

  /// The error of the first field whose text is invalid, or empty.
  [[nodiscard]] QString typingFault() const;
  /// The error shown under a field.
  [[nodiscard]] QString faultAt(const QString& option) const;
  void focusOn(const QString& option);

 private:
  struct Row {
    const app::SettingRow* setting = nullptr;
    QWidget* editor = nullptr;
    QLabel* fault = nullptr;
    QString typing_fault;
    QString taken;  ///< The project's value when the editor was last synchronised with it.
  };

  void addHeading(const QString& title);
  void addSwitches();
  void addFlag(const app::SettingRow& setting);
  void addRow(const app::SettingRow& setting);
  void take(Row& row, const QString& text, bool is_typing);
  [[nodiscard]] app::Aids availableAids() const;
  void showProject();
  void showFaults();

  Document& document_;
  QFormLayout* form_;
  std::map<app::Aid, QCheckBox*> aids_;
  std::vector<std::pair<QCheckBox*, bool app::Settings::*>> flags_;
  std::map<QString, QLabel*> headings_;
  std::map<QString, Row> rows_;  ///< By option.
  const Row* typing_in_ = nullptr;
};

}  // namespace triptych::ui
