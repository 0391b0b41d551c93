#pragma once

#include <QWidget>

#include "ui/document/selection.h"
#include "ui/document/worker.h"

class QLabel;
class QProgressBar;
class QTreeWidget;

namespace triptych::ui {

/// The triplets that join the cursor's frame to other passes over its ground, the best first.
class PartnerList : public QWidget {
  Q_OBJECT

 public:
  PartnerList(const Document& document, const Selection& selection, QWidget* parent = nullptr);
  /// Marks that triplet's row, if it has one.
  void highlight(const nav::Triplet& frames);

 signals:
  /// A search has ended, and this is its best.
  void suggested(const triptych::nav::Triplet& frames);
  void chosen(const triptych::nav::Triplet& frames);

 private:
  void restart();
  void search();
  void list(int frame, const std::vector<app::TripletPreview>& partners);

  const Document& document_;
  const Selection& selection_;
  QLabel* status_;
  QProgressBar* bar_;
  QTreeWidget* table_;
  std::vector<nav::Triplet> triplets_;  ///< As the table lists them.
  bool is_outdated_ = false;            ///< Whether the cursor has moved since the search in hand began.
  WhenShown refresh_;
  Worker worker_;
};

}  // namespace triptych::ui
