#pragma once

#include <QWidget>

#include "ui/control/map_loupe.h"
#include "ui/control/mark_loupe.h"
#include "ui/document/selection.h"

class QLabel;
class QListWidget;
class QPushButton;

namespace triptych::ui {

/// The cursor's frame beside the basemap. A click on one spot in each makes a fix by hand, which is previewed before it
/// is applied. The fixes that were made are listed with their residuals.
class HandFixView : public QWidget {
  Q_OBJECT

 public:
  HandFixView(Document& document, Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] MarkLoupe& frameLoupe() { return *frame_; }
  [[nodiscard]] MapLoupe& mapLoupe() { return *map_; }

 signals:
  void runWanted();

 private:
  void refresh();
  void listFixes();
  void showFix(int row);
  void apply();
  [[nodiscard]] QString preview(const std::optional<app::GroundPoint>& predicted) const;

  Document& document_;
  Selection& selection_;
  MarkLoupe* frame_;
  MapLoupe* map_;
  QListWidget* fixes_;
  QLabel* hint_;
  QPushButton* apply_;
  QPushButton* remove_;
  int shown_frame_ = -1;
  std::optional<Vector2d> pixel_;
  std::optional<nav::Geodetic> place_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
