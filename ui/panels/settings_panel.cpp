#include "ui/panels/settings_panel.h"

#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QScopedValueRollback>

#include "app/pipeline/plan/plan.h"
#include "app/settings/setting_text.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {
namespace {

/// Leaves undo and redo to the document, whose history holds the typing too.
class SettingEdit : public QLineEdit {
 protected:
  bool event(QEvent* event) override;
};

}  // namespace

bool SettingEdit::event(QEvent* event) {
  if (event->type() == QEvent::ShortcutOverride) {
    const auto& key = *static_cast<QKeyEvent*>(event);
    if (key.matches(QKeySequence::Undo) || key.matches(QKeySequence::Redo)) return false;
  }
  return QLineEdit::event(event);
}

SettingsPanel::SettingsPanel(Document& document, QWidget* parent)
    : QScrollArea(parent), document_(document), form_(new QFormLayout(new QWidget)) {
  setFrameShape(NoFrame);
  setWidgetResizable(true);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  form_->setVerticalSpacing(3);
  for (const app::SettingRow& setting : app::settingRows()) {
    if (!setting.is_typed) continue;
    if (!headings_.contains(toQt(setting.group))) addHeading(toQt(setting.group));
    if (rows_.empty()) addSwitches();
    setting.holds<bool>() ? addFlag(setting) : addRow(setting);
  }
  setWidget(form_->parentWidget());
  setMinimumWidth(widget()->minimumSizeHint().width() + 16);
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    for (auto& [option, row] : rows_) row.taken = is_another_project ? "\n" : row.taken;
  });
  connect(&document, &Document::projectChanged, this, &SettingsPanel::showProject);
  connect(&document, &Document::checked, this, &SettingsPanel::showFaults);
}

void SettingsPanel::addHeading(const QString& title) {
  auto* heading = headings_[title] = new QLabel("<b>" + title + "</b>");
  heading->setContentsMargins(0, rows_.empty() ? 0 : 5, 0, 0);
  form_->addRow(heading);
}

void SettingsPanel::addSwitches() {
  auto* layout = new QGridLayout;
  for (const app::Aid aid : nav::choosableAids()) {
    auto* box = aids_[aid] = new QCheckBox(nav::entryOf(aid).label);
    box->setObjectName(toQt(app::nameOf(aid)));
    box->setToolTip(nav::entryOf(aid).help);
    const int place = layout->count();
    layout->addWidget(box, place / 2, place % 2);
    connect(box, &QCheckBox::clicked, this, [this] {
      app::Aids chosen;
      for (const auto& entry : aids_) {
        if (entry.second->isChecked()) chosen.insert(entry.first);
      }
      const bool is_all = chosen == availableAids();
      document_.edit("Change the aids",
                     [&](app::Project& project) { project.settings.aid = is_all ? "" : app::nameOf(chosen); });
    });
  }
  form_->addRow(labelOf("--aid"), layout);
}

void SettingsPanel::addFlag(const app::SettingRow& setting) {
  const auto member = std::get<bool app::Settings::*>(setting.member);
  auto* box = flags_.emplace_back(new QCheckBox(toQt(setting.label)), member).first;
  box->setObjectName(toQt(setting.option));
  box->setToolTip(toQt(setting.help));
  form_->addRow("", box);
  connect(box, &QCheckBox::clicked, this, [this, box, member](bool is_on) {
    document_.edit(QString("Switch \"%1\"").arg(box->text()),
                   [&](app::Project& project) { project.settings.*member = is_on; });
  });
}

void SettingsPanel::addRow(const app::SettingRow& setting) {
  Row& row = rows_[toQt(setting.option)] = {&setting, nullptr, makeLabel({}, Tone::kWarning)};
  if (setting.choices.empty()) {
    auto* line = new SettingEdit;
    line->setPlaceholderText(placeholderOf(setting));
    line->setMaxLength(1'000'000);
    connect(line, &QLineEdit::textEdited, this, [this, &row](const QString& text) { take(row, text, true); });
    if (setting.namesFiles()) {
      connect(explain(line->addAction(icon("open"), QLineEdit::TrailingPosition), "Browse"), &QAction::triggered, this,
              [this, &row] {
                const QString title = toQt(row.setting->label);
                const QString filter = toQt(row.setting->filter);
                const QString chosen = app::isList(*row.setting)
                                           ? QFileDialog::getOpenFileNames(this, title, {}, filter).join(kPathSeparator)
                                           : QFileDialog::getOpenFileName(this, title, {}, filter);
                if (!chosen.isEmpty()) take(row, chosen, false);
              });
    }
    row.editor = line;
  } else {
    auto* choice = new QComboBox;
    const bool is_named = std::ranges::count(setting.choices, setting.unset) > 0;
    choice->addItem(is_named ? "the default" : placeholderOf(setting));
    for (const std::string& name : setting.choices) choice->addItem(toQt(name));
    connect(choice, &QComboBox::activated, this,
            [this, &row, choice](int index) { take(row, index == 0 ? "" : choice->itemText(index), false); });
    row.editor = choice;
  }
  row.editor->setObjectName(toQt(setting.option));
  row.editor->setToolTip(tipOf(setting));
  form_->addRow(toQt(setting.label), row.editor);
  form_->addRow(row.fault);
  form_->setRowVisible(row.fault, false);
}

