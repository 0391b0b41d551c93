#include "ui/window/welcome_page.h"

#include <QAction>
#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>

#include "ui/style/style.h"

namespace triptych::ui {

WelcomePage::WelcomePage(const QList<QAction*>& choices, QWidget* parent) : QWidget(parent) {
  auto* emblem = new QLabel;
  emblem->setPixmap(icon("triptych").pixmap(112));
  auto* words =
      new QLabel("<h1>Triptych</h1><p>Drop a flight folder, a folder of photos, a EuRoC folder or a project here.</p>");
  words->setAlignment(Qt::AlignCenter);
  auto* buttons = new QHBoxLayout;
  buttons->addStretch();
  for (QAction* action : choices) {
    auto* button = new QPushButton(action->text());
    button->setMinimumSize(150, 34);
    connect(button, &QPushButton::clicked, action, &QAction::trigger);
    buttons->addWidget(button);
  }
  buttons->addStretch();

  auto* layout = new QVBoxLayout(this);
  layout->addStretch(2);
  layout->addWidget(emblem, 0, Qt::AlignCenter);
  layout->addWidget(words);
  layout->addSpacing(16);
  layout->addLayout(buttons);
  layout->addStretch(3);
}

}  // namespace triptych::ui
