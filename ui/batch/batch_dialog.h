#pragma once

#include <QDialog>

#include "app/batch/batch.h"
#include "ui/document/worker.h"

class QCheckBox;
class QFormLayout;
class QLineEdit;
class QPushButton;
class QSpinBox;

namespace triptych::ui {

class FactsText;

/// Runs a list of flights as `triptych batch` does, while the window stays free for other work.
class BatchDialog : public QDialog {
 public:
  explicit BatchDialog(QWidget* parent);

  [[nodiscard]] bool isBusy() const { return worker_.isBusy(); }

 private:
  QLineEdit* addPath(const QString& label, const QString& hint, const std::function<QString()>& browse);
  void enable();
  void run();
  void showOutcomes(const std::vector<app::JobOutcome>& jobs);

  QFormLayout* form_;
  QLineEdit* list_;
  QLineEdit* folder_;
  QSpinBox* parts_;
  QCheckBox* slurm_;
  FactsText* outcomes_;
  QPushButton* run_;
  QPushButton* index_;
  Worker worker_;
};

}  // namespace triptych::ui
