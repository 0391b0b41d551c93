#pragma once

#include "ui/document/selection.h"
#include "ui/matches/frame_canvas.h"
#include "ui/matches/tie_table.h"

class QActionGroup;
class QHBoxLayout;
class QLabel;
class QToolBar;

namespace triptych::ui {

/// A canvas of frames, with the tools that edit their tie points and a line that counts them.
class FrameViewer : public QWidget {
 public:
  FrameViewer(Document& document, const Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] FrameCanvas& canvas() const { return *canvas_; }

 protected:
  /// `load` runs in the background, and must own all that it uses.
  void display(std::function<MatchPicture()> load) { loader_.request(std::move(load)); }
  /// Inserts a control before the tool buttons.
  void addControl(QWidget* control);

 private:
  void makeSwitches(QToolBar* bar);
  void describe();

  const Document& document_;
  FrameCanvas* canvas_;
  TieTable* table_ = new TieTable;
  QHBoxLayout* controls_;
  QLabel* counts_;
  QActionGroup* tools_;
  FrameCanvas::Tool tool_ = FrameCanvas::Tool::kLook;
  LatestTask<MatchPicture> loader_;
};

}  // namespace triptych::ui
