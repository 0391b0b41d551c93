#include "ui/studies/study_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>

#include "app/files/file_digest.h"
#include "app/files/staged_files.h"
#include "app/study/study_charts.h"
#include "ui/document/opening.h"
#include "ui/plots/plot_grid.h"
#include "ui/studies/scenario_editor.h"
#include "ui/style/facts_text.h"
#include "ui/window/banner.h"
#include "ui/window/session.h"

namespace triptych::ui {
namespace {

// Item data in the list of plots. A positive value is a method's index.
constexpr int kOverview = -1;
constexpr int kFirstSweep = -2;  // Later sweeps count down from it.

Plot plotOf(const app::Chart& chart) {
  Plot plot{toQt(chart.y_label), {}, chart.is_logarithmic};
  for (const app::Series& series : chart.series) {
    plot.curves.push_back({toQt(series.name), QColor(toQt(series.colour)),
                           series.is_dashed ? Curve::Style::kDashed : Curve::Style::kLine, series.points,
                           !series.may_leave_chart});
  }
  return plot;
}

}  // namespace

StudyPage::StudyPage(QWidget* parent)
    : QSplitter(parent),
      editor_(new ScenarioEditor),
      runs_(new QSpinBox),
      seed_(new QSpinBox),
      run_(new QPushButton(icon("run"), "Run the study")),
      render_(new QPushButton("Render as a flight")),
      banner_(new Banner),
      choices_(new QComboBox),
      vehicles_(new QComboBox),
      plots_(new PlotGrid({choices_, vehicles_})),
      summary_(new FactsText("Study summary")) {
  choices_->setObjectName("Study plots");
  choices_->setAccessibleName(choices_->objectName());
  choices_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  choices_->setPlaceholderText("Plots");
  vehicles_->setObjectName("Study vehicle");
  vehicles_->setAccessibleName(vehicles_->objectName());
  vehicles_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  vehicles_->hide();
  plots_->setPlots({}, "Run a study to see its plots.", 1);
  summary_->setMaximumHeight(9 * fontMetrics().lineSpacing());
  summary_->hide();
  banner_->follow(worker_);
  addWidget(makeControls());
  auto* right = new QWidget(this);
  auto* layout = new QVBoxLayout(right);
  layout->setContentsMargins(0, 6, 6, 0);
  layout->addWidget(banner_);
  layout->addWidget(plots_, 4);
  layout->addWidget(summary_, 1);
  setChildrenCollapsible(false);
  setSizes({350, 650});

  connect(editor_, &ScenarioEditor::changed, this, &StudyPage::enable);
  connect(&worker_, &Worker::busyChanged, this, &StudyPage::enable);
  connect(choices_, &QComboBox::currentIndexChanged, this, &StudyPage::showPlots);
  connect(vehicles_, &QComboBox::activated, this, &StudyPage::showPlots);
  connect(run_, &QPushButton::clicked, this, &StudyPage::run);
  connect(render_, &QPushButton::clicked, this,
          [this] { flightWanted(editor_->text(), toQt(editor_->scenario()->name)); });
  enable();
}

QWidget* StudyPage::makeControls() {
  runs_->setRange(static_cast<int>(app::kRunBounds.least), static_cast<int>(app::kRunBounds.most));
  seed_->setRange(1, 999999);
  run_->setObjectName(run_->text());
  run_->setToolTip("Fly it many times on simulated image points, through the same filter as a real run");
  render_->setToolTip("Draw its frames once, and open them as a flight");
  auto* numbers = new QHBoxLayout;
  for (const auto& [box, name] : {std::pair(runs_, "Runs"), std::pair(seed_, "Seed")}) {
    box->setObjectName(name);
    box->setAccessibleName(name);
    numbers->addWidget(new QLabel(name));
    numbers->addWidget(box, 1);
  }
  auto* buttons = new QHBoxLayout;
  buttons->addWidget(run_);
  buttons->addWidget(render_);
  auto* controls = new QWidget;
  auto* layout = new QVBoxLayout(controls);
  layout->setContentsMargins(6, 6, 0, 0);
  layout->addWidget(editor_, 1);
  layout->addLayout(numbers);
  layout->addLayout(buttons);
  return controls;
}

void StudyPage::load(const QString& scenario) {
  editor_->load(scenario);
}

void StudyPage::enable() {
  const auto& scenario = editor_->scenario();
  run_->setEnabled(scenario && !worker_.isBusy());
  render_->setEnabled(scenario.has_value());
  if (scenario && std::exchange(scenario_runs_, scenario->study.runs) != scenario->study.runs)
    runs_->setValue(scenario_runs_);
}

void StudyPage::run() {
  // Each distinct text gets its own folder, so a study never replaces another's results or a scenario edited there.
  const std::string text = editor_->text().toStdString();
  const std::string name = folderNameOf(toQt(editor_->scenario()->name)).toStdString();
  std::filesystem::path file;
  for (int number = 1;
       file.empty() || (std::filesystem::exists(file) && app::digestOfFile(file) != mosaic::digestOf(text)); ++number)
    file = projectsFolder() / "studies" / (number == 1 ? name : fmt::format("{}-{}", name, number)) / "scenario.yaml";
  const app::StudyRequest request{file, file.parent_path(), runs_->value(), static_cast<std::uint64_t>(seed_->value())};
  worker_.startWriting("Flying the runs", [this, request, text](Progress& progress, bool overwrites) {
    app::StudyRequest wanted = request;
    wanted.overwrites = overwrites;
    if (!std::filesystem::exists(request.scenario)) app::replaceFile(request.scenario, text);
    return [this, request, results = app::runStudy(wanted, progress)] { showResults(results, toQt(request.folder)); };
  });
}

void StudyPage::showResults(app::StudyResults results, const QString& folder) {
  choices_->clear();
  results_ = std::move(results);
  vehicles_->clear();
  vehicles_->addItem("All vehicles");
  for (const std::string& name : results_.vehicles) vehicles_->addItem(toQt(name));
  vehicles_->setVisible(results_.vehicles.size() > 1);
  choices_->addItem("Position and NEES", kOverview);
  for (int i = 1; i < std::ssize(results_.methods); ++i)
    choices_->addItem("All states: " + toQt(results_.methods[i].name), i);
  for (int i = 0; i < std::ssize(results_.sweeps); ++i)
    choices_->addItem("Sweep: " + toQt(results_.plan.sweeps[i].parameter), kFirstSweep - i);
  choices_->setCurrentIndex(0);
  summary_->setSections({{"", app::factsOf(results_), sentencesOf(results_.findings.warnings), Tone::kWarning},
                         {"", {}, {"The tables and the report are in " + folder.toStdString() + "."}, Tone::kQuiet}});
}

void StudyPage::showPlots() {
  if (choices_->currentIndex() < 0) return;
  const int choice = choices_->currentData().toInt();
  summary_->setVisible(choice < 0);  // Fifteen plots need its room.
  vehicles_->setEnabled(choice > kFirstSweep);
  const app::StudyResults shown =
      vehicles_->currentIndex() > 0 ? results_.ofVehicle(vehicles_->currentIndex() - 1) : results_;
  std::vector<app::Chart> charts;
  if (choice == kOverview) charts = {app::positionChart(shown), app::neesChart(shown)};
  if (choice <= kFirstSweep) {
    charts = app::fixCharts(results_, kFirstSweep - choice);
    charts.push_back(app::sweepChart(results_, kFirstSweep - choice));
  }
  std::vector<Plot> plots;
  std::ranges::transform(charts, std::back_inserter(plots), plotOf);
  for (int state = 0; choice > 0 && state < app::StateVector::RowsAtCompileTime; ++state) {
    plots.push_back(plotOf(app::stateChart(shown, shown.methods[choice], state)));
    plots.back().title = std::exchange(plots.back().label, {});
  }
  plots_->setPlots(std::move(plots), charts.empty() ? "seconds" : toQt(charts.front().x_label),
                   choice > 0          ? 3
                   : charts.size() > 2 ? 2
                                       : 1);
}

}  // namespace triptych::ui
