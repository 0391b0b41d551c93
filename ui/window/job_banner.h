#pragma once

#include <QFrame>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>

#include "ui/document/worker.h"

namespace triptych::ui {

/// A strip that shows a job's progress with a button to cancel it, and afterwards why it failed, if it did.
class JobBanner : public QFrame {
  Q_OBJECT

 public:
  explicit JobBanner(Worker& worker, QWidget* parent = nullptr);

  [[nodiscard]] QString message() const { return label_->text(); }
  void showFault(const QString& message);

 private:
  void showMessage(const QString& message, const char* background);

  Worker& worker_;
  QLabel* label_;
  QProgressBar* bar_;
  QPushButton* button_;
};

}  // namespace triptych::ui
