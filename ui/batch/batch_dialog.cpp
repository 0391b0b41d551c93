#include "ui/batch/batch_dialog.h"

#include <QAction>
#include <QCheckBox>
#include <QDesktopServices>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>

#include "app/batch/batch_index.h"
#include "ui/style/facts_text.h"
#include "ui/window/banner.h"

namespace triptych::ui {

BatchDialog::BatchDialog(QWidget* parent)
    : QDialog(parent),
      form_(new QFormLayout),
      list_(addPath("List", "a text file with a flight on each line",
                    [this] { return QFileDialog::getOpenFileName(this, "A list of flights"); })),
      folder_(addPath("Results", "a folder, which gets one for each flight",
                      [this] { return QFileDialog::getExistingDirectory(this, "A folder for the results"); })),
      parts_(new QSpinBox),
      slurm_(new QCheckBox("On a Slurm cluster that sees these folders")),
      outcomes_(new FactsText("Batch outcomes")) {
  setWindowTitle("Process many flights");
  parts_->setRange(1, 1000);
  parts_->setToolTip(
      "Tasks that share each flight's features and tiles. More than one pays only for a few large flights");
  form_->addRow("Parts", parts_);
  form_->addRow("", slurm_);
  auto* banner = new Banner;
  banner->follow(worker_);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  run_ = buttons->addButton("Run what is left", QDialogButtonBox::ActionRole);
  index_ = buttons->addButton("Show the index", QDialogButtonBox::ActionRole);
  run_->setObjectName("Run the batch");
  auto* layout = new QVBoxLayout(this);
  layout->addLayout(form_);
  layout->addWidget(banner);
  layout->addWidget(outcomes_, 1);
  layout->addWidget(buttons);
  resize(680, 440);
  outcomes_->setSections({{"",
                           {},
                           {"A line may add options to its flight, as the command takes them. Flights that are done "
                            "are run again only if they have changed."},
                           Tone::kQuiet}});

  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(run_, &QPushButton::clicked, this, &BatchDialog::run);
  connect(index_, &QPushButton::clicked, this, [this] {
    QDesktopServices::openUrl(QUrl::fromLocalFile(QDir(folder_->text()).absoluteFilePath(app::kIndexFile)));
  });
  connect(&worker_, &Worker::busyChanged, this, &BatchDialog::enable);
  enable();
}

QLineEdit* BatchDialog::addPath(const QString& label, const QString& hint, const std::function<QString()>& browse) {
  auto* field = new QLineEdit;
  field->setObjectName("Batch " + label.toLower());
  field->setPlaceholderText(hint);
  connect(explain(field->addAction(icon("open"), QLineEdit::TrailingPosition), "Browse"), &QAction::triggered, this,
          [=] {
            if (const QString path = browse(); !path.isEmpty()) field->setText(path);
          });
  connect(field, &QLineEdit::textChanged, this, &BatchDialog::enable);
  form_->addRow(label, field);
  return field;
}

void BatchDialog::enable() {
  run_->setEnabled(!isBusy() && !list_->text().isEmpty() && !folder_->text().isEmpty());
  index_->setEnabled(!folder_->text().isEmpty() && QDir(folder_->text()).exists(app::kIndexFile));
}

void BatchDialog::run() {
  const app::BatchRequest request{.list = toPath(list_->text()),
                                  .folder = toPath(folder_->text()),
                                  .parts = parts_->value(),
                                  .uses_slurm = slurm_->isChecked()};
  worker_.startWriting("Reading the list", [this, request](Progress& progress, bool overwrites) {
    app::BatchRequest wanted = request;
    wanted.overwrites = overwrites;
    return [this, jobs = app::runBatch(wanted, progress)] { showOutcomes(jobs); };
  });
}

void BatchDialog::showOutcomes(const std::vector<app::JobOutcome>& jobs) {
  std::vector<app::Fact> states;
  std::vector<app::Fact> failures;
  for (const app::JobOutcome& job : jobs) {
    states.emplace_back(job.name,
                        job.is_done ? QString("done in %1 s").arg(job.seconds, 0, 'f', 0).toStdString() : "not done");
    for (const auto& [task, why] : job.failures) failures.emplace_back(task.name, why.message);
  }
  outcomes_->setSections({{"Failed tasks", failures, {}, Tone::kWarning}, {toQt(app::tallyOf(jobs)), states}});
  enable();
}

}  // namespace triptych::ui
