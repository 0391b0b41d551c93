#include "ui/window/banner.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMessageBox>
#include <QPainter>
#include <QProgressBar>
#include <QPushButton>

#include "ui/document/worker.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {

Banner::Banner(QWidget* parent)
    : QFrame(parent), label_(makeLabel()), bar_(new QProgressBar), button_(new QPushButton) {
  label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(8, 4, 6, 4);
  layout->addWidget(label_, 1);
  layout->addWidget(bar_, 1);
  layout->addWidget(button_);
  hide();
  connect(button_, &QPushButton::clicked, this, [this] { act_ ? std::function(act_)() : hide(); });
}

QString Banner::message() const {
  return isHidden() ? "" : label_->text();
}

void Banner::post(const QString& message, Mood mood, const QString& button, std::function<void()> act) {
  mood_ = mood;
  act_ = std::move(act);
  label_->setText(withLabels(message));
  button_->setText(button);
  bar_->hide();
  show();
  update();
}

void Banner::follow(Worker& worker) {
  connect(&worker, &Worker::busyChanged, this, &QWidget::hide);
  connect(&worker, &Worker::progressed, this, [this, &worker](const QString& stage, double fraction) {
    if (isHidden() || bar_->isHidden()) {
      post(stage, Mood::kCalm, "Cancel", [&worker] { worker.cancel(); });
      bar_->show();
    }
    label_->setText(stage);
    bar_->setValue(static_cast<int>(100 * fraction));
  });
  connect(&worker, &Worker::failed, this, [this](const QString& message) { post(message, Mood::kAlarm); });
  connect(&worker, &Worker::blocked, this, [this](const QString& why, const std::function<void()>& overwrite) {
    auto* box = new QMessageBox(QMessageBox::Warning, "Triptych", "Replace these files? They would be lost.\n\n" + why,
                                QMessageBox::Cancel, window());
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setDefaultButton(QMessageBox::Cancel);
    QPushButton* replace = box->addButton("Replace", QMessageBox::DestructiveRole);
    replace->setObjectName(replace->text());
    connect(replace, &QPushButton::clicked, this, overwrite);
    box->open();
  });
  connect(&worker, &Worker::cancelled, this,
          [this] { post("Cancelled. Earlier results are unchanged.", Mood::kCalm); });
}

void Banner::paintEvent(QPaintEvent* /*event*/) {
  QPainter(this).fillRect(rect(),
                          faded(mood_ == Mood::kAlarm ? colours::kRejected : palette().highlight().color(), 50));
}

}  // namespace triptych::ui
