#pragma once

#include <QWidget>

namespace triptych::ui {

/// What the window shows until a flight is open: a button for each action.
class WelcomePage : public QWidget {
 public:
  explicit WelcomePage(const QList<QAction*>& choices, QWidget* parent = nullptr);
};

}  // namespace triptych::ui
