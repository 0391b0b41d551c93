#pragma once

#include "ui/matches/frame_viewer.h"

class QComboBox;

namespace triptych::ui {

/// The frame at the cursor, beside one or two of the frames that it was matched with.
class MatchView : public FrameViewer {
 public:
  MatchView(Document& document, const Selection& selection, QWidget* parent = nullptr);

 private:
  void listPartners();
  void load();

  const Document& document_;
  const Selection& selection_;
  QComboBox* second_;
  QComboBox* third_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
