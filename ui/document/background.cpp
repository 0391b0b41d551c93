#include "ui/document/background.h"

#include <QEvent>
#include <QWidget>

namespace triptych::ui {

int& Pending::count() {
  static int count = 0;
  return count;
}

WhenShown::WhenShown(QWidget& view, std::function<void()> refresh, int delay_ms) : view_(view) {
  view.installEventFilter(this);
  timer_.setSingleShot(true);
  timer_.setInterval(delay_ms);
  connect(&timer_, &QTimer::timeout, this, [this, call = std::move(refresh)] {
    scheduled_.set(false);
    // A dock behind another's tab counts as visible, but has no region.
    if (view_.visibleRegion().isEmpty()) return;
    is_wanted_ = false;
    call();
  });
}

void WhenShown::request() {
  is_wanted_ = true;
  scheduled_.set(true);
  timer_.start();
}

bool WhenShown::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (is_wanted_ && !timer_.isActive() && (event->type() == QEvent::Show || event->type() == QEvent::Paint)) request();
  return false;
}

}  // namespace triptych::ui
