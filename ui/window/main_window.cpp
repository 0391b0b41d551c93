#include "ui/window/main_window.h"

#include <QBoxLayout>
#include <QDockWidget>
#include <QDropEvent>
#include <QGuiApplication>
#include <QMessageBox>
#include <QMimeData>
#include <QScreen>
#include <QScrollArea>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

#include "app/simulate/scenario.h"
#include "ui/batch/batch_dialog.h"
#include "ui/compare/compare_panel.h"
#include "ui/control/control_panel.h"
#include "ui/control/hand_fix_view.h"
#include "ui/control/mark_view.h"
#include "ui/export/export_dialog.h"
#include "ui/graph/graph_view.h"
#include "ui/import/import_dialog.h"
#include "ui/log/event_list.h"
#include "ui/log/log_view.h"
#include "ui/map/layers_panel.h"
#include "ui/map/map_view.h"
#include "ui/marks/marks_panel.h"
#include "ui/matches/match_matrix.h"
#include "ui/matches/match_view.h"
#include "ui/panels/cursor_panel.h"
#include "ui/panels/facts_panel.h"
#include "ui/panels/filmstrip.h"
#include "ui/panels/fix_panel.h"
#include "ui/panels/ground_panel.h"
#include "ui/panels/settings_panel.h"
#include "ui/panels/time_bar.h"
#include "ui/panels/updates_table.h"
#include "ui/plots/plot_view.h"
#include "ui/scan/scan_view.h"
#include "ui/scene/scene_view.h"
#include "ui/studies/study_page.h"
#include "ui/triplets/triplet_panel.h"
#include "ui/triplets/triplet_view.h"
#include "ui/video/video_view.h"
#include "ui/window/commands.h"
#include "ui/window/dropped_files.h"
#include "ui/window/project_banner.h"
#include "ui/window/stage.h"
#include "ui/window/welcome_page.h"

namespace triptych::ui {
namespace {

QWidget* scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setFrameShape(QFrame::NoFrame);
  area->setWidgetResizable(true);
  area->setWidget(content);
  return area;
}

}  // namespace

MainWindow::MainWindow() : pages_(new QStackedWidget), banner_(new Banner) {
  resize(1500, 940);
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  setWindowTitle("Triptych[*]");
  makeDocks();
  makeDesk();
  makePages();
  followSession();
  showWorkspace();
}

// The views refer to the session, so they must be destroyed before it.
MainWindow::~MainWindow() {
  session_.document().undoStack().disconnect();
  delete centralWidget();
  delete time_bar_;
  for (const auto& [title, dock] : workspaces_.docks()) delete dock;
}

void MainWindow::makeDocks() {
  Document& document = session_.document();
  Selection& selection = session_.selection();
  auto* layers = new LayersPanel(document);
  auto* facts = new FactsPanel(document);
  auto* matrix = new MatchMatrix(document, selection);
  map_ = new MapView(document, selection, *layers);
  workspaces_.addDock("Flight", facts);
  workspaces_.addDock("Settings", settings_ = new SettingsPanel(document));
  workspaces_.addDock("Layers", scrolling(layers));
  workspaces_.addDock("Ground point", new GroundPanel(document, selection));
  workspaces_.addDock("Fix", new FixPanel(document, selection));
  workspaces_.addDock("3D", new SceneView(document, selection));
  workspaces_.addDock("Scan", new ScanView(document, selection));

  workspaces_.addDock("Matches", new MatchView(document, selection));
  workspaces_.addDock("Match matrix", matrix);
  workspaces_.addDock("Plots", new PlotView(document, selection));
  workspaces_.addDock("Updates", new UpdatesTable(document, selection));
  workspaces_.addDock("Graph", new GraphView(document, selection));
  workspaces_.addDock("Filmstrip", new Filmstrip(document, selection));
  workspaces_.addDock("Triplets", triplets_ = new TripletPanel(document, selection));
  workspaces_.addDock("Triplet frames", new TripletView(document, selection));
  workspaces_.addDock("Control points", new ControlPanel(document, selection));
  workspaces_.addDock("Control marks", new MarkView(document, selection));
  auto* hand_fix = new HandFixView(document, selection);
  workspaces_.addDock("Fix by hand", hand_fix);
  connect(hand_fix, &HandFixView::runWanted, this, &MainWindow::run);
  addToolBar(Qt::BottomToolBarArea, time_bar_ = new TimeBar(document, selection));

  connect(map_, &MapView::pointed, statusBar(), [this](const QString& place) { statusBar()->showMessage(place); });
  connect(matrix, &MatchMatrix::pairChosen, this, [this] { workspaces_.raise("Matches"); });
  connect(triplets_, &TripletPanel::runWanted, this, &MainWindow::run);
  connect(&selection, &Selection::groundPointChanged, this, [this, &selection] {
    if (selection.groundPoint() && workspaces_.current() != Workspace::kVideo) workspaces_.raise("Ground point");
  });
  connect(facts, &QTextBrowser::anchorClicked, this, [this](const QUrl& option) {
    workspaces_.show(Workspace::kSetUp);
    workspaces_.docks().at("Settings")->show();
    workspaces_.raise("Settings");
    settings_->focusOn(option.toString());
  });
}

