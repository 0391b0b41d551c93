#pragma once

#include <QWidget>

#include "app/settings/vehicle_names.h"
#include "ui/document/selection.h"
#include "ui/document/worker.h"

class QLabel;
class QProgressBar;
class QTreeWidget;

namespace triptych::ui {

/// Lists candidate loop closures for the cursor's frame, the best first: triplets that join it to other passes over its
/// ground, by the same or another vehicle.
class PartnerList : public QWidget {
  Q_OBJECT

 public:
  PartnerList(const Document& document, const Selection& selection, QWidget* parent = nullptr);
  /// Marks that triplet's row, if it has one.
  void highlight(const app::NamedTriplet& frames);

 signals:
  /// Emitted with the best triplet when a search ends.
  void suggested(const triptych::app::NamedTriplet& frames);
  void chosen(const triptych::app::NamedTriplet& frames);

 private:
  void restart();
  void search();
  void list(int frame, const std::vector<app::SharedPreview>& partners);

  const Document& document_;
  const Selection& selection_;
  QLabel* status_;
  QProgressBar* bar_;
  QTreeWidget* table_;
  std::vector<app::NamedTriplet> triplets_;  ///< As the table lists them.
  bool is_outdated_ = false;                 ///< Whether the cursor has moved since the current search began.
  WhenShown refresh_;
  Worker worker_;
};

/// A flight's own frames, under its vehicle's name.
app::NamedTriplet namedAs(const std::string& vehicle, const nav::Triplet& frames);
/// "4, 8, 212" for one vehicle's frames, and otherwise "leader 4, 6; follower 27".
QString tripletText(const app::NamedTriplet& frames);

}  // namespace triptych::ui