void SettingsPanel::take(Row& row, const QString& text, bool is_typing) {
  const QScopedValueRollback<const Row*> typing(typing_in_, is_typing ? &row : nullptr);
  row.typing_fault.clear();
  try {
    document_.edit(
        "Change " + toQt(row.setting->label),
        [&](app::Project& project) { takeTyped(*row.setting, text, project.settings); },
        is_typing ? toQt(row.setting->option) : "");
  } catch (const InputError& error) {
    row.typing_fault = error.what();
  }
  showFaults();
}

app::Aids SettingsPanel::availableAids() const {
  const auto& recording = document_.flight().recording;
  app::Aids aids = recording ? app::availableAids(*recording, document_.project()) : app::Aids();
  if (!document_.project().settings.poses.empty()) aids.insert(app::Aid::kGnss);
  return aids;
}

void SettingsPanel::showProject() {
  const app::Project& project = document_.project();
  const auto& recording = document_.flight().recording;
  const app::Aids available = availableAids();
  for (const auto& [aid, box] : aids_) {
    box->setChecked(document_.options().aids.value_or(available).contains(aid));
    box->setEnabled(recording && (available.contains(aid) || box->isChecked()));
  }
  for (const auto& [box, setting] : flags_) box->setChecked(project.settings.*setting);
  aids_.at(app::Aid::kCooperative)->setVisible(project.isGroup());
  for (const auto& [group, heading] : headings_) {
    const bool is_own = project.isGroup() && (group == app::kNavigationGroup || group == app::kCameraGroup);
    heading->setText("<b>" + group + (is_own ? " of " + toQt(document_.flight().vehicleName()).toHtmlEscaped() : "") +
                     "</b>");
  }
  form_->setRowVisible(headings_.at(app::kLinkGroup), project.isGroup());
  for (auto& [option, row] : rows_) {
    if (row.setting->group == app::kLinkGroup) form_->setRowVisible(row.editor, project.isGroup());
    const QString text = textOf(*row.setting, project.settings);
    if (std::exchange(row.taken, text) == text || &row == typing_in_) continue;
    row.typing_fault.clear();
    if (auto* line = qobject_cast<QLineEdit*>(row.editor)) line->setText(text);
    if (auto* choice = qobject_cast<QComboBox*>(row.editor))
      choice->setCurrentIndex(std::max(choice->findText(text, Qt::MatchFixedString), 0));
  }
  showFaults();
}

void SettingsPanel::showFaults() {
  const Checkup& checkup = document_.checkup();
  for (auto& [option, row] : rows_) {
    QString fault = row.typing_fault;
    for (const auto& found : {checkup.fault, checkup.basemap_fault, checkup.own_fault}) {
      if (fault.isEmpty() && found && found->option == option) fault = found->message;
    }
    row.fault->setText(withLabels(fault));
    form_->setRowVisible(row.fault, !fault.isEmpty());
  }
}

QString SettingsPanel::typingFault() const {
  for (const auto& [option, row] : rows_) {
    if (!row.typing_fault.isEmpty()) return row.typing_fault;
  }
  return {};
}

QString SettingsPanel::faultAt(const QString& option) const {
  return rows_.at(option).fault->text();
}

void SettingsPanel::focusOn(const QString& option) {
  const app::SettingRow* setting = app::rowOfOption(option.toStdString());
  auto* editor = setting != nullptr ? findChild<QWidget*>(toQt(setting->option)) : nullptr;
  if (editor == nullptr) editor = aids_.begin()->second;
  ensureWidgetVisible(editor);
  editor->setFocus();
}

}  // namespace triptych::ui
