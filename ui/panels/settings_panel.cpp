#include "ui/panels/settings_panel.h"

#include <QAction>
#include <QFileDialog>

#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr const char* kPathSeparator = " | ";

std::string valueOf(const QComboBox& choice) {
  return choice.currentIndex() <= 0 ? "" : choice.currentText().toStdString();
}

void setValue(QComboBox& choice, const std::string& value) {
  choice.setCurrentIndex(std::max(choice.findText(toQt(value), Qt::MatchFixedString), 0));
}

}  // namespace

SettingsPanel::SettingsPanel(const Document& document, QWidget* parent)
    : QWidget(parent),
      document_(document),
      form_(new QFormLayout(this)),
      aids_{{app::Aid::kGnss, new QCheckBox("GNSS")},
            {app::Aid::kSequential, new QCheckBox("Images")},
            {app::Aid::kLoop, new QCheckBox("Loops")}},
      mosaic_(new QCheckBox("Make the mosaic")),
      fault_(new QLabel) {
  form_->setVerticalSpacing(4);
  auto* aids = new QHBoxLayout;
  for (const auto& [aid, box] : aids_) {
    box->setObjectName(toQt(app::nameOf(aid)));
    aids->addWidget(box);
  }
  form_->addRow("Aids", aids);
  denied_ = addField("Deny GNSS", "--deny-gnss", "seconds, such as 60:120");
  terrain_ = addField("Terrain", "--dtm", "the flight's own, if any");
  addBrowser(terrain_, [this] { return QFileDialog::getOpenFileNames(this, "Terrain model").join(kPathSeparator); });
  datum_ = addChoice("Its heights", {"ellipsoid", "egm96"});
  unit_ = addChoice("Its unit", {"m", "ft", "us-ft"});
  terrain_crs_ = addField("Its CRS", "--dtm-crs", "as the file says");
  form_->addRow("", mosaic_);
  gsd_ = addField("Pixel (m)", "--gsd", "the frames' own");
  crs_ = addField("CRS", "--crs", "the local UTM zone");
  folder_ = addField("Results in", "--out", "a folder");
  addBrowser(folder_, [this] { return QFileDialog::getExistingDirectory(this, "Folder for the results"); });
  fault_->setTextFormat(Qt::PlainText);
  fault_->setWordWrap(true);
  fault_->setStyleSheet("color: " + colours::kWarningText.name());
  fault_->hide();
  form_->addRow(fault_);
  connect(&document, &Document::flightChanged, this, &SettingsPanel::showProject);
}

QLineEdit* SettingsPanel::addField(const QString& label, const std::string& option, const QString& placeholder) {
  auto* field = new QLineEdit;
  field->setObjectName(toQt(option));
  field->setPlaceholderText(placeholder);
  labels_[option] = label.toStdString();
  form_->addRow(label, field);
  connect(field, &QLineEdit::textChanged, this, &SettingsPanel::check);
  return field;
}

QComboBox* SettingsPanel::addChoice(const QString& label, const QStringList& values) {
  auto* choice = new QComboBox;
  choice->addItems(QStringList("as the file says") + values);
  form_->addRow(label, choice);
  return choice;
}

void SettingsPanel::addBrowser(QLineEdit* field, const std::function<QString()>& choose) {
  QAction* action = field->addAction(icon("open"), QLineEdit::TrailingPosition);
  action->setToolTip("Browse");
  connect(action, &QAction::triggered, this, [field, choose] {
    if (const QString chosen = choose(); !chosen.isEmpty()) field->setText(chosen);
  });
}

void SettingsPanel::showProject() {
  const OpenFlight& flight = document_.flight();
  const app::Settings& settings = flight.project.settings;
  const app::Aids wanted = app::parseSettings(settings).aids.value_or(flight.available_aids);
  for (const auto& [aid, box] : aids_) {
    box->setEnabled(flight.available_aids.contains(aid));
    box->setChecked(box->isEnabled() && wanted.contains(aid));
  }
  QStringList spans;
  for (const std::string& span : settings.deny_gnss) spans << toQt(span);
  denied_->setText(spans.join(", "));
  QStringList models;
  for (const std::filesystem::path& model : settings.dtm) models << toQt(model);
  terrain_->setText(models.join(kPathSeparator));
  setValue(*datum_, settings.dtm_heights);
  setValue(*unit_, settings.dtm_unit);
  terrain_crs_->setText(toQt(settings.dtm_crs));
  mosaic_->setChecked(settings.mosaic);
  gsd_->setText(settings.gsd_m ? QString::number(*settings.gsd_m, 'g', 10) : "");
  crs_->setText(toQt(settings.crs));
  folder_->setText(toQt(flight.project.folder));
}

app::Project SettingsPanel::project() const {
  app::Project project = document_.flight().project;
  app::Settings& settings = project.settings;
  app::Aids aids;
  for (const auto& [aid, box] : aids_) {
    if (box->isChecked()) aids.insert(aid);
  }
  settings.aid = aids == document_.flight().available_aids ? "" : app::nameOf(aids);
  settings.deny_gnss.clear();
  for (const QString& span : denied_->text().trimmed().split(',', Qt::SkipEmptyParts))
    settings.deny_gnss.push_back(span.trimmed().toStdString());
  settings.dtm.clear();
  for (const QString& model : terrain_->text().split(kPathSeparator, Qt::SkipEmptyParts))
    settings.dtm.push_back(toPath(model));
  settings.dtm_heights = valueOf(*datum_);
  settings.dtm_unit = valueOf(*unit_);
  settings.dtm_crs = terrain_crs_->text().trimmed().toStdString();
  settings.mosaic = mosaic_->isChecked();
  settings.crs = crs_->text().trimmed().toStdString();
  settings.gsd_m = app::parseNumber(gsd_->text().replace(',', '.').toStdString());
  if (!settings.gsd_m && !gsd_->text().trimmed().isEmpty())
    throw InputError(labels_.at("--gsd"), "this is not a number", "Give a size in metres, such as 0.5");
  project.folder = toPath(folder_->text());
  if (project.folder.empty()) throw InputError(labels_.at("--out"), "no folder is given", "Choose one");
  app::parseSettings(
      settings, [this](const std::string& option) { return labels_.contains(option) ? labels_.at(option) : option; });
  return project;
}

void SettingsPanel::check() {
  try {
    std::ignore = project();
    fault_->clear();
  } catch (const InputError& error) {
    fault_->setText(error.what());
  }
  fault_->setVisible(!isValid());
  edited();
}

}  // namespace triptych::ui
