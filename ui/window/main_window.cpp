#include "ui/window/main_window.h"

#include <QDesktopServices>
#include <QDockWidget>
#include <QDropEvent>
#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QStatusBar>

#include "app/pipeline/pipeline.h"
#include "app/simulate/simulate.h"
#include "ui/map/map_view.h"
#include "ui/matches/match_view.h"
#include "ui/panels/facts_panel.h"
#include "ui/panels/settings_panel.h"
#include "ui/panels/time_bar.h"
#include "ui/panels/updates_table.h"
#include "ui/plots/plot_view.h"
#include "ui/scene/scene_view.h"
#include "ui/style/style.h"
#include "ui/window/job_banner.h"
#include "ui/window/welcome_page.h"

namespace triptych::ui {

MainWindow::MainWindow()
    : pages_(new QStackedWidget),
      banner_(new JobBanner(worker_)),
      map_(new MapView(document_)),
      matches_(new MatchView(document_)),
      settings_(new SettingsPanel(document_)) {
  resize(1500, 940);
  setAcceptDrops(true);
  makeActions();
  makeDocks();
  pages_->addWidget(new WelcomePage(openers_.first(3)));
  pages_->addWidget(map_);
  setCentralWidget(new QWidget);
  auto* layout = new QVBoxLayout(centralWidget());
  layout->setContentsMargins({});
  layout->setSpacing(0);
  layout->addWidget(banner_);
  layout->addWidget(pages_, 1);
  for (QWidget* widget : flight_widgets_) widget->hide();

  connect(map_, &MapView::pointed, statusBar(), [this](const QString& place) { statusBar()->showMessage(place); });
  connect(&worker_, &Worker::succeeded, this, &MainWindow::showFlight);
  connect(&worker_, &Worker::busyChanged, this, &MainWindow::enableActions);
  connect(settings_, &SettingsPanel::edited, this, &MainWindow::enableActions);
  enableActions();
}

// The views refer to the document, so they must go before it does.
MainWindow::~MainWindow() {
  qDeleteAll(flight_widgets_);
  delete centralWidget();
}

void MainWindow::makeActions() {
  const auto openChosen = [this](const QString& path) {
    if (!path.isEmpty()) open(toPath(path));
  };
  QMenu* file = menuBar()->addMenu("&File");
  openers_ = {file->addAction(icon("open"), "&Open a flight…", QKeySequence::Open, this,
                              [=, this] { openChosen(QFileDialog::getExistingDirectory(this, "Open a flight")); }),
              file->addAction("Open a &project…", QKeySequence("Ctrl+Shift+O"), this,
                              [=, this] {
                                openChosen(QFileDialog::getOpenFileName(this, "Open a project", toQt(projectsFolder()),
                                                                        "Projects (*.triptych)"));
                              }),
              file->addAction("Try the &demo", this, [this] { simulate("demo", Then::kRun); }),
              file->addAction("&Simulate a scenario…", this, [this] {
                simulate(QFileDialog::getOpenFileName(this, "Simulate a scenario", {}, "Scenarios (*.yaml *.yml)"),
                         Then::kShow);
              })};
  file->addSeparator();
  run_ = file->addAction(icon("run"), "&Run", QKeySequence("Ctrl+R"), this, &MainWindow::run);
  cancel_ = file->addAction(icon("cancel"), "&Cancel", QKeySequence::Cancel, &worker_, &Worker::cancel);
  report_ = file->addAction(icon("report"), "R&eport", this, [this] {
    const auto page = std::filesystem::absolute(document_.flight().project.folder / app::kReportFile);
    if (!QDesktopServices::openUrl(QUrl::fromLocalFile(toQt(page))))
      banner_->showFault("No browser could be started. The report is " + toQt(page) + ".");
  });
  file->addSeparator();
  file->addAction("&Quit", QKeySequence("Ctrl+Q"), this, &QWidget::close);
  view_menu_ = menuBar()->addMenu("&View");
  view_menu_->addActions(map_->actions());
  view_menu_->addSeparator();

  QToolBar* tools = addToolBar("Tools");
  tools->setMovable(false);
  tools->setIconSize({20, 20});
  tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  tools->addActions({openers_.front(), run_, cancel_, report_});
  tools->addSeparator();
  tools->addActions(map_->actions());
  auto* time = new TimeBar(document_);
  addToolBar(Qt::BottomToolBarArea, time);
  flight_widgets_ << tools << time;
}

QDockWidget* MainWindow::addDock(const QString& title, QWidget* content, Qt::DockWidgetArea area) {
  auto* dock = new QDockWidget(title);
  dock->setWidget(content);
  addDockWidget(area, dock);
  view_menu_->addAction(dock->toggleViewAction());
  flight_widgets_ << dock;
  return dock;
}

void MainWindow::makeDocks() {
  setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
  QDockWidget* facts = addDock("Flight", new FactsPanel(document_), Qt::LeftDockWidgetArea);
  settings_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
  addDock("Settings", settings_, Qt::LeftDockWidgetArea);
  QDockWidget* scene = addDock("3D", new SceneView(document_), Qt::RightDockWidgetArea);
  QDockWidget* matches = addDock("Matches", matches_, Qt::RightDockWidgetArea);
  QDockWidget* plots = addDock("Uncertainty and error", new PlotView(document_), Qt::BottomDockWidgetArea);
  tabifyDockWidget(plots, addDock("Updates", new UpdatesTable(document_), Qt::BottomDockWidgetArea));
  const auto arrange = [=, this] {
    plots->raise();
    resizeDocks({facts, scene}, {width() / 5, width() / 3}, Qt::Horizontal);
    resizeDocks({plots}, {height() / 4}, Qt::Vertical);
    resizeDocks({scene, matches}, {height() * 4 / 11, height() * 3 / 11}, Qt::Vertical);
  };
  connect(pages_, &QStackedWidget::currentChanged, this, [this, arrange] {
    if (pages_->currentWidget() != map_) return;
    for (QWidget* widget : flight_widgets_) widget->show();
    arrange();
  });
}

void MainWindow::open(const std::filesystem::path& path, Then then, const std::filesystem::path& folder) {
  if (worker_.isBusy()) return;
  after_opening_ = then;
  worker_.start([=](Progress& /*progress*/) { return openProject(projectFor(path, folder)); });
}

void MainWindow::simulate(const QString& scenario, Then then) {
  if (worker_.isBusy() || scenario.isEmpty()) return;
  after_opening_ = then;
  worker_.start([source = toPath(scenario)](Progress& progress) {
    const std::filesystem::path folder = projectsFolder() / "simulated" / source.stem();
    app::simulateFlight(app::loadScenario(source), 1, folder, progress);
    return openProject(projectFor(folder, {}));
  });
}

void MainWindow::run() {
  if (!run_->isEnabled()) return;
  after_opening_ = Then::kShow;
  worker_.start([project = settings_->project()](Progress& progress) {
    app::runProject(project, progress);
    return openProject(project);
  });
}

void MainWindow::showFlight(const std::shared_ptr<const OpenFlight>& flight) {
  pages_->setCurrentWidget(map_);
  document_.open(flight);
  setWindowTitle(toQt(flight->results.name) + " — Triptych");
  enableActions();
  if (after_opening_ == Then::kRun) run();
}

void MainWindow::enableActions() {
  const bool busy = worker_.isBusy();
  for (QAction* action : openers_) action->setEnabled(!busy);
  settings_->setEnabled(!busy);
  run_->setEnabled(!busy && document_.isOpen() && settings_->isValid());
  cancel_->setEnabled(busy);
  report_->setEnabled(document_.flight().has_results);
}

bool MainWindow::isIdle() const {
  return !worker_.isBusy() && !map_->isBusy() && !matches_->isBusy();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!worker_.isBusy() && event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  const QList<QUrl> urls = event->mimeData()->urls();
  if (urls.size() > 1)
    return banner_->showFault("Drop one flight at a time. For photos, drop the folder that holds them.");
  open(toPath(urls.value(0).toLocalFile()));
}

void MainWindow::closeEvent(QCloseEvent* event) {
  if (worker_.isBusy() &&
      QMessageBox::question(this, "Triptych", "A run is under way. Cancel it and quit?") != QMessageBox::Yes)
    event->ignore();
}

}  // namespace triptych::ui
