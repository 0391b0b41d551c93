#pragma once

#include <QTextBrowser>

#include "ui/document/document.h"

namespace triptych::ui {

/// What was read, what came out, what was assumed and what looks wrong.
class FactsPanel : public QTextBrowser {
 public:
  explicit FactsPanel(const Document& document, QWidget* parent = nullptr);
};

}  // namespace triptych::ui
