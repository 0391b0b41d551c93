#pragma once

#include "ui/document/document.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {

/// Shows the results and how far to trust them, the warnings, what was read and what was assumed.
class FactsPanel : public FactsText {
 public:
  explicit FactsPanel(const Document& document, QWidget* parent = nullptr);
};

}  // namespace triptych::ui
