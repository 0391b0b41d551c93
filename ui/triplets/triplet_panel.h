#pragma once

#include <QWidget>

#include "app/settings/vehicle_names.h"
#include "ui/document/selection.h"

class QComboBox;
class QPushButton;

namespace triptych::ui {

class FactsText;
class PartnerList;
class TripletChooser;

/// Lets the analyst choose three frames, preview their effect as a loop closure, and apply them.
class TripletPanel : public QWidget {
  Q_OBJECT

 public:
  TripletPanel(Document& document, Selection& selection, QWidget* parent = nullptr);
  /// Adds the triplet that is shown, if it is usable.
  [[nodiscard]] QAction* applyAction() const { return apply_; }

 signals:
  /// The project has been edited, and should be run.
  void runWanted();

 private:
  struct Trial {
    std::optional<app::TripletPreview> preview;
    std::optional<app::SharedPreview> shared;
    QString fault;
  };

  QLayout* makeAppliedList();
  void choose(const app::NamedTriplet& frames);
  void suggest(const app::NamedTriplet& frames);
  /// The triplet whose preview is shown, if any.
  [[nodiscard]] std::optional<app::NamedTriplet> shown() const;
  /// The project's triplets: the flight's own, and then those across vehicles.
  [[nodiscard]] std::vector<app::NamedTriplet> applied() const;
  void startTrial();
  void showTrial();
  void listApplied();

  Document& document_;
  Selection& selection_;
  PartnerList* partners_;
  TripletChooser* chooser_;
  FactsText* rating_;
  QAction* apply_;
  QComboBox* applied_;
  QPushButton* remove_;
  QString fault_;
  bool is_analysts_own_ = false;  ///< Whether the frames were set by hand, so that no suggestion may replace them.
  LatestTask<Trial> trial_;
};

}  // namespace triptych::ui
