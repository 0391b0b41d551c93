#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <map>

#include "ui/document/document.h"

namespace triptych::ui {

/// The settings for the next run, checked as they are typed.
class SettingsPanel : public QWidget {
  Q_OBJECT

 public:
  explicit SettingsPanel(const Document& document, QWidget* parent = nullptr);

  /// The open project with these settings. Throws an `InputError` that names the field.
  [[nodiscard]] app::Project project() const;
  [[nodiscard]] bool isValid() const { return fault_->text().isEmpty(); }

 signals:
  void edited();

 private:
  QLineEdit* addField(const QString& label, const std::string& option, const QString& placeholder);
  QComboBox* addChoice(const QString& label, const QStringList& values);
  void addBrowser(QLineEdit* field, const std::function<QString()>& choose);
  void showProject();
  void check();

  const Document& document_;
  QFormLayout* form_;
  std::map<std::string, std::string> labels_;  ///< By option.
  std::map<app::Aid, QCheckBox*> aids_;
  QLineEdit* denied_;
  QLineEdit* terrain_;
  QComboBox* datum_;
  QComboBox* unit_;
  QLineEdit* terrain_crs_;
  QCheckBox* mosaic_;
  QLineEdit* gsd_;
  QLineEdit* crs_;
  QLineEdit* folder_;
  QLabel* fault_;
};

}  // namespace triptych::ui
