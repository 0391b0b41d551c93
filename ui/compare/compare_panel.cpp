#include "ui/compare/compare_panel.h"

#include <QFileDialog>
#include <QGridLayout>
#include <QInputDialog>
#include <QPushButton>

#include "app/compare/kept_runs.h"
#include "ui/document/opening.h"

namespace triptych::ui {

ComparePanel::ComparePanel(Session& session, QWidget* parent)
    : QWidget(parent),
      session_(session),
      choices_(new QComboBox),
      controls_(new QWidget),
      swipe_(new QSlider(Qt::Horizontal)),
      flicker_(new QCheckBox("Flicker")),
      facts_(new FactsText("The comparison")),
      changes_(new QListWidget) {
  for (const auto& [widget, name] :
       {std::pair<QWidget*, QString>(choices_, "Compare with"), {swipe_, "Swipe"}, {changes_, "Changes"}}) {
    widget->setObjectName(name);
    widget->setAccessibleName(name);
  }
  choices_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  swipe_->setRange(0, 100);
  swipe_->setValue(50);
  swipe_->setToolTip("Swipe between the two mosaics");
  changes_->setFrameShape(QFrame::NoFrame);
  auto* keep_button = new QPushButton("Keep this run…");
  keep_button->setToolTip("Keep these results under a name, to compare later runs with");
  auto* row = new QHBoxLayout(controls_);
  row->setContentsMargins({});
  row->addWidget(swipe_, 1);
  row->addWidget(flicker_);
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(4, 4, 4, 0);
  layout->addWidget(choices_, 0, 0);
  layout->addWidget(keep_button, 0, 1);
  layout->addWidget(controls_, 1, 0, 1, 2);
  layout->addWidget(facts_, 2, 0, 1, 2);
  layout->addWidget(changes_, 3, 0, 1, 2);
  layout->setColumnStretch(0, 1);
  const auto swipe = [this] { swiped(swipe_->value() / 100.0); };
  connect(swipe_, &QSlider::valueChanged, this, swipe);
  connect(flicker_, &QCheckBox::toggled, this, [=, this](bool flickers) {
    swipe_->setEnabled(!flickers);
    flickers ? flicker_timer_.start(500) : flicker_timer_.stop();
    swipe();
  });
  connect(&flicker_timer_, &QTimer::timeout, this, [this, share = 0.0]() mutable { swiped(share = 1 - share); });
  connect(choices_, &QComboBox::activated, this, &ComparePanel::choose);
  connect(keep_button, &QPushButton::clicked, this, &ComparePanel::keep);
  connect(changes_, &QListWidget::currentRowChanged, this, [this](int index) {
    if (index >= 0)
      session_.selection().placeWanted(session_.document().comparison().value().facts.changes.at(index).place);
  });
  connect(&session.document(), &Document::comparisonChanged, this, &ComparePanel::showComparison);
  connect(&session.worker(), &Worker::busyChanged, this, &ComparePanel::listChoices);
  connect(&session.document(), &Document::flightChanged, this, &ComparePanel::listChoices);
}

void ComparePanel::listChoices() {
  const Document& document = session_.document();
  setEnabled(document.flight().has_results && !session_.worker().isBusy());
  choices_->clear();
  choices_->addItem(document.comparison() ? "Stop comparing" : "Compare with…");
  for (const std::filesystem::path& folder :
       document.isOpen() ? app::keptRuns(document.project()) : std::vector<std::filesystem::path>())
    choices_->addItem(toQt(folder.filename()), toQt(folder));
  choices_->addItem("Another project…");
}

void ComparePanel::choose(int index) {
  if (index == 0) return session_.document().setComparison({});
  QString other = choices_->itemData(index).toString();
  if (other.isEmpty())
    other =
        QFileDialog::getOpenFileName(this, "Compare with a project", toQt(projectsFolder()), "Projects (*.triptych)");
  other.isEmpty() ? listChoices() : session_.compare(toPath(other));
}

void ComparePanel::keep() {
  const QString name = QInputDialog::getText(this, "Keep this run", "Name").trimmed();
  if (!name.isEmpty()) session_.keepRun(name);
}

void ComparePanel::showComparison() {
  const std::optional<OpenComparison>& comparison = session_.document().comparison();
  listChoices();
  const QSignalBlocker quiet(changes_);
  changes_->clear();
  controls_->setVisible(comparison.has_value());
  changes_->setVisible(comparison.has_value());
  if (!comparison) {
    flicker_->setChecked(false);
    return facts_->setSections(
        {{"",
          {},
          {"Another mosaic is registered on this one. You can then swipe between them, and see what has changed."},
          Tone::kQuiet}});
  }
  choices_->setPlaceholderText(toQt(comparison->name));
  choices_->setCurrentIndex(-1);
  std::vector<app::Fact> facts = app::factsOf(comparison->facts);
  facts.front() = {"Saved in", comparison->folder.lexically_relative(session_.document().project().folder)};
  facts_->setSections({{"", facts, sentencesOf(comparison->facts.findings.assumptions), Tone::kQuiet}});
  for (const app::Comparison::Change& change : comparison->facts.changes)
    changes_->addItem(QString::asprintf("%d: %.0f m², %.1f times the threshold", changes_->count() + 1, change.area_m2,
                                        change.strength));
}

}  // namespace triptych::ui
