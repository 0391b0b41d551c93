#include "ui/export/export_dialog.h"

#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "app/export/group_export.h"
#include "nav/job/input_error.h"
#include "ui/panels/setting_fields.h"
#include "ui/style/facts_text.h"
#include "ui/window/session.h"

namespace triptych::ui {

namespace fs = std::filesystem;

ExportDialog::ExportDialog(Session& session, const std::vector<nav::Geodetic>& map_region, QWidget* parent)
    : QDialog(parent),
      session_(session),
      form_(new QFormLayout),
      formats_(new QComboBox),
      regions_(new QComboBox),
      track_(new QComboBox),
      kind_(new QComboBox),
      for_each_(new QCheckBox("A file for each vehicle, with its name added")),
      note_(makeLabel({}, Tone::kWarning)) {
  setAttribute(Qt::WA_DeleteOnClose);
  setWindowTitle("Export");
  formats_->setObjectName("--format");
  formats_->setMaxVisibleItems(25);
  for (const app::ExportFormat& entry : app::exportFormats())
    formats_->addItem(QString("%1 — %2").arg(entry.name, entry.description));
  form_->addRow("Format", formats_);
  file_ = addField("File", "--out", {});
  connect(explain(file_->addAction(icon("open"), QLineEdit::TrailingPosition), "Browse"), &QAction::triggered, this,
          &ExportDialog::browse);
  addRegionChoice(map_region);
  gsd_ = addField(labelOf("--gsd"), "--gsd", "metres; the mosaic's own");
  crs_ = addField(labelOf("--crs"), "--crs", "the mosaic's own, or a code such as EPSG:4326");
  track_->addItems({"best", "filtered", "inertial"});
  form_->addRow("Track", track_);
  for (const std::string& kind : session.document().flight().results.kinds) kind_->addItem(toQt(kind));
  kind_->setObjectName("--kind");
  form_->addRow("Sensor", kind_);
  form_->setRowVisible(kind_, kind_->count() > 0);
  heights_ = addField("Heights above", "--heights",
                      "as the format has them; or ellipsoid, egm96, egm2008, geoid or an EPSG code");
  addOwnRows();
  for_each_->setObjectName("For each vehicle");
  form_->addRow("", for_each_);
  form_->setRowVisible(for_each_, session.document().project().isGroup());
  connect(for_each_, &QCheckBox::toggled, this, &ExportDialog::showFormat);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  button_ = buttons->addButton("Export", QDialogButtonBox::AcceptRole);
  note_->setMinimumHeight(3 * fontMetrics().lineSpacing());
  note_->setAlignment(Qt::AlignTop);
  auto* layout = new QVBoxLayout(this);
  layout->addLayout(form_);
  layout->addWidget(note_, 1);
  layout->addWidget(buttons);
  button_->setDefault(true);
  setMinimumWidth(600);

  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this, [this] {
    session_.exportResults(request(), isForEach());
    accept();
  });
  connect(formats_, &QComboBox::currentIndexChanged, this, &ExportDialog::showFormat);
  connect(mark_, &QComboBox::activated, this, &ExportDialog::showFormat);
  connect(track_, &QComboBox::currentIndexChanged, this, &ExportDialog::check);
  if (!session.document().flight().results.mosaic)
    formats_->setCurrentIndex(formats_->findText("csv", Qt::MatchStartsWith));
  showFormat();
}

QLineEdit* ExportDialog::addField(const QString& label, const char* option, const QString& placeholder) {
  auto* field = new QLineEdit;
  field->setObjectName(option);
  field->setPlaceholderText(placeholder);
  form_->addRow(label, field);
  connect(field, &QLineEdit::textChanged, this, &ExportDialog::check);
  return field;
}

void ExportDialog::addOwnRows() {
  mark_ = new QComboBox;
  mark_->setObjectName("--name");
  for (const app::Annotation& mark : session_.document().options().annotations) mark_->addItem(toQt(mark.name));
  form_->addRow("Mark", mark_);
  compression_ = new QComboBox;
  compression_->setObjectName("--compression");
  compression_->setToolTip("jpeg and webp make a far smaller file, and lose a little");
  for (const char* name : app::kCompressions) compression_->addItem(name);
  form_->addRow("Compression", compression_);
  span_ = addField("Span", "--span", "the whole video; or seconds, such as 10:25");
}

void ExportDialog::chooseChip(const QString& mark) {
  mark_->setCurrentText(mark);
  formats_->setCurrentIndex(formats_->findText("chip", Qt::MatchStartsWith));
}

