#include "ui/matches/tie_table.h"

#include <QHeaderView>

#include "ui/style/style.h"

namespace triptych::ui {

TieTable::TieTable(QWidget* parent) : QTreeWidget(parent) {
  setObjectName("Tie points");
  setAccessibleName(objectName());
  setHeaderLabels({"Frames", "Residual (px)", "Point"});
  headerItem()->setToolTip(1, "How far it lies from where the other points put it");
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setFrameShape(NoFrame);
  connect(this, &QTreeWidget::currentItemChanged, this, [this](QTreeWidgetItem* item) {
    if (item != nullptr) pointChosen(points_.at(indexOfTopLevelItem(item)));
  });
}

void TieTable::list(const MatchPicture& picture) {
  struct Row {
    const mosaic::MatchedPair* pair;
    const mosaic::Match* match;
    double residual_px;
  };
  const auto cameraOf = [&](int frame) {
    return std::ranges::find(picture.frames, frame, &FramePicture::number)->camera;
  };
  std::vector<Row> rows;
  for (const mosaic::MatchedPair& pair : picture.pairs) {
    const mosaic::MatchResiduals fit(pair.matches, {cameraOf(pair.first), cameraOf(pair.second)});
    for (std::size_t i = 0; i < pair.matches.size(); ++i)
      rows.push_back({&pair, &pair.matches[i], fit.residuals_px.empty() ? -1 : fit.residuals_px[i]});
  }
  std::ranges::stable_sort(rows, {}, [](const Row& row) {
    const bool is_found = !mosaic::addedIndexOf(row.match->first);
    return std::tuple(is_found, is_found && row.match->is_inlier == 0, -row.residual_px);
  });
  const QSignalBlocker quiet(this);
  clear();
  points_.clear();
  for (const auto& [pair, match, residual_px] : rows) {
    points_.push_back({{pair->first, match->first.pixel()}, {pair->second, match->second.pixel()}});
    auto* item = new QTreeWidgetItem(this, {QString("%1–%2").arg(pair->first).arg(pair->second),
                                            residual_px < 0 ? "" : QString::number(residual_px, 'f', 1),
                                            QString(mosaic::addedIndexOf(match->first) ? "by hand" : "found") +
                                                (match->is_inlier != 0 ? "" : ", false")});
    for (int column = 0; column < columnCount() && match->is_inlier == 0; ++column)
      item->setForeground(column, colours::kRejected);
  }
  header()->resizeSections(QHeaderView::ResizeToContents);
}

}  // namespace triptych::ui
