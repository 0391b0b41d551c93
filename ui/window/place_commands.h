#pragma once

#include <QList>
#include <QMenu>

namespace triptych::ui {

class MainWindow;

/// The View menu's commands on places: how they are written, going to one, copying one, and following the aircraft.
/// Returns those that need an open flight.
QList<QAction*> addPlaceCommands(QMenu& menu, MainWindow& window);

}  // namespace triptych::ui
