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

  /// Why a field's text could not be taken into the project, or empty.
  [[nodiscard]] QString typingFault() const;
  /// All that is shown under a field.
  [[nodiscard]] QString faultAt(const QString& option) const;
  void focusOn(const QString& option);

 private:
  struct Row {
    const app::SettingRow* setting = nullptr;
    QWidget* editor = nullptr;
    QLabel* fault = nullptr;
    QString typing_fault;
    QString taken;  ///< What the project held when the editor last agreed with it.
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
