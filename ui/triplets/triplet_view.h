#pragma once

#include "ui/matches/frame_viewer.h"

namespace triptych::ui {

/// The three frames of the triplet that is being tried, and their matches.
class TripletView : public FrameViewer {
 public:
  TripletView(Document& document, const Selection& selection, QWidget* parent = nullptr);

 private:
  WhenShown refresh_;
};

}  // namespace triptych::ui