void MainWindow::makeDesk() {
  Document& document = session_.document();
  Selection& selection = session_.selection();
  auto* video = new VideoView(document, selection);
  auto* marks = new MarksPanel(document, selection);
  auto* compare = new ComparePanel(session_);
  stage_ = new CentreStage(workspaces_, map_, video, new LogView(document, selection));
  workspaces_.addDock("Cursor", new CursorPanel(document, selection));
  workspaces_.addDock("Marks", marks);
  workspaces_.addDock("Events", new EventList(document, selection));
  workspaces_.addDock("Compare", compare);
  connect(video, &VideoView::pointed, statusBar(), [this](const QString& place) { statusBar()->showMessage(place); });
  connect(&document, &Document::flightChanged, statusBar(), &QStatusBar::clearMessage);
  connect(compare, &ComparePanel::swiped, map_, &MapView::setSwipe);
  connect(&selection, &Selection::toolChanged, this, [this] { page().setFocus(); });
  connect(&selection, &Selection::markChanged, this, [this] { workspaces_.raise("Marks"); });
  connect(&selection, &Selection::markMade, this, [this, marks] {
    workspaces_.docks().at("Marks")->show();
    workspaces_.raise("Marks");
    marks->startNaming();
  });
  connect(marks, &MarksPanel::chipWanted, this, [this](const QString& name) {
    if (!session_.document().flight().has_results)
      return session_.complained("Run the flight first. A chip is made from its results.");
    auto* dialog = new ExportDialog(session_, map_->region(), this);
    dialog->chooseChip(name);
    dialog->open();
  });
}

void MainWindow::makePages() {
  auto* project_banner = new ProjectBanner(session_);
  auto* flight_page = new QWidget;
  setCentralWidget(new QWidget);
  for (const auto& [page, banner, content] :
       {std::tuple<QWidget*, QWidget*, QWidget*>(flight_page, project_banner, stage_),
        {centralWidget(), banner_, pages_}}) {
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(banner);
    layout->addWidget(content, 1);
  }
  pages_->addWidget(welcome_ = new WelcomePage((new Commands(*this))->openers()));
  pages_->addWidget(flight_page);
  pages_->addWidget(studies_ = new StudyPage);

  connect(project_banner, &ProjectBanner::runWanted, this, &MainWindow::run);
  connect(welcome_, &WelcomePage::projectChosen, this, [this](const QString& file) { open(toPath(file)); });
  connect(welcome_, &WelcomePage::demoChosen, this, [this](const Demo& demo) {
    simulate(toQt(app::scenarioText(demo.scenario)), demo.name, demo.settings, Session::Then::kRun, demo.is_video);
  });
  connect(studies_, &StudyPage::flightWanted, this,
          [this](const QString& text, const QString& name) { simulate(text, name, {}, Session::Then::kShow); });
  connect(&workspaces_, &Workspaces::changed, this, &MainWindow::showWorkspace);
}

