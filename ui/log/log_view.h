#pragma once

#include <QLineEdit>
#include <QSplitter>
#include <QTreeWidget>

#include "ui/document/selection.h"
#include "ui/plots/plot_grid.h"

namespace triptych::ui {

/// A tree of the log's channels to search and tick, beside their plots.
class LogView : public QSplitter {
 public:
  LogView(const Document& document, Selection& selection, QWidget* parent = nullptr);

 private:
  struct Loaded {
    std::vector<Plot> plots;
    QString fault;
  };

  void listChannels();
  void search();
  void tick(const QTreeWidgetItem* item);
  void load();

  const Document& document_;
  QLineEdit* search_;
  QTreeWidget* tree_;
  PlotGrid* grid_;
  QStringList chosen_;  ///< In the order that they were ticked.
  LatestTask<Loaded> loader_;
  WhenShown lister_{*tree_->viewport(), [this] { listChannels(); }};
};

}  // namespace triptych::ui
