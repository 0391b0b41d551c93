#pragma once

#include <QMainWindow>

namespace triptych::ui {

/// Each opens a window that Esc closes.

/// The manual, which lies beside the program.
void showManual(QWidget& parent);
/// What the mouse does, and the shortcuts of the window's menus.
void showKeys(QMainWindow& window);

}  // namespace triptych::ui
