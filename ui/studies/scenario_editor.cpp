#include "ui/studies/scenario_editor.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QSettings>
#include <QTextBlock>

#include "app/files/staged_files.h"
#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr const char* kFilter = "Scenarios (*.yaml *.yml)";

}  // namespace

ScenarioEditor::ScenarioEditor(QWidget* parent)
    : QWidget(parent), choices_(new QComboBox), editor_(new QPlainTextEdit), status_(makeLabel()) {
  choices_->setObjectName("Built-in scenarios");
  choices_->setAccessibleName(choices_->objectName());
  choices_->setPlaceholderText("Your own scenario");
  for (const std::string& name : app::builtInScenarios()) choices_->addItem(toQt(name));
  editor_->setAccessibleName("The scenario, in YAML");
  editor_->setFont(QFont("DejaVu Sans Mono", font().pointSize()));
  editor_->setTabChangesFocus(true);
  editor_->setAcceptDrops(false);
  status_->setObjectName("Scenario status");
  auto* open = new QPushButton("Open…");
  auto* save = new QPushButton("Save as…");
  auto* top = new QHBoxLayout;
  top->addWidget(choices_, 1);
  top->addWidget(open);
  top->addWidget(save);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addLayout(top);
  layout->addWidget(editor_, 1);
  layout->addWidget(status_);

  connect(choices_, &QComboBox::textActivated, this, &ScenarioEditor::load);
  connect(open, &QPushButton::clicked, this,
          [this] { load(QFileDialog::getOpenFileName(this, "Open a scenario", {}, kFilter)); });
  connect(save, &QPushButton::clicked, this, &ScenarioEditor::saveAs);
  connect(editor_, &QPlainTextEdit::textChanged, this, &ScenarioEditor::check);
  editor_->setPlainText(QSettings().value("scenario", toQt(app::scenarioText("three-view-loop"))).toString());
  connect(editor_, &QPlainTextEdit::textChanged, this, [this] { QSettings().setValue("scenario", text()); });
}

QString ScenarioEditor::text() const {
  return editor_->toPlainText();
}

void ScenarioEditor::load(const QString& name_or_file) {
  if (name_or_file.isEmpty()) return;
  try {
    const QString loaded = toQt(app::scenarioText(name_or_file.toStdString()));
    editor_->selectAll();
    editor_->insertPlainText(loaded);
    editor_->moveCursor(QTextCursor::Start);
  } catch (const InputError& error) {
    report(error.what(), true);
  }
}

void ScenarioEditor::saveAs() {
  const QString file = QFileDialog::getSaveFileName(this, "Save the scenario", "scenario.yaml", kFilter);
  try {
    if (!file.isEmpty()) app::replaceFile(toPath(file), text().toStdString());
  } catch (const std::runtime_error& error) {
    report(error.what(), true);
  }
}

void ScenarioEditor::check() {
  int built_in = choices_->count() - 1;
  while (built_in >= 0 && toQt(app::scenarioText(choices_->itemText(built_in).toStdString())) != text()) --built_in;
  choices_->setCurrentIndex(built_in);
  scenario_.reset();
  try {
    scenario_ = app::parseScenario(text().toStdString(), "The scenario");
    report(QString("%1 s of flight; %2.")
               .arg(scenario_->plan.duration())
               .arg(toQt(countOf(scenario_->study.methods.size(), "method"))),
           false);
  } catch (const InputError& error) {
    report(error.what(), true);
  }
  changed();
}

void ScenarioEditor::report(const QString& message, bool is_fault) {
  status_->setText(message);
  status_->setForegroundRole(roleOf(is_fault ? Tone::kWarning : Tone::kQuiet));
  const int line = QRegularExpression("^The scenario, line (\\d+)").match(message).captured(1).toInt();
  QTextEdit::ExtraSelection marked{QTextCursor(editor_->document()->findBlockByNumber(line - 1))};
  marked.format.setBackground(faded(colours::kRejected, 60));
  marked.format.setProperty(QTextFormat::FullWidthSelection, true);
  editor_->setExtraSelections(line == 0 ? QList<QTextEdit::ExtraSelection>() : QList{marked});
}

}  // namespace triptych::ui