void MainWindow::followSession() {
  Document& document = session_.document();
  banner_->setObjectName("Job banner");
  banner_->follow(session_.worker());
  connect(&session_, &Session::noticed, this,
          [this](const QString& message) { banner_->post(message, Banner::Mood::kCalm); });
  connect(&session_, &Session::complained, this,
          [this](const QString& message) { banner_->post(message, Banner::Mood::kAlarm); });
  connect(qApp, &QGuiApplication::applicationStateChanged, &document, [this, &document](Qt::ApplicationState state) {
    if (state == Qt::ApplicationActive && !session_.worker().isBusy()) document.watchInputs();
  });
  connect(&session_, &Session::stored, welcome_, &WelcomePage::noteRecent);
  connect(&session_, &Session::opened, this, [this, &document] {
    workspaces_.show(document.flight().has_results ? Workspace::kReview : Workspace::kSetUp);
    workspaces_.raise("Flight");
    if (document.flight().has_results) raiseVideo();
    if (!opening_notice_.isEmpty()) banner_->post(opening_notice_, Banner::Mood::kCalm);
  });
  connect(&session_, &Session::ran, this, [this] {
    if (workspaces_.current() != Workspace::kSetUp) return;
    workspaces_.raise("Settings");
    workspaces_.show(Workspace::kReview);
    raiseVideo();
  });
  connect(
      &session_, &Session::checksumsFailed, this,
      [this](const std::vector<std::filesystem::path>& paths, const QString& why) {
        QMessageBox box(QMessageBox::Question, "Triptych", why + ". Read it all the same?",
                        QMessageBox::Yes | QMessageBox::No, this);
        box.setTextFormat(Qt::PlainText);
        if (box.exec() == QMessageBox::Yes) session_.open(paths, Session::Then::kShow, {}, {.checksums = false});
      },
      Qt::QueuedConnection);
  connect(&document, &Document::liveChanged, this, [this, &document, was_scanning = false]() mutable {
    const bool is_scanning = document.live() && document.live()->temporary;
    if (!std::exchange(was_scanning, is_scanning) && is_scanning) workspaces_.raise("Scan");
  });
  connect(&document, &Document::projectChanged, this, [this, &document] {
    setWindowTitle(toQt(document.flight().results.name) + "[*] — " + toQt(document.project().folder) + " — Triptych");
    setWindowModified(document.isModified());
  });
}

void MainWindow::raiseVideo() {
  if (session_.document().flight().hasVideo()) workspaces_.raise("Video");
}

void MainWindow::showWorkspace() {
  pages_->setCurrentIndex(workspaces_.showsFlight() ? 1 : workspaces_.current() == Workspace::kStart ? 0 : 2);
  // A page that is not shown must not keep the docks from growing.
  for (int i = 0; i < pages_->count(); ++i) {
    const auto policy = i == pages_->currentIndex() ? QSizePolicy::Expanding : QSizePolicy::Ignored;
    pages_->widget(i)->setSizePolicy(policy, policy);
  }
  if (!session_.worker().isBusy()) banner_->hide();
  time_bar_->setVisible(workspaces_.showsFlight());
  map_->setShowsTriplet(workspaces_.current() == Workspace::kTriplets);
  map_->setHasStage(stage_->currentWidget() == map_);
  // Its docks show only after this.
  QTimer::singleShot(0, this, [this] {
    if (workspaces_.current() == Workspace::kTriplets) triplets_->setFocus();
    if (workspaces_.current() == Workspace::kVideo) page().setFocus();
  });
}

QWidget& MainWindow::page() const {
  return workspaces_.showsFlight() ? *stage_->currentWidget() : *pages_->currentWidget();
}

void MainWindow::restoreSize() {
  if (!restoreGeometry(QSettings().value("geometry").toByteArray()))
    resize(size().boundedTo(0.94 * screen()->availableSize()));
}

void MainWindow::open(const std::filesystem::path& path, Session::Then then, const std::filesystem::path& folder) {
  openTogether({path}, then, folder);
}

void MainWindow::openTogether(const std::vector<std::filesystem::path>& paths, Session::Then then,
                              const std::filesystem::path& folder, const app::Settings& first) {
  opening_notice_.clear();
  if (!session_.worker().isBusy() && mayLeaveProject()) session_.open(paths, then, folder, first);
}

void MainWindow::importTables(const std::vector<std::filesystem::path>& files) {
  auto* dialog = new ImportDialog(files, this);
  connect(dialog, &ImportDialog::imported, this, [this](const QString& folder) { open(toPath(folder)); });
  dialog->open();
}

