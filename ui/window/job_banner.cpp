#include "ui/window/job_banner.h"

#include <QHBoxLayout>

namespace triptych::ui {

constexpr int kBarSteps = 1000;
constexpr const char* kCalm = "#dcefe9";
constexpr const char* kAlarm = "#fde3d6";

JobBanner::JobBanner(Worker& worker, QWidget* parent)
    : QFrame(parent), worker_(worker), label_(new QLabel), bar_(new QProgressBar), button_(new QPushButton) {
  label_->setTextFormat(Qt::PlainText);
  label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  label_->setWordWrap(true);
  bar_->setRange(0, kBarSteps);
  auto* layout = new QHBoxLayout(this);
  layout->addWidget(label_, 1);
  layout->addWidget(bar_, 2);
  layout->addWidget(button_);
  hide();

  connect(button_, &QPushButton::clicked, this, [this] { worker_.isBusy() ? worker_.cancel() : hide(); });
  connect(&worker, &Worker::busyChanged, this, [this] {
    bar_->reset();
    worker_.isBusy() ? showMessage("Reading the flight", kCalm) : hide();
  });
  connect(&worker, &Worker::progressed, this, [this](const QString& stage, double fraction) {
    label_->setText(stage);
    bar_->setValue(static_cast<int>(fraction * kBarSteps));
  });
  connect(&worker, &Worker::failed, this, &JobBanner::showFault);
  connect(&worker, &Worker::cancelled, this,
          [this] { showMessage("Cancelled. Earlier results are unchanged.", kCalm); });
}

void JobBanner::showFault(const QString& message) {
  showMessage(message, kAlarm);
}

void JobBanner::showMessage(const QString& message, const char* background) {
  setStyleSheet(QString("triptych--ui--JobBanner { background: %1 }").arg(background));
  label_->setText(message);
  bar_->setVisible(worker_.isBusy());
  button_->setText(worker_.isBusy() ? "Cancel" : "Dismiss");
  show();
}

}  // namespace triptych::ui
