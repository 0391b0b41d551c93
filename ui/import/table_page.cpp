#include "ui/import/table_page.h"

#include <QAction>
#include <QComboBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableWidget>

#include "app/formats/words.h"
#include "app/import/recordings/log_files.h"
#include "app/import/tables/table_guess.h"
#include "ui/panels/setting_fields.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr const char* kOffset = "Time offset";
constexpr const char* kWeek = "GPS week";
constexpr const char* kMount = "Mount";
constexpr const char* kCrs = "Coordinate system";

/// The label and the help of each choice.
const std::map<std::string, std::pair<const char*, const char*>> kChoiceTexts{
    {"time_unit", {"Time unit", "Dates need none"}},
    {"time_scale", {"Time scale", "utc leaves times as they are. gps-week is seconds of the week"}},
    {"pressure_unit", {"Pressure unit", "hpa is millibars"}},
    {"rate_unit", {"Rate unit", "rad and deg are increments"}},
    {"force_unit", {"Force unit", "m/s is an increment"}},
    {"axes", {"Axes", "Where x, y and z point: forward, back, right, left, down or up"}},
    {"angle_unit", {"Angle unit", ""}},
    {"height_unit", {"Height unit", ""}},
    {"heights", {"Heights above", "Sea level is egm96"}}};

}  // namespace

TablePage::TablePage(app::TableKind kind, QWidget* parent)
    : QWidget(parent), kind_(kind), file_(new QLineEdit), rows_(new QTableWidget) {
  const app::TableForm& form = app::TableLayout{kind}.form();
  file_->setObjectName(QString(form.key) + " file");
  file_->setPlaceholderText(kind == app::TableKind::kGnss ? "A table, or a .pos, .gpx or .nmea file; or none"
                                                          : "A table, or none");
  connect(file_, &QLineEdit::textChanged, this, [this](const QString& text) {
    showRows(app::guessLayout(toPath(text), kind_).value());
    changed();
  });
  connect(explain(file_->addAction(icon("open"), QLineEdit::TrailingPosition), "Browse"), &QAction::triggered, this,
          [this] {
            if (const QString chosen = QFileDialog::getOpenFileName(this, "Choose a table"); !chosen.isEmpty())
              file_->setText(chosen);
          });
  rows_->setObjectName(QString(form.key) + " rows");
  rows_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  rows_->horizontalHeader()->setDefaultSectionSize(fontMetrics().horizontalAdvance("gimbal_pitch_deg"));
  auto* fields = new QFormLayout;
  for (const std::string& key : form.choices) {
    QComboBox* box = choices_[key] = new QComboBox;
    for (const std::string& value : app::tableChoices().at(key)) box->addItem(toQt(value));
    box->setObjectName(toQt(form.key + (" " + key)));
    box->setToolTip(kChoiceTexts.at(key).second);
    fields->addRow(kChoiceTexts.at(key).first, box);
    connect(box, &QComboBox::activated, this, &TablePage::changed);
  }
  if (kind == app::TableKind::kImu) addLine(*fields, kMount, "roll pitch yaw, in degrees");
  if (kind == app::TableKind::kPoses) {
    addLine(*fields, kCrs, "such as EPSG:32633");
  } else {
    addLine(*fields, kWeek, "for gps-week");
    addLine(*fields, kOffset, "seconds to add");
  }
  auto* layout = new QGridLayout(this);
  layout->addWidget(file_, 0, 0, 1, 2);
  layout->addWidget(rows_, 1, 0);
  layout->addLayout(fields, 1, 1);
  layout->setColumnStretch(0, 1);
}

QLineEdit* TablePage::addLine(QFormLayout& form, const QString& label, const QString& placeholder) {
  QLineEdit* line = lines_[label] = new QLineEdit;
  line->setPlaceholderText(placeholder);
  line->setMinimumWidth(fontMetrics().horizontalAdvance("roll pitch yaw, in degrees") + 16);
  form.addRow(label, line);
  connect(line, &QLineEdit::textChanged, this, &TablePage::changed);
  return line;
}

void TablePage::setFile(const std::filesystem::path& file) {
  file_->setText(toQt(file));
}

void TablePage::showRows(const app::TableLayout& guess) {
  constexpr int kRowsShown = 30;
  roles_.clear();
  rows_->setRowCount(0);
  rows_->setColumnCount(0);
  for (const auto& [key, box] : choices_) box->setCurrentText(toQt(guess.chosen(key)));
  if (app::kindOfFile(guess.file).value_or(app::FileKind::kTable) != app::FileKind::kTable) return;
  try {
    app::TableReader table = app::TableReader::ofAnyForm(guess.file, app::readText(guess.file));
    rows_->setColumnCount(static_cast<int>(table.columns().size()));
    rows_->insertRow(0);
    rows_->setVerticalHeaderItem(0, new QTableWidgetItem("Is"));
    for (int column = 0; const std::string& heading : table.columns()) {
      auto* box = roles_.emplace_back(heading.empty() ? std::to_string(column + 1) : heading, new QComboBox).second;
      box->setObjectName(toQt(guess.form().key + (" column " + heading)));
      box->addItem("unused");
      for (const auto* names : {&guess.form().required, &guess.form().optional}) {
        for (const std::string& name : *names) box->addItem(toQt(name));
      }
      for (const auto& [name, its_heading] : guess.columns)
        box->setCurrentText(its_heading == heading ? toQt(name) : box->currentText());
      connect(box, &QComboBox::activated, this, &TablePage::changed);
      rows_->setHorizontalHeaderItem(column, new QTableWidgetItem(toQt(heading)));
      rows_->setCellWidget(0, column++, box);
    }
    for (int row = 1; row <= kRowsShown && table.next(); ++row) {
      rows_->insertRow(row);
      rows_->setVerticalHeaderItem(row, new QTableWidgetItem(QString::number(table.line())));
      for (int column = 0; const std::string& heading : table.columns())
        rows_->setItem(row, column++, new QTableWidgetItem(toQt(table.text(heading))));
    }
  } catch (const InputError&) {
    return;  // The dialog's preview reports the error.
  }
}

std::optional<app::TableLayout> TablePage::declared() const {
  if (file_->text().isEmpty()) return std::nullopt;
  app::TableLayout layout{kind_, toPath(file_->text())};
  for (const auto& [heading, box] : roles_) {
    if (box->currentIndex() > 0 && !layout.columns.emplace(box->currentText().toStdString(), heading).second)
      throw InputError("column-twice", layout.form().title,
                       phrase("two columns are given as {}", box->currentText().toStdString()), "Mark one as unused");
  }
  for (const auto& [key, box] : choices_) {
    if (box->currentIndex() > 0) layout.choices[key] = box->currentText().toStdString();
  }
  const auto textOf = [&](const char* label) { return lines_.contains(label) ? lines_.at(label)->text() : ""; };
  layout.time_offset_s = typedNumber(textOf(kOffset), kOffset).value_or(0);
  layout.gps_week = typedNumber(textOf(kWeek), kWeek);
  layout.crs = textOf(kCrs).trimmed().toStdString();
  const std::string mount = textOf(kMount).toStdString();
  const auto angles = app::numbersOf(app::wordsOf(mount, " ,;"));
  if (!angles || (!angles->empty() && angles->size() != 3))
    throw InputError("not-a-number", kMount, "this is not three angles", "Write them as 180 0 -90");
  if (!angles->empty()) layout.mount_rpy_deg = Vector3d(angles->data());
  return layout;
}

}  // namespace triptych::ui
