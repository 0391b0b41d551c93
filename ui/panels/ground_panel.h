#pragma once

#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// The point that was clicked on the map: its place, its uncertainty, and the frames that saw it.
class GroundPanel : public QWidget {
 public:
  GroundPanel(const Document& document, Selection& selection, QWidget* parent = nullptr);
};

}  // namespace triptych::ui
