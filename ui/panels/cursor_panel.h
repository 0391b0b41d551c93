#pragma once

#include "ui/document/selection.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {

/// The time, the aircraft's state and the camera's aim at the cursor.
class CursorPanel : public FactsText {
 public:
  CursorPanel(const Document& document, const Selection& selection, QWidget* parent = nullptr);

 private:
  void refresh();

  const Document& document_;
  const Selection& selection_;
  QTimer pace_;  ///< Text that changed with every frame could not be read.
  Pending pending_;
  WhenShown refresh_{*viewport(), [this] { refresh(); }};
};

}  // namespace triptych::ui
