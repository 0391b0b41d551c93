#include "ui/window/welcome_page.h"

#include <QAction>
#include <QCommandLinkButton>
#include <QDir>
#include <QFileInfo>
#include <QGridLayout>
#include <QLabel>
#include <QListWidget>
#include <QSettings>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QWidget* makeHeader(const QList<QAction*>& openers) {
  auto* emblem = new QLabel;
  emblem->setPixmap(icon("triptych").pixmap(88));
  auto* buttons = new QHBoxLayout;
  for (QAction* action : openers) {
    auto* button = new QPushButton(action->text().remove('&'));
    button->setMinimumSize(150, 32);
    button->setToolTip(action->toolTip());
    QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
    buttons->addWidget(button);
  }
  buttons->addStretch();
  auto* header = new QWidget;
  auto* layout = new QGridLayout(header);
  layout->setContentsMargins(0, 0, 0, 16);
  layout->setHorizontalSpacing(20);
  layout->setColumnStretch(1, 1);
  layout->addWidget(emblem, 0, 0, 3, 1);
  layout->addWidget(new QLabel("<h1>Triptych</h1>"), 0, 1);
  layout->addWidget(makeLabel("Drop photos, a video, a log, a flight folder or a project here."), 1, 1);
  layout->addLayout(buttons, 2, 1);
  return header;
}

}  // namespace

std::vector<Demo> demos() {
  return {
      {"Map a flight", "A circuit over farmland, with GNSS, an IMU and a camera.", "demo", {}},
      {"Lose GNSS",
       "The fixes stop after 30 s, and the images hold the drift.",
       "demo-outage",
       {.aid = "gnss,sequential,loop", .deny_gnss = {"30:"}}},
      {"Mend a drifted flight",
       "The IMU alone drifts far off. In Triplets, go to the last frame and close the loop by hand.",
       "demo-drift",
       {.aid = "none"}},
      {"Work in a video",
       "A drone's clip. In Video, step through it, and click, measure and mark.",
       "demo-video",
       {},
       "demo-video",
       true},
      {"Scan from high up", "A narrow camera sweeps, and its frames join into a strip.", "demo-scan", {}, "demo-scan"},
      {"Fly in a group",
       "Two aircraft with no GNSS find their place from a third one's frames.",
       "demo-group",
       {},
       "demo-group"}};
}

WelcomePage::WelcomePage(const QList<QAction*>& openers, QWidget* parent) : QWidget(parent), recent_(new QListWidget) {
  recent_->setObjectName("Recent projects");
  recent_->setAccessibleName(recent_->objectName());
  recent_->setTextElideMode(Qt::ElideMiddle);
  recent_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  recent_->setSpacing(3);
  auto* choices = new QVBoxLayout;
  for (const Demo& demo : demos()) {
    auto* button = new QCommandLinkButton(demo.title, demo.description);
    button->setObjectName(demo.name);
    button->setIcon(icon("run"));
    connect(button, &QPushButton::clicked, this, [this, demo] { demoChosen(demo); });
    choices->addWidget(button);
  }
  auto* layout = new QGridLayout(this);
  layout->setHorizontalSpacing(24);
  layout->addWidget(makeHeader(openers), 1, 1, 1, 2);
  layout->addWidget(new QLabel("<h3>Recent projects</h3>"), 2, 1);
  layout->addWidget(new QLabel("<h3>Demos</h3>"), 2, 2);
  layout->addWidget(recent_, 3, 1);
  layout->addLayout(choices, 3, 2);
  for (const int column : {1, 2}) layout->setColumnMinimumWidth(column, 340);
  for (const int column : {0, 3}) layout->setColumnStretch(column, 1);
  layout->setRowStretch(0, 2);
  layout->setRowStretch(4, 3);
  for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated})
    connect(recent_, signal, this,
            [this](const QListWidgetItem* item) { projectChosen(item->data(Qt::UserRole).toString()); });
  listRecent();
}

QStringList WelcomePage::recentProjects() {
  QStringList files = QSettings().value("recent").toStringList();
  files.removeIf([](const QString& file) { return !QFileInfo::exists(file); });
  return files;
}

void WelcomePage::noteRecent(const QString& project_file) {
  constexpr qsizetype kMost = 10;
  QStringList files = QSettings().value("recent").toStringList();
  files.removeAll(project_file);
  files.prepend(project_file);
  QSettings().setValue("recent", files.mid(0, kMost));
  listRecent();
}

void WelcomePage::listRecent() {
  recent_->clear();
  for (const QString& file : recentProjects()) {
    const QDir folder = QFileInfo(file).dir();
    QString place = folder.path();
    if (place.startsWith(QDir::homePath() + "/")) place.replace(0, QDir::homePath().size(), "~");
    (new QListWidgetItem(icon("open"), folder.dirName() + "\n" + place, recent_))->setData(Qt::UserRole, file);
  }
  if (recent_->count() == 0)
    (new QListWidgetItem("Projects that you run or save appear here.", recent_))->setFlags(Qt::NoItemFlags);
}

}  // namespace triptych::ui
