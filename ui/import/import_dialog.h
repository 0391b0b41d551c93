#pragma once

#include <QDialog>

#include "app/flight/description.h"
#include "ui/document/background.h"
#include "ui/import/table_page.h"

class QLabel;
class QPushButton;

namespace triptych::ui {

/// Defines a flight from loose tables, with a preview of what would be read. It writes a flight.yaml, and leaves the
/// tables where they are.
class ImportDialog : public QDialog {
  Q_OBJECT

 public:
  /// Each file goes to the page that it seems to be for.
  ImportDialog(const std::vector<std::filesystem::path>& files, QWidget* parent);
  void accept() override;

 signals:
  void imported(const QString& folder);

 private:
  struct Reading {
    std::vector<app::Fact> facts;
    QString notes;
    QString fault;
  };

  /// Throws `InputError`.
  [[nodiscard]] std::string flightYaml(const std::filesystem::path& folder) const;
  void preview();
  void showReading(const Reading& reading);

  std::vector<TablePage*> pages_;
  QLineEdit* camera_;
  QLineEdit* folder_;
  QLabel* facts_;
  QLabel* fault_;
  QPushButton* import_;
  LatestTask<Reading> reader_;
};

}  // namespace triptych::ui
