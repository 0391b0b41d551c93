#pragma once

#include <QDialog>

#include "app/export/export.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;

namespace triptych::ui {

class Session;

/// Asks what to export and where, validates the request as it is typed, and passes it to the session. It deletes itself
/// on closing.
class ExportDialog : public QDialog {
 public:
  /// `map_region` is two opposite corners of what the map shows.
  ExportDialog(Session& session, const std::vector<nav::Geodetic>& map_region, QWidget* parent);

  void chooseChip(const QString& mark);

 private:
  QLineEdit* addField(const QString& label, const char* option, const QString& placeholder);
  /// Those that show for one format alone.
  void addOwnRows();
  void addRegionChoice(const std::vector<nav::Geodetic>& map_region);
  [[nodiscard]] const app::ExportFormat& format() const;
  /// Throws `InputError`.
  [[nodiscard]] app::ExportRequest request() const;
  [[nodiscard]] bool isForEach() const;
  void showFormat();
  void browse();
  void check();

  Session& session_;
  QFormLayout* form_;
  QComboBox* formats_;
  QComboBox* regions_;
  QComboBox* track_;
  QComboBox* kind_;
  QComboBox* mark_ = nullptr;
  QComboBox* compression_ = nullptr;
  QLineEdit* span_ = nullptr;
  QLineEdit* heights_ = nullptr;
  QCheckBox* for_each_;
  QLineEdit* file_ = nullptr;
  QLineEdit* region_ = nullptr;
  QLineEdit* gsd_ = nullptr;
  QLineEdit* crs_ = nullptr;
  QLabel* note_;
  QPushButton* button_ = nullptr;
  std::filesystem::path suggested_;
};

}  // namespace triptych::ui
