#pragma once

#include <QComboBox>
#include <QLabel>

#include "ui/document/document.h"
#include "ui/document/latest_task.h"
#include "ui/matches/pair_canvas.h"

namespace triptych::ui {

/// The frame at the cursor, beside a choice of the frames that it was matched with.
class MatchView : public QWidget {
  Q_OBJECT

 public:
  explicit MatchView(const Document& document, QWidget* parent = nullptr);

  [[nodiscard]] bool isBusy() const { return loader_.isBusy(); }
  [[nodiscard]] const PairPicture& picture() const { return canvas_->picture(); }

 private:
  void listPartners();
  void loadPicture();
  void showPicture(PairPicture picture);

  const Document& document_;
  QComboBox* partners_;
  QLabel* counts_;
  PairCanvas* canvas_;
  std::vector<app::PairResult> pairs_;  ///< As `partners_` lists them.
  LatestTask<PairPicture> loader_;
};

}  // namespace triptych::ui
