#include "ui/window/commands.h"

#include <QBuffer>
#include <QDesktopServices>
#include <QDockWidget>
#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QToolBar>

#include "app/files/staged_files.h"
#include "nav/job/input_error.h"
#include "terrain/vector/vector_layer.h"
#include "ui/document/analyst_edits.h"
#include "ui/document/opening.h"
#include "ui/export/export_dialog.h"
#include "ui/map/map_view.h"
#include "ui/panels/time_bar.h"
#include "ui/panels/vehicle_box.h"
#include "ui/style/facts_text.h"
#include "ui/triplets/triplet_panel.h"
#include "ui/window/help.h"
#include "ui/window/main_window.h"
#include "ui/window/place_commands.h"
#include "ui/window/welcome_page.h"

namespace triptych::ui {

Commands::Commands(MainWindow& window) : QObject(&window), window_(window), session_(window.session()) {
  makeFileMenu();
  makeEditMenu();
  makeFlightMenu();
  makeViewMenu();
  QMenu* help = window.menuBar()->addMenu("&Help");
  add(help, "", "&Manual", "Shift+F1", "Open the manual", [this] { showManual(window_); });
  add(help, "", "&Keys and mouse", "F1", "List the shortcuts", [this] { showKeys(window_); });
  add(help, "", "&About Triptych", "", "Give the version", [this] {
    QMessageBox::about(&window_, "About Triptych",
                       "Triptych " TRIPTYCH_VERSION "\nAerial mission analysis and mosaicking.");
  });
  makeToolBar();
  connect(&session_, &Session::reportReady, this, &Commands::showReport);
  connect(&session_.worker(), &Worker::busyChanged, this, &Commands::enable);
  connect(&session_.document(), &Document::projectChanged, this, &Commands::enable);
  connect(&session_.document().undoStack(), &QUndoStack::indexChanged, this, &Commands::enable);
  connect(&session_.selection(), &Selection::frameChanged, this, &Commands::enable);
  connect(&window.workspaces(), &Workspaces::changed, this, &Commands::enable);
  enable();
}

QAction* Commands::add(QMenu* menu, const QString& picture, const QString& text, const char* keys, const QString& help,
                       const std::function<void()>& act) {
  return explain(menu->addAction(picture.isEmpty() ? QIcon() : icon(picture), text, QKeySequence(keys), this, act),
                 help);
}

void Commands::makeFileMenu() {
  const auto open = [this](const QString& path) {
    if (!path.isEmpty()) window_.open(toPath(path));
  };
  QMenu* file = window_.menuBar()->addMenu("&File");
  open_flight_ = add(file, "open", "&Open a flight…", "Ctrl+O",
                     "Open a folder of photos, a flight folder or another folder of recordings",
                     [=, this] { open(QFileDialog::getExistingDirectory(&window_, "Open a flight")); });
  open_file_ =
      add(file, "", "Open a video or a &log…", "Ctrl+L", "Open a video, an autopilot's log, a bag or a telemetry file",
          [=, this] { open(QFileDialog::getOpenFileName(&window_, "Open a video or a log")); });
  import_ = add(file, "", "I&mport tables…", "", "Say what the columns of IMU, GNSS, frame or pose tables are",
                [this] { window_.importTables({}); });
  open_project_ = add(file, "", "Open a &project…", "Ctrl+Shift+O", "Open a project, with its results", [=, this] {
    open(QFileDialog::getOpenFileName(&window_, "Open a project", toQt(projectsFolder()), "Projects (*.triptych)"));
  });
  add_vehicle_ = add(file, "", "Add a ve&hicle…", "", "Open another flight together with these, as a new project",
                     [this] { addVehicle(); });
  add(file, "", "Process ma&ny flights…", "", "Run a list of flights, here or on a cluster",
      [this] { window_.showBatch(); });
  QMenu* recent = file->addMenu("Open &recent");
  connect(file, &QMenu::aboutToShow, this, [=, this] {
    recent->clear();
    for (const QString& project : WelcomePage::recentProjects())
      recent->addAction(QFileInfo(project).path().replace('&', "&&"), this, [=] { open(project); });
    recent->setEnabled(open_project_->isEnabled() && !recent->isEmpty());
  });
  file->addSeparator();
  save_ = add(file, "save", "&Save", "Ctrl+S", "Save the settings and edits", [this] { session_.save(); });
  save_as_ = add(file, "", "Save &in another folder…", "Ctrl+Shift+S",
                 "Copy the project and its results, and go on there", [this] {
                   const QString folder =
                       QFileDialog::getExistingDirectory(&window_, "An empty folder for the project");
                   if (!folder.isEmpty()) session_.saveAs(toPath(folder));
                 });
  file->addSeparator();
  export_ = add(file, "export", "&Export…", "Ctrl+E", "Write the mosaic, the track or the cameras for another program",
                [this] { (new ExportDialog(session_, window_.map().region(), &window_))->open(); });
  QMenu* views = file->addMenu("Save a &view as an image");
  connect(file, &QMenu::aboutToShow, this, [=, this] { listViewsToSave(*views); });
  report_ =
      add(file, "report", "Repor&t", "", "Open the run's report in a browser", [this] { session_.prepareReport(); });
  file->addSeparator();
  add(file, "", "&Quit", "Ctrl+Q", "Close Triptych", [this] { window_.close(); });
}

void Commands::makeEditMenu() {
  QMenu* edit = window_.menuBar()->addMenu("&Edit");
  undo_ = add(edit, "undo", "&Undo", "Ctrl+Z", "Undo the last edit", [this] { session_.undo(); });
  redo_ = add(edit, "redo", "&Redo", "Ctrl+Shift+Z", "Redo it", [this] { session_.redo(); });
  redo_->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
  edit->addSeparator();
  edit->addAction(window_.triplets().applyAction());
  switch_frame_ = add(edit, "", "Use this &frame", "Ctrl+D", "Switch the cursor's frame off or on", [this] {
    switchFrame(session_.document(), session_.selection().frameNumber(), switch_frame_->isChecked());
  });
  switch_frame_->setCheckable(true);
  for_flights_ << add(edit, "", "Boundary from a fi&le…", "", "Limit the mosaic to the polygon of a vector file",
                      [this] { loadBoundary(); });
  clear_areas_ = add(edit, "", "Clear the filled a&reas", "", "Let the seams choose every area's frame again", [this] {
    session_.document().edit("Clear the filled areas",
                             [](app::Project& project) { project.settings.chosen_areas.clear(); });
  });
  clear_boundary_ = add(edit, "", "Clear the &boundary", "", "Let the mosaic cover all that the frames show",
                        [this] { setBoundary(session_.document(), {}); });
}

void Commands::makeFlightMenu() {
  QMenu* flight = window_.menuBar()->addMenu("F&light");
  run_ = add(flight, "run", "&Run", "Ctrl+R", "Save the project, and run what has changed", [this] { window_.run(); });
  cancel_ = add(flight, "cancel", "&Cancel", "Esc", "Stop, and keep the earlier results",
                [this] { session_.worker().cancel(); });
  flight->addSeparator();
  next_vehicle_ = add(flight, "", "Next &vehicle", "Ctrl+Tab", "Show the next of several vehicles",
                      [&document = session_.document()] {
                        document.focusOn((document.project().focus + 1) % document.project().vehicleCount());
                      });
  flight->addActions(window_.timeBar().commands());
}

void Commands::makeViewMenu() {
  Workspaces& workspaces = window_.workspaces();
  QMenu* view = window_.menuBar()->addMenu("&View");
  view->addActions(workspaces.switches());
  view->addSeparator();
  view->addActions(window_.map().actions());
  view->addSeparator();
  for_flights_ += addPlaceCommands(*view, window_);
  view->addSeparator();
  panels_ = view->addMenu("&Panels");
  for (const auto& [title, dock] : workspaces.docks()) panels_->addAction(dock->toggleViewAction());
  add(view, "", "&Reset the layout", "", "Put every panel back in its usual place",
      [&workspaces] { workspaces.resetLayout(); });
  QAction* dark = add(view, "", "&Dark", "Ctrl+Shift+D", "Switch between the light and the dark palette",
                      [] { setDark(!isDark()); });
  dark->setCheckable(true);
  dark->setChecked(isDark());
}

void Commands::makeToolBar() {
  tools_ = window_.addToolBar("Tools");
  tools_->setObjectName("Tools");
  tools_->setMovable(false);
  tools_->setIconSize({18, 18});
  tools_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  const QList<QAction*> plain{open_flight_, save_, undo_, redo_};
  for (QAction* action : plain + window_.map().actions().mid(3)) action->setPriority(QAction::LowPriority);
  for (const QList<QAction*>& group :
       {window_.workspaces().switches(), plain, {run_}, window_.map().actions(), {export_, report_}}) {
    if (!tools_->actions().empty()) tools_->addSeparator();
    tools_->addActions(group);
  }
  Document& document = session_.document();
  auto* box = new VehicleBox(document, "Vehicle");
  box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  box->setToolTip("The vehicle that the panels show, and whose own settings they edit");
  vehicle_box_ = tools_->insertWidget(run_, box);
  connect(box, &QComboBox::activated, &document, &Document::focusOn);
  connect(&document, &Document::flightChanged, box,
          [box, &document] { box->setCurrentIndex(document.project().focus); });
}

void Commands::listViewsToSave(QMenu& menu) {
  std::vector<std::pair<QString, QWidget*>> views{
      {"Whole window", &window_},
      {&window_.page() == &window_.map() ? "Map" : "This page", &window_.page()},
      {"Timeline", &window_.timeBar()}};
  for (const auto& [title, dock] : window_.workspaces().docks()) views.emplace_back(title, dock->widget());
  menu.clear();
  for (const auto& entry : views) {
    if (!entry.second->visibleRegion().isEmpty())
      menu.addAction(entry.first + "…", this, [this, entry] { saveView(*entry.second, entry.first); });
  }
}

void Commands::saveView(QWidget& view, const QString& title) {
  const QPixmap picture = view.grab();
  QFileDialog dialog(&window_, "Save the view", title.toLower().replace(' ', '-') + ".png", "Images (*.png *.jpg)");
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix("png");
  if (dialog.exec() != QDialog::Accepted) return;
  const QString file = dialog.selectedFiles().front();
  QBuffer bytes;
  if (!picture.save(&bytes, QFileInfo(file).suffix().toLatin1().constData()))
    return session_.complained(file + ": an image cannot be saved in this format. End the name in .png or .jpg.");
  try {
    app::replaceFile(toPath(file), bytes.data().toStdString());
  } catch (const std::runtime_error& error) {
    session_.complained(error.what());
  }
}

void Commands::addVehicle() {
  std::vector<std::filesystem::path> inputs = session_.document().project().inputs();
  const QString folder =
      QFileDialog::getExistingDirectory(&window_, "Another vehicle's flight", toQt(inputs.back().parent_path()));
  inputs.push_back(toPath(folder));
  if (!folder.isEmpty()) window_.openTogether(inputs);
}

void Commands::loadBoundary() {
  const QString file = QFileDialog::getOpenFileName(&window_, "A vector file with one polygon");
  try {
    if (!file.isEmpty()) setBoundary(session_.document(), terrain::readOutline(toPath(file)));
  } catch (const InputError& error) {
    session_.complained(error.what());
  }
}

void Commands::showReport(const QString& page) {
  if (!QDesktopServices::openUrl(QUrl::fromLocalFile(page)))
    session_.complained("No browser could be started. The report is " + page + ".");
}

void Commands::enable() {
  Document& document = session_.document();
  const QUndoStack& history = document.undoStack();
  const bool is_free = !session_.worker().isBusy();
  const bool shows_flight = window_.workspaces().showsFlight();
  const int frame = session_.selection().frameNumber();
  for (QAction* action : openers()) action->setEnabled(is_free);
  import_->setEnabled(is_free);
  add_vehicle_->setEnabled(document.isOpen() && is_free);
  next_vehicle_->setEnabled(shows_flight && document.project().isGroup());
  vehicle_box_->setVisible(shows_flight && document.project().isGroup());
  save_->setEnabled(document.isOpen());
  save_as_->setEnabled(document.isOpen() && is_free);
  run_->setEnabled(shows_flight && is_free);
  cancel_->setEnabled(!is_free);
  export_->setEnabled(document.flight().has_results && is_free);
  report_->setEnabled(document.flight().has_results && is_free);
  undo_->setEnabled(shows_flight && history.canUndo());
  redo_->setEnabled(shows_flight && history.canRedo());
  undo_->setText(history.canUndo() ? "&Undo: " + history.undoText() : "&Undo");
  redo_->setText(history.canRedo() ? "&Redo: " + history.redoText() : "&Redo");
  switch_frame_->setEnabled(shows_flight && frame >= 0);
  switch_frame_->setChecked(!document.options().frames_off.contains(frame));
  clear_areas_->setEnabled(!document.project().settings.chosen_areas.empty());
  clear_boundary_->setEnabled(!document.project().settings.boundary.empty());
  panels_->setEnabled(shows_flight);
  for (QAction* action : window_.map().actions() + window_.timeBar().commands() + for_flights_)
    action->setEnabled(shows_flight);
  for (QAction* action : window_.workspaces().switches().mid(1, 6)) action->setEnabled(document.isOpen());
}

}  // namespace triptych::ui
