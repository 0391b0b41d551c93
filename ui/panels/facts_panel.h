#pragma once

#include "ui/document/document.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {

/// What came out and how far to trust it, what looks wrong, what was read and what was assumed.
class FactsPanel : public FactsText {
 public:
  explicit FactsPanel(const Document& document, QWidget* parent = nullptr);
};

}  // namespace triptych::ui
