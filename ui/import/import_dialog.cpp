#include "ui/import/import_dialog.h"

#include <QAction>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QTabWidget>
#include <QTemporaryDir>

#include "app/files/staged_files.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/import.h"
#include "app/import/recordings/log_files.h"
#include "app/import/tables/table_guess.h"
#include "ui/document/opening.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

std::size_t pageFor(const fs::path& file) {
  if (app::kindOfFile(file) != app::FileKind::kTable) return static_cast<std::size_t>(app::TableKind::kGnss);
  return static_cast<std::size_t>(app::guessLayout(file).value_or(app::TableLayout()).kind);
}

fs::path freeFolderFor(const std::vector<fs::path>& files) {
  const std::string name = files.empty() ? "flight" : files[0].stem().string();
  fs::path folder = projectsFolder() / "imported" / name;
  for (int number = 2; fs::exists(folder); ++number) folder.replace_filename(name + "-" + std::to_string(number));
  return folder;
}

}  // namespace

ImportDialog::ImportDialog(const std::vector<fs::path>& files, QWidget* parent)
    : QDialog(parent),
      camera_(new QLineEdit),
      folder_(new QLineEdit(toQt(freeFolderFor(files)))),
      facts_(makeLabel()),
      fault_(makeLabel({}, Tone::kWarning)),
      reader_([this](const Reading& reading) { showReading(reading); }) {
  setWindowTitle("Import tables");
  setAttribute(Qt::WA_DeleteOnClose);
  resize(1080, 680);
  auto* tabs = new QTabWidget;
  for (const app::TableForm& form : app::tableForms())
    tabs->addTab(pages_.emplace_back(new TablePage(static_cast<app::TableKind>(pages_.size()))), form.title);
  for (auto file = files.rbegin(); file != files.rend(); ++file) {
    const std::size_t page = pageFor(*file);
    pages_[page]->setFile(*file);
    tabs->setCurrentWidget(pages_[page]);
  }
  camera_->setPlaceholderText("A calibration file, which a table of frames needs");
  connect(explain(camera_->addAction(icon("open"), QLineEdit::TrailingPosition), "Browse"), &QAction::triggered, this,
          [this] {
            if (const QString chosen = QFileDialog::getOpenFileName(this, "Choose a calibration"); !chosen.isEmpty())
              camera_->setText(chosen);
          });
  folder_->setObjectName("Flight folder");
  fault_->setObjectName("Import fault");
  facts_->setObjectName("Import facts");
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  import_ = buttons->addButton("Import", QDialogButtonBox::AcceptRole);
  auto* layout = new QFormLayout(this);
  layout->addRow(tabs);
  layout->addRow("Camera", camera_);
  layout->addRow("Write flight.yaml in", folder_);
  layout->addRow(facts_);
  layout->addRow(fault_);
  layout->addRow(buttons);
  for (TablePage* page : pages_) connect(page, &TablePage::changed, this, &ImportDialog::preview);
  connect(camera_, &QLineEdit::textChanged, this, &ImportDialog::preview);
  connect(buttons, &QDialogButtonBox::accepted, this, &ImportDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &ImportDialog::reject);
  preview();
}

std::string ImportDialog::flightYaml(const fs::path& folder) const {
  std::vector<app::TableLayout> layouts;
  for (const TablePage* page : pages_) {
    if (auto layout = page->declared()) layouts.push_back(std::move(*layout));
  }
  if (layouts.empty()) throw InputError("no-table", "Tables", "none is chosen", "Choose a file on at least one page");
  const bool has_frames = std::ranges::count(layouts, app::TableKind::kFrames, &app::TableLayout::kind) > 0;
  if (has_frames && camera_->text().isEmpty())
    throw InputError("no-calibration", "Camera", "a table of frames needs a calibration", "Choose its file");
  return "format: 1\n" +
         (camera_->text().isEmpty() ? ""
                                    : app::toYaml(app::readCalibrationFile(toPath(camera_->text())).cameras.at(0))) +
         app::toYaml(layouts, folder);
}

void ImportDialog::preview() {
  import_->setEnabled(false);
  try {
    const auto scratch = std::make_shared<QTemporaryDir>();
    const fs::path folder = toPath(scratch->path());
    app::writeFile(folder / "flight.yaml", flightYaml(folder));
    reader_.request([scratch, folder]() -> Reading {
      try {
        const app::Flight flight = app::importFlight(folder);
        QStringList warnings;
        for (const std::string& warning : sentencesOf(flight.findings.warnings)) warnings << toQt(warning);
        return {app::factsOf(flight), warnings.mid(0, 3).join(" ")};
      } catch (const std::exception& error) {
        // Remove the temporary flight.yaml's path, which means nothing to the user.
        return {.fault = QString(error.what())
                             .remove(QRegularExpression("^.*flight\\.yaml, line \\d+: "))
                             .remove(scratch->path() + "/")};
      }
    });
  } catch (const std::runtime_error& error) {
    reader_.abandon();
    showReading({.fault = error.what()});
  }
}

void ImportDialog::showReading(const Reading& reading) {
  QStringList parts;
  for (const auto& [label, value] : reading.facts) {
    if (label != "Flight" && label != "Format") parts << toQt(label + ": " + value);
  }
  facts_->setText(parts.join("   ·   "));
  fault_->setText(reading.fault + reading.notes);
  import_->setEnabled(reading.fault.isEmpty());
}

void ImportDialog::accept() {
  const fs::path folder = toPath(folder_->text());
  try {
    if (folder.empty() || fs::exists(folder / "flight.yaml"))
      throw InputError("not-writable", folder.string(), "a flight.yaml cannot be added there",
                       "Choose a folder that has none");
    app::replaceFile(folder / "flight.yaml", flightYaml(folder));
  } catch (const std::runtime_error& error) {
    return fault_->setText(error.what());
  }
  QDialog::accept();
  imported(toQt(folder));
}

}  // namespace triptych::ui