void ExportDialog::addRegionChoice(const std::vector<nav::Geodetic>& map_region) {
  regions_->addItem("the whole mosaic", "");
  regions_->addItem("what the map shows", toQt(app::toText(map_region)));
  form_->addRow("Region", regions_);
  region_ = addField("Its corners", "--region", "latitude,longitude/latitude,longitude");
  connect(regions_, &QComboBox::activated, this, [this] { region_->setText(regions_->currentData().toString()); });
}

const app::ExportFormat& ExportDialog::format() const {
  return app::exportFormats()[formats_->currentIndex()];
}

app::ExportRequest ExportDialog::request() const {
  app::ExportRequest request{format().name, toPath(file_->text().trimmed())};
  if (format().takesRegion()) {
    request.region = region_->text().trimmed().toStdString();

    request.kind = kind_->currentText().toStdString();
  }
  if (format().takesGsd()) request.gsd_m = typedNumber(gsd_->text(), "--gsd");
  if (format().takesCompression()) request.compression = compression_->currentText().toStdString();
  if (format().takes_heights) request.heights = heights_->text().trimmed().toStdString();
  if (format().takesCrs()) request.crs = crs_->text().trimmed().toStdString();
  if (format().takesTrack()) request.track = track_->currentText().toStdString();
  if (format().source == app::ExportFormat::Source::kChip) request.name = mark_->currentText().toStdString();
  if (format().source == app::ExportFormat::Source::kClip) request.span = span_->text().trimmed().toStdString();
  return request;
}

bool ExportDialog::isForEach() const {
  return for_each_->isChecked() && app::isOfOneVehicle(format().name);
}

void ExportDialog::showFormat() {
  for_each_->setEnabled(app::isOfOneVehicle(format().name));
  form_->setRowVisible(compression_, format().takesCompression());
  form_->setRowVisible(mark_, format().source == app::ExportFormat::Source::kChip);
  form_->setRowVisible(span_, format().source == app::ExportFormat::Source::kClip);
  const std::array<std::pair<QWidget*, bool>, 7> fields{{{regions_, format().takesRegion()},
                                                         {region_, format().takesRegion()},
                                                         {gsd_, format().takesGsd()},
                                                         {crs_, format().takesCrs()},
                                                         {track_, format().takesTrack()},
                                                         {kind_, format().takesRegion()},
                                                         {heights_, format().takes_heights}}};
  for (const auto& [field, is_used] : fields) {
    field->setEnabled(is_used);
    form_->labelForField(field)->setEnabled(is_used);
  }
  const Document& document = session_.document();
  fs::path file = toPath(file_->text());
  if (file == suggested_) {
    const std::string name = format().name;
    const bool is_of_all = document.project().isGroup() && (isForEach() || !app::isOfOneVehicle(name));
    const std::string stem = is_of_all ? "flights" : folderNameOf(toQt(document.flight().results.name)).toStdString();
    const bool is_plain = format().takesRegion() || format().extension == "." + name;
    suggested_ = file =
        document.project().folder / "exports" /
        (name == "geo-txt" ? "geo"
         : is_plain        ? stem
                           : stem + "-" + (name == "chip" ? folderNameOf(mark_->currentText()).toStdString() : name)) +=
        format().extension;
  } else {
    file.replace_extension(format().extension);
  }
  file_->setText(toQt(file));
  check();
}

void ExportDialog::browse() {
  const QString chosen = *format().extension == '\0'
                             ? QFileDialog::getExistingDirectory(this, "Export to", file_->text())
                             : QFileDialog::getSaveFileName(this, "Export to", file_->text(), {}, nullptr,
                                                            QFileDialog::DontConfirmOverwrite);
  if (!chosen.isEmpty()) file_->setText(chosen);
}

void ExportDialog::check() {
  const Document& document = session_.document();
  try {
    const app::ExportRequest wanted = request();
    app::checkExport(document.project(), document.flight().results, wanted);
    std::error_code error;
    const bool replaces = !isForEach()
                              ? fs::exists(wanted.file, error)
                              : std::ranges::any_of(document.project().vehicles, [&](const app::Vehicle& vehicle) {
                                  return fs::exists(app::fileForVehicle(wanted.file, vehicle.name), error);
                                });
    button_->setText(replaces ? "Replace" : "Export");
    button_->setEnabled(true);
    note_->setText(QString(replaces ? "That exists already. " : "") +
                   (document.isStale() ? "The results are from before your edits." : ""));
  } catch (const std::exception& error) {
    button_->setEnabled(false);
    note_->setText(withLabels(error.what()));
  }
}

}  // namespace triptych::ui
