#pragma once

#include <QFrame>

class QLabel;
class QProgressBar;
class QPushButton;

namespace triptych::ui {

class Worker;

/// A strip with a message and one button.
class Banner : public QFrame {
  Q_OBJECT

 public:
  enum class Mood { kCalm, kAlarm };

  explicit Banner(QWidget* parent = nullptr);
  /// Empty while it is hidden.
  [[nodiscard]] QString message() const;
  /// With no `act`, the button dismisses it.
  void post(const QString& message, Mood mood, const QString& button = "Dismiss", std::function<void()> act = {});
  /// Makes the banner show a worker's progress with a button to cancel it, and then any failure. It also asks before
  /// files in the way are replaced.
  void follow(Worker& worker);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QLabel* label_;
  QProgressBar* bar_;
  QPushButton* button_;
  Mood mood_ = Mood::kCalm;
  std::function<void()> act_;
};

}  // namespace triptych::ui
