#include "ui/window/workspaces.h"

#include <QActionGroup>
#include <QDockWidget>
#include <QSettings>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr int kLayoutVersion = 7;  // Raise it when a dock is added, so that remembered layouts do not hide it.
constexpr std::array kNames{
    std::pair("Start", "Recent projects and the demos"),
    std::pair("Set up", "What was read, and the settings for the next run"),
    std::pair("Review", "Where the flight went, what it saw and how far to trust it"),
    std::pair("Video", "Step through the video or the frames, and locate, measure and mark what they show"),
    std::pair("Log", "Plot any channel of the log, and read its events"),
    std::pair("Triplets", "Close a loop by hand"),
    std::pair("Control", "Mark surveyed points, or fix the position on the basemap by hand"),
    std::pair("Studies", "Edit and run a Monte Carlo study")};

constexpr std::array kWorkspaceDigits{1, 2, 3, 7, 8, 4, 5, 6};

QString keyOf(Workspace workspace) {
  return QString("layouts/") + kNames.at(static_cast<std::size_t>(workspace)).first;
}

}  // namespace

Workspaces::Workspaces(QMainWindow& window) : window_(window), switches_(new QActionGroup(this)) {
  window.setDockOptions(QMainWindow::AllowNestedDocks | QMainWindow::AllowTabbedDocks);
  for (int i = 0; i < std::ssize(kNames); ++i) {
    QAction* action = switches_->addAction(kNames[i].first);
    action->setCheckable(true);
    action->setShortcut(QKeySequence(QString("Ctrl+%1").arg(kWorkspaceDigits.at(i))));
    connect(explain(action, kNames[i].second), &QAction::triggered, this,
            [this, i] { show(static_cast<Workspace>(i)); });
  }
  switches().front()->setChecked(true);
}

QList<QAction*> Workspaces::switches() const {
  return switches_->actions();
}

void Workspaces::addDock(const QString& title, QWidget* content) {
  QDockWidget* dock = docks_[title] = new QDockWidget(title);
  dock->setObjectName(title + " dock");
  dock->setWidget(content);
  window_.addDockWidget(Qt::RightDockWidgetArea, dock);
  dock->hide();
}

void Workspaces::show(Workspace workspace) {
  if (workspace == current_) return;
  remember();
  current_ = workspace;
  switches().at(static_cast<int>(workspace))->setChecked(true);
  changed();
  if (!showsFlight() || !window_.restoreState(QSettings().value(keyOf(workspace)).toByteArray(), kLayoutVersion))
    arrange();
}

void Workspaces::raise(const QString& title) const {
  docks_.at(title)->raise();
}

void Workspaces::remember() const {
  if (showsFlight()) QSettings().setValue(keyOf(current_), window_.saveState(kLayoutVersion));
}

void Workspaces::resetLayout() {
  QSettings().remove("layouts");
  arrange();
}

QDockWidget* Workspaces::place(Qt::DockWidgetArea area, const QStringList& tabs, Qt::Orientation orientation) {
  QDockWidget* first = docks_.at(tabs.front());
  window_.addDockWidget(area, first, orientation);
  for (const QString& title : tabs) {
    if (title != tabs.front()) window_.tabifyDockWidget(first, docks_.at(title));
    docks_.at(title)->show();
  }
  first->raise();
  return first;
}

void Workspaces::arrange() {
  for (const auto& [title, dock] : docks_) {
    dock->setFloating(false);
    window_.removeDockWidget(dock);
  }
  placeDocks();
  // A dock that belongs to no area would float when it is opened from the menu.
  for (const auto& [title, dock] : docks_) {
    if (dock->isHidden()) window_.addDockWidget(Qt::RightDockWidgetArea, dock);
  }
}

void Workspaces::placeDocks() {
  const int width = window_.width();
  const int height = window_.height();
  const int side = std::clamp(width / 5, 300, 380);
  window_.setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
  window_.setCorner(Qt::BottomRightCorner,
                    current_ >= Workspace::kTriplets ? Qt::BottomDockWidgetArea : Qt::RightDockWidgetArea);
  if (current_ == Workspace::kSetUp) {
    window_.resizeDocks({place(Qt::LeftDockWidgetArea, {"Flight"}),
                         place(Qt::RightDockWidgetArea, {"Settings", "Layers", "Scan", "Video"})},
                        {side + 30, side + 40}, Qt::Horizontal);
    window_.resizeDocks({place(Qt::BottomDockWidgetArea, {"Filmstrip"})}, {height / 7}, Qt::Vertical);
  } else if (current_ == Workspace::kReview) {
    QDockWidget* facts = place(Qt::LeftDockWidgetArea, {"Flight", "Layers", "Ground point"});
    QDockWidget* scene = place(Qt::RightDockWidgetArea, {"3D", "Scan", "Video", "Marks"});
    QDockWidget* matches = place(Qt::RightDockWidgetArea, {"Matches", "Match matrix", "Fix", "Compare"});
    window_.resizeDocks({facts, scene}, {side - 20, width * 3 / 10}, Qt::Horizontal);
    window_.resizeDocks({scene, matches, place(Qt::BottomDockWidgetArea, {"Plots", "Updates", "Graph"})},
                        {height * 2 / 5, height * 2 / 5, height * 3 / 10}, Qt::Vertical);
  } else if (current_ == Workspace::kVideo || current_ == Workspace::kLog) {
    QDockWidget* map = place(Qt::RightDockWidgetArea, {"Map"});
    QDockWidget* facts = place(Qt::RightDockWidgetArea, current_ == Workspace::kLog
                                                            ? QStringList{"Events", "Cursor"}
                                                            : QStringList{"Cursor", "Marks", "Ground point", "Layers"});
    window_.resizeDocks({map}, {std::max(side + 60, width / 4)}, Qt::Horizontal);
    window_.resizeDocks({map, facts}, {height * 2 / 5, height / 2}, Qt::Vertical);
  } else if (showsFlight()) {
    const bool is_control = current_ == Workspace::kControl;
    window_.resizeDocks({place(Qt::LeftDockWidgetArea, {is_control ? "Control points" : "Triplets"}),
                         place(Qt::RightDockWidgetArea, {"Layers", "Ground point"})},
                        {side + 50, side - 40}, Qt::Horizontal);
    window_.resizeDocks({place(Qt::BottomDockWidgetArea, is_control ? QStringList{"Control marks", "Fix by hand"}
                                                                    : QStringList{"Triplet frames"}),
                         place(Qt::BottomDockWidgetArea, {"Filmstrip"})},
                        {height * 7 / 20, height / 11}, Qt::Vertical);
  }
}

}  // namespace triptych::ui