void MainWindow::showBatch() {
  if (batch_ == nullptr) batch_ = new BatchDialog(this);
  batch_->show();
  batch_->raise();
}

void MainWindow::simulate(const QString& scenario_text, const QString& name, const app::Settings& settings,
                          Session::Then then, bool as_video) {
  opening_notice_.clear();
  if (!session_.worker().isBusy() && mayLeaveProject())
    session_.simulate(scenario_text, name, settings, then, as_video);
}

void MainWindow::run() {
  const QString fault = settings_->typingFault();
  fault.isEmpty() ? session_.run() : banner_->post(fault, Banner::Mood::kAlarm);
}

bool MainWindow::mayLeaveProject() {
  Document& document = session_.document();
  if (!document.isModified()) return true;
  QMessageBox box(QMessageBox::Question, "Triptych", "Save your edits to " + toQt(document.flight().results.name) + "?",
                  QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, this);
  box.setTextFormat(Qt::PlainText);
  const int answer = box.exec();
  if (answer == QMessageBox::Discard) document.discardAutosave();
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && session_.save());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!session_.worker().isBusy() && event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  std::vector<std::filesystem::path> paths;
  for (const QUrl& url : event->mimeData()->urls()) paths.push_back(toPath(url.toLocalFile()));
  // Deferred, because a dialog opened during the drop would block the application that the files came from.
  QTimer::singleShot(0, this, [this, paths] { take(paths); });
}

void MainWindow::take(const std::vector<std::filesystem::path>& dropped) {
  using enum DroppedFiles::Kind;
  const auto& recording = session_.document().flight().recording;
  const bool takes_log = workspaces_.showsFlight() && recording && !recording->frames.empty() &&
                         (recording->video || recording->is_photo_folder);
  const DroppedFiles files = recognise(dropped, workspaces_.showsFlight(), takes_log);
  const auto use = [&](const QString& what, const std::function<void(app::Project&)>& change) {
    session_.document().edit("Change the " + what, change);
    banner_->post(QString("%1 is now the %2.").arg(toQt(files.path.filename()), what), Banner::Mood::kCalm);
  };
  switch (files.kind) {
    case kFlight:
      return open(files.path);
    case kFolderOfThem:
      open(files.path);
      opening_notice_ = "A flight is a folder, so all of " + toQt(files.path) + " was read.";
      return;
    case kSeveralFlights:
      return openTogether(dropped);
    case kScenario:
      workspaces_.show(Workspace::kStudies);
      return studies_->load(toQt(files.path));
    case kCalibration:
      return use("calibration", [&](app::Project& project) { project.settings.camera = files.path; });
    case kTerrain:
      return use("terrain model", [&](app::Project& project) { project.settings.dtm = dropped; });
    case kBasemap:
      return use("basemap", [&](app::Project& project) { project.settings.basemap = dropped; });
    case kControl:
      return use("ground control", [&](app::Project& project) { project.settings.gcp = files.path; });
    case kOwnLayers:
      return session_.document().edit("Add a layer", [&](app::Project& project) {
        for (const std::filesystem::path& file : dropped) {
          if (std::ranges::count(project.settings.context, file) == 0) project.settings.context.push_back(file);
        }
      });
    case kLog:
      return use("log", [&](app::Project& project) { project.settings.log = files.path; });
    case kFlightWithLog:
      return openTogether({files.path}, Session::Then::kShow, {}, {.log = files.log});
    case kTables:
      return importTables(dropped);
    case kPoses:
      return use("table of poses", [&](app::Project& project) { project.settings.poses = files.path; });
  }
}

void MainWindow::closeEvent(QCloseEvent* event) {
  const bool is_busy = session_.worker().isBusy() || studies_->isBusy() || (batch_ != nullptr && batch_->isBusy());
  if ((is_busy &&
       QMessageBox::question(this, "Triptych", "A job is under way. Cancel it and quit?") != QMessageBox::Yes) ||
      !mayLeaveProject())
    return event->ignore();
  session_.worker().cancel();
  workspaces_.remember();
  QSettings().setValue("geometry", saveGeometry());
}

}  // namespace triptych::ui
