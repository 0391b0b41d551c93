#include "ui/panels/updates_table.h"

#include <QHeaderView>
#include <QScopedValueRollback>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr std::array kHeadings{"Time (s)",       "Aid",       "Frames",        "Inliers",
                               "Innovation (m)", "χ² / gate", "Residual (px)", "Outcome"};

QString decimal(std::optional<double> value, int decimals) {
  return value ? QString::number(*value, 'f', decimals) : "";
}

class UpdatesModel : public QAbstractTableModel {
 public:
  UpdatesModel(const Document& document, QObject* parent) : QAbstractTableModel(parent), document_(document) {
    connect(&document, &Document::flightChanged, this, [this] {
      beginResetModel();
      endResetModel();
    });
  }

  [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(document_.flight().solution().updates.size());
  }
  [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override { return kHeadings.size(); }

  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    return role == Qt::DisplayRole && orientation == Qt::Horizontal ? kHeadings.at(section) : QVariant();
  }

  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
    const nav::UpdateRecord& update = document_.flight().solution().updates[index.row()];
    if (role == Qt::ForegroundRole && !update.accepted) return colours::kWarningText;
    if (role != Qt::DisplayRole) return {};
    QStringList frames;
    for (const int frame : update.frames) frames << QString::number(frame);
    const std::array<QString, kHeadings.size()> cells{
        decimal(update.t - document_.flight().start_t, 2),
        toQt(update.kind),
        frames.join(' '),
        frames.empty() ? "" : QString::number(update.inliers),
        decimal(update.innovation_m, 2),
        update.gate ? decimal(update.chi_square, 1) + " / " + decimal(update.gate, 0) : "",
        decimal(update.residual_px, 2),
        update.accepted ? "accepted" : "rejected: " + toQt(update.reason)};
    return cells.at(index.column());
  }

 private:
  const Document& document_;
};

}  // namespace

UpdatesTable::UpdatesTable(Document& document, QWidget* parent) : QTableView(parent), document_(document) {
  setModel(new UpdatesModel(document, this));
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  setShowGrid(false);
  setWordWrap(false);
  verticalHeader()->hide();
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  horizontalHeader()->setStretchLastSection(true);
  horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  horizontalHeader()->setHighlightSections(false);
  connect(&document, &Document::timeChanged, this, &UpdatesTable::followCursor);
  connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& index) {
    if (is_following_ || !index.isValid()) return;
    const QScopedValueRollback following(is_following_, true);
    document_.setTime(document_.flight().solution().updates[index.row()].t);
  });
}

void UpdatesTable::followCursor() {
  const auto& updates = document_.flight().solution().updates;
  if (is_following_ || updates.empty()) return;
  const QScopedValueRollback following(is_following_, true);
  const auto nearest =
      std::ranges::min_element(updates, {}, [&](const auto& update) { return std::abs(update.t - document_.time()); });
  setCurrentIndex(model()->index(static_cast<int>(nearest - updates.begin()), 0));
  scrollTo(currentIndex(), PositionAtCenter);
}

}  // namespace triptych::ui
