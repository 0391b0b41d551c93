#pragma once

#include <QSplitter>

#include "app/study/study.h"
#include "ui/document/worker.h"

class QComboBox;
class QPushButton;
class QSpinBox;

namespace triptych::ui {

class Banner;
class FactsText;
class PlotGrid;
class ScenarioEditor;

/// Choose and edit a scenario, run its Monte Carlo study, and see the plots. Results go among the user's documents.
class StudyPage : public QSplitter {
  Q_OBJECT

 public:
  explicit StudyPage(QWidget* parent = nullptr);

  /// A built-in name or a file.
  void load(const QString& scenario);
  [[nodiscard]] bool isBusy() const { return worker_.isBusy(); }

 signals:
  /// Asks for the scenario to be rendered and opened as a flight.
  void flightWanted(const QString& text, const QString& name);

 private:
  QWidget* makeControls();
  void enable();
  void run();
  void showResults(app::StudyResults results, const QString& folder);
  void showPlots();

  ScenarioEditor* editor_;
  QSpinBox* runs_;
  QSpinBox* seed_;
  QPushButton* run_;
  QPushButton* render_;
  Banner* banner_;
  QComboBox* choices_;
  QComboBox* vehicles_;
  PlotGrid* plots_;
  FactsText* summary_;
  int scenario_runs_ = 0;  ///< The text's last value. The spin box is reset only when that changes.
  app::StudyResults results_;
  Worker worker_;
};

}  // namespace triptych::ui
