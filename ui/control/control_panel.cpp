#include "ui/control/control_panel.h"

#include <QFileDialog>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "app/results/verdict.h"
#include "ui/document/analyst_edits.h"
#include "ui/style/facts_text.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

using Use = nav::GroundPointFit::Use;
enum Column { kName, kMarks, kCheck, kError };

void showOutcome(const app::ControlResult& result, QTreeWidgetItem& row) {
  const std::optional<Vector3d>& error = result.fit.error;
  QStringList parts;
  if (error) parts << lengthText(std::hypot(error->head<2>().norm(), std::isnan(error->z()) ? 0 : error->z()));
  if (result.fit.use == Use::kRefused) parts << "refused";
  if (!result.fit.wrong_marks.empty()) parts << "mismarked";
  row.setText(kError, parts.join(", "));
  if (result.fit.use == Use::kRefused || !result.fit.wrong_marks.empty())
    row.setForeground(kError, colourOf(Tone::kWarning));
}

}  // namespace

ControlPanel::ControlPanel(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection), table_(new QTreeWidget), summary_(makeLabel()) {
  table_->setObjectName("Ground points");
  table_->setAccessibleName(table_->objectName());
  table_->setHeaderLabels({"Point", "Marks", "Check", "Error"});
  table_->setRootIsDecorated(false);
  table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  auto* open = new QPushButton(icon("open"), "Open a control file…");
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(6, 4, 6, 4);
  layout->addWidget(table_, 1);
  layout->addWidget(summary_);
  layout->addWidget(open);
  connect(open, &QPushButton::clicked, this, [this] {
    const QString file =
        QFileDialog::getOpenFileName(this, "Ground control", {}, "Control files (*.txt);;All files (*)");
    if (!file.isEmpty())
      document_.edit("Open ground control", [&](app::Project& project) { project.settings.gcp = toPath(file); });
  });
  connect(table_, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* row) {
    if (row != nullptr) selection_.setControlPoint(row->text(kName).toStdString());
  });
  connect(table_, &QTreeWidget::itemChanged, this, [this](const QTreeWidgetItem* row) {
    setCheckPoint(document_, row->text(kName).toStdString(), row->checkState(kCheck) == Qt::Checked);
  });
  connect(&document, &Document::checked, this, &ControlPanel::listPoints);
}

void ControlPanel::listPoints() {
  const std::vector<app::ControlResult>& results = document_.flight().solution().refinement.control;
  const QSignalBlocker quiet(table_);
  table_->clear();
  for (const app::SurveyedPoint& point : document_.checkup().ground_points) {
    auto* row = new QTreeWidgetItem(table_, {toQt(point.name), QString::number(point.marks.size())});
    row->setCheckState(kCheck, point.is_check ? Qt::Checked : Qt::Unchecked);
    row->setToolTip(
        kCheck, point.isNamedCheck() ? "Its name makes it a check point" : "Keep it out of the solution, to test that");
    if (point.isNamedCheck()) row->setFlags(row->flags() & ~Qt::ItemIsUserCheckable);
    if (const auto result = std::ranges::find(results, point.name, &app::ControlResult::name); result != results.end())
      showOutcome(*result, *row);
    if (point.name == selection_.controlPoint() || table_->topLevelItemCount() == 1) table_->setCurrentItem(row);
  }
  if (table_->currentItem() != nullptr) selection_.setControlPoint(table_->currentItem()->text(kName).toStdString());
  summary_->setText(summary());
}

QString ControlPanel::summary() const {
  if (const auto& fault = document_.checkup().fault) return withLabels(fault->message);
  if (document_.checkup().ground_points.empty())
    return "Surveyed points hold the flight to the ground. Open a gcp_list.txt, with or without marks.";
  if (!document_.flight().has_results) return "Run the flight once, and each point's place in the frames is predicted.";
  QStringList lines;
  for (const auto& [label, use] : {std::pair("Control: ", Use::kControl), {"Checks: ", Use::kCheck}}) {
    if (const app::ControlErrors errors(document_.flight().solution().refinement.control, use); errors.points > 0)
      lines << label + toQt(errors.text());
  }
  return lines.isEmpty() ? "Mark each point in two frames or more, and run again." : lines.join("\n");
}

}  // namespace triptych::ui
