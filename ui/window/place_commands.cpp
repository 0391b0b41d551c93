#include "ui/window/place_commands.h"

#include <QActionGroup>
#include <QClipboard>
#include <QGuiApplication>
#include <QInputDialog>
#include <QSettings>
#include <QStatusBar>

#include "ui/map/map_view.h"
#include "ui/style/style.h"
#include "ui/window/main_window.h"

namespace triptych::ui {
namespace {

void goToPlace(MainWindow& window) {
  Session& session = window.session();
  const OpenFlight& flight = session.document().flight();
  if (!flight.solution().world.isOnEarth()) return session.complained("This flight has no place on Earth.");
  const QString text = QInputDialog::getText(&window, "Go to a place", "Latitude and longitude, UTM or MGRS").trimmed();
  if (text.isEmpty()) return;
  const std::optional<nav::Geodetic> place = nav::placeFromText(text.toStdString());
  if (!place)
    return session.complained(
        QString("\"%1\" is not a place. Write it as 47.25, 8.9 or as 32T MT 92432 32950.").arg(text));
  session.selection().placeWanted(*place);
  session.selection().setGroundPoint(groundPointAt(flight, *place));
}

void copyPlace(MainWindow& window) {
  Session& session = window.session();
  const Selection& selection = session.selection();
  const std::vector<app::PlacedMark>& marks = session.document().marks();
  const bool has_mark =
      selection.mark() >= 0 && selection.mark() < std::ssize(marks) && !marks[selection.mark()].places.empty();
  if (!selection.groundPoint() && !has_mark) return session.noticed("First click a place, on the map or in a frame.");
  const QString text = toQt(selection.placeStyle().placeText(
      session.document().flight().solution().world,
      selection.groundPoint() ? selection.groundPoint()->place : marks[selection.mark()].places[0]));
  QGuiApplication::clipboard()->setText(text);
  window.statusBar()->showMessage("Copied " + text);
}

void addStyleChoices(QMenu& menu, Selection& selection) {
  QMenu* places = menu.addMenu("&Write places as");
  auto* notations = new QActionGroup(places);
  for (const char* name : {"&Degrees", "Degrees and &minutes", "&UTM", "M&GRS"})
    notations->addAction(places->addAction(name))->setCheckable(true);
  notations->actions().value(QSettings().value("notation").toInt(), notations->actions().front())->setChecked(true);
  places->addSeparator();
  QAction* above_sea = places->addAction("&Heights above the sea");
  above_sea->setCheckable(true);
  above_sea->setChecked(QSettings().value("above_sea").toBool());
  const auto take = [=, &selection] {
    selection.setPlaceStyle(
        {static_cast<nav::Notation>(notations->actions().indexOf(notations->checkedAction())), above_sea->isChecked()});
  };
  take();
  for (QAction* action : places->actions())
    QObject::connect(action, &QAction::triggered, &selection, [take, &selection] {
      take();
      QSettings().setValue("notation", static_cast<int>(selection.placeStyle().notation));
      QSettings().setValue("above_sea", selection.placeStyle().is_above_sea);
    });
}

}  // namespace

QList<QAction*> addPlaceCommands(QMenu& menu, MainWindow& window) {
  QAction* go = menu.addAction("&Go to a place…", QKeySequence("Ctrl+G"), &window, [&window] { goToPlace(window); });
  QAction* copy =
      menu.addAction("&Copy the place", QKeySequence("Ctrl+Shift+C"), &window, [&window] { copyPlace(window); });
  QAction* follow =
      menu.addAction("&Follow the aircraft", QKeySequence("Ctrl+Shift+F"), &window.map(), &MapView::setFollows);
  follow->setCheckable(true);
  addStyleChoices(menu, window.session().selection());
  return {explain(go, "Show a place that you type"), explain(copy, "Copy the picked place, or the chosen mark's"),
          explain(follow, "Keep the aircraft near the middle of the map")};
}

}  // namespace triptych::ui
