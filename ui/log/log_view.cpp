#include "ui/log/log_view.h"

#include <QBoxLayout>

#include "app/import/recordings/log_channels.h"
#include "ui/style/style.h"

namespace triptych::ui {

LogView::LogView(const Document& document, Selection& selection, QWidget* parent)
    : QSplitter(parent),
      document_(document),
      search_(new QLineEdit),
      tree_(new QTreeWidget),
      grid_(new PlotGrid({})),
      loader_([this](Loaded loaded) {
        const int columns = loaded.plots.size() > 5 ? 2 : 1;
        const QString label = !loaded.plots.empty()            ? "seconds"
                              : !loaded.fault.isEmpty()        ? loaded.fault
                              : tree_->topLevelItemCount() > 0 ? "Tick channels to plot them."
                                                               : "This flight has no log.";
        grid_->setPlots(std::move(loaded.plots), label, columns);
      }) {
  search_->setObjectName("Search the channels");
  search_->setAccessibleName(search_->objectName());
  search_->setPlaceholderText(search_->objectName());
  search_->setClearButtonEnabled(true);
  tree_->setObjectName("Channels");
  tree_->setAccessibleName(tree_->objectName());
  tree_->setHeaderHidden(true);
  tree_->setUniformRowHeights(true);
  auto* side = new QWidget;
  auto* layout = new QVBoxLayout(side);
  layout->setContentsMargins(2, 2, 0, 0);
  layout->setSpacing(2);
  layout->addWidget(search_);
  layout->addWidget(tree_);
  addWidget(side);
  addWidget(grid_);
  setStretchFactor(1, 1);
  setSizes({210, 800});
  connect(search_, &QLineEdit::textChanged, this, &LogView::search);
  connect(tree_, &QTreeWidget::itemChanged, this, &LogView::tick);
  connect(&document, &Document::flightChanged, this, [this] {
    loader_.abandon();
    grid_->setPlots({}, {}, 1);
    lister_.request();
  });
  connect(&selection, &Selection::timeChanged, this,
          [&, this] { grid_->setCursor(selection.time() - document.flight().start_t); });
  connect(grid_, &PlotGrid::pointedAt, this,
          [&](double seconds) { selection.setTime(document.flight().start_t + seconds); });
}

void LogView::listChannels() {
  const QSignalBlocker quiet(tree_);
  const auto& recording = document_.flight().recording;
  tree_->clear();
  QStringList all;
  QTreeWidgetItem* group = nullptr;
  for (const std::string& channel : recording ? app::channelsOf(*recording) : std::vector<std::string>()) {
    const QString& name = all.emplace_back(toQt(channel));
    if (group == nullptr || group->text(0) != name.section('.', 0, 0))
      group = new QTreeWidgetItem(tree_, {name.section('.', 0, 0)});
    auto* item = new QTreeWidgetItem(group, {name.section('.', 1)});
    item->setData(0, Qt::UserRole, name);
    item->setCheckState(0, chosen_.contains(name) ? Qt::Checked : Qt::Unchecked);
  }
  chosen_.removeIf([&](const QString& name) { return !all.contains(name); });
  search();
  load();
}

void LogView::search() {
  const QStringList words = search_->text().split(' ', Qt::SkipEmptyParts);
  for (int i = 0; i < tree_->topLevelItemCount(); ++i) {
    QTreeWidgetItem& group = *tree_->topLevelItem(i);
    bool any_fits = false;
    for (int j = 0; j < group.childCount(); ++j) {
      const QString name = group.child(j)->data(0, Qt::UserRole).toString();
      const bool fits =
          std::ranges::all_of(words, [&](const QString& word) { return name.contains(word, Qt::CaseInsensitive); });
      group.child(j)->setHidden(!fits);
      any_fits |= fits;
    }
    group.setHidden(!any_fits);
    group.setExpanded(
        !words.empty() || tree_->topLevelItemCount() == 1 ||
        std::ranges::any_of(chosen_, [&](const QString& name) { return name.section('.', 0, 0) == group.text(0); }));
  }
}

void LogView::tick(const QTreeWidgetItem* item) {
  const QString name = item->data(0, Qt::UserRole).toString();
  chosen_.removeAll(name);
  if (item->checkState(0) == Qt::Checked) chosen_ << name;
  load();
}

// A channel that is plotted already is not read from its file again.
void LogView::load() {
  loader_.request([flight = document_.sharedFlight(), names = chosen_, held = grid_->plots()] {
    Loaded loaded;
    try {
      for (const QString& name : names) {
        const auto known = std::ranges::find(held, name, &Plot::label);
        Plot& plot =
            loaded.plots.emplace_back(known != held.end() ? *known : Plot{name, {{name, colours::kPlotSigma}}});
        if (known != held.end()) continue;
        plot.curves[0].points = app::readChannel(*flight->recording, name.toStdString());
        for (Vector2d& point : plot.curves[0].points) point.x() -= flight->start_t;
      }
    } catch (const std::exception& error) {
      return Loaded{.fault = error.what()};
    }
    return loaded;
  });
}

}  // namespace triptych::ui
