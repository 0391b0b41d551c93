#pragma once

#include <QTreeWidget>

#include "mosaic/matching/point_edits.h"
#include "ui/matches/frame_picture.h"

namespace triptych::ui {

/// The tie points between the frames in view, with their residuals. Those by hand come first, and false ones are red.
class TieTable : public QTreeWidget {
  Q_OBJECT

 public:
  explicit TieTable(QWidget* parent = nullptr);

  void list(const MatchPicture& picture);

 signals:
  void pointChosen(const triptych::mosaic::MarkedPoint& point);

 private:
  std::vector<mosaic::MarkedPoint> points_;  ///< By row.
};

}  // namespace triptych::ui
