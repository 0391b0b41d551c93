#include "ui/panels/updates_table.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QScopedValueRollback>
#include <QTableView>

#include "app/settings/vehicle_names.h"
#include "ui/document/analyst_edits.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr std::array kHeadings{"Time (s)",  "Aid",     "Outcome",       "Innovation (m)",
                               "χ² / gate", "Inliers", "Residual (px)", "Frames"};
constexpr int kInnovationColumn = 3;
constexpr int kGateColumn = 4;

constexpr const char* kHint = "Untick an update to leave it out of the next run.";

QString decimal(std::optional<double> value, int decimals) {
  return value ? QString::number(*value, 'f', decimals) : "";
}

QString framesText(const nav::UpdateRecord& update) {
  if (const auto named = app::namedFramesOf(update)) return toQt(app::toText(*named)).replace(",", ", ");
  const std::vector<int>& frames = update.frames;
  if (frames.size() > 3) return QString("%1 from %2 to %3").arg(frames.size()).arg(frames.front()).arg(frames.back());
  QStringList numbers;
  for (const int frame : frames) numbers << QString::number(frame);
  return numbers.join(", ");
}

}  // namespace

class UpdatesTable::Model : public QAbstractTableModel {
 public:
  Model(Document& document, QObject* parent) : QAbstractTableModel(parent), document_(document) {}

  void setRows(std::vector<const nav::UpdateRecord*> rows) {
    beginResetModel();
    rows_ = std::move(rows);
    endResetModel();
  }
  [[nodiscard]] const std::vector<const nav::UpdateRecord*>& rows() const { return rows_; }

  [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(rows_.size()); }
  [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override { return kHeadings.size(); }
  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    return role == Qt::DisplayRole && orientation == Qt::Horizontal ? kHeadings.at(section) : QVariant();
  }
  [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override {
    return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsUserCheckable, index.column() == 0);
  }
  bool setData(const QModelIndex& index, const QVariant& value, int /*role*/) override {
    switchUpdate(document_, *rows_[index.row()], value.toInt() == Qt::Checked);
    return true;
  }

  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
    const nav::UpdateRecord& update = *rows_[index.row()];
    if (role == Qt::CheckStateRole && index.column() == 0)
      return isSwitchedOn(document_, update) ? Qt::Checked : Qt::Unchecked;
    if (role == Qt::ForegroundRole && !update.accepted) return colourOf(Tone::kWarning);
    if (role == Qt::ToolTipRole && !update.accepted)
      return Qt::convertFromPlainText(toQt(update.reason), Qt::WhiteSpaceNormal);
    if (role != Qt::DisplayRole) return {};
    const std::array<QString, kHeadings.size()> cells{
        decimal(update.t - document_.flight().start_t, 2),
        toQt(nameOf(update.kind)),
        update.accepted ? "accepted" : "rejected: " + toQt(update.reason),
        decimal(update.innovation_m, 2),
        update.gate ? decimal(update.chi_square, 1) + " / " + decimal(update.gate, 0) : "",
        update.frames.empty() ? "" : QString::number(update.inliers),
        decimal(update.residual_px, 2),
        framesText(update)};
    return cells.at(index.column());
  }

 private:
  Document& document_;
  std::vector<const nav::UpdateRecord*> rows_;
};

UpdatesTable::UpdatesTable(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      filter_(new QComboBox),
      table_(new QTableView),
      reason_(makeLabel(kHint, Tone::kQuiet)),
      model_(new Model(document, this)),
      follower_(*this, [this] { followCursor(); }) {
  filter_->addItems({"All updates", "Rejected", "Loops", "Fixes", "Links"});
  filter_->setObjectName("Updates to list");
  filter_->setAccessibleName(filter_->objectName());
  table_->setAccessibleName("Updates");
  table_->setModel(model_);
  table_->setSelectionBehavior(QTableView::SelectRows);
  table_->setSelectionMode(QTableView::SingleSelection);
  table_->setShowGrid(false);
  table_->setWordWrap(false);
  table_->setTabKeyNavigation(false);
  table_->verticalHeader()->hide();
  table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  QHeaderView& header = *table_->horizontalHeader();
  header.setStretchLastSection(true);
  header.setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  header.setHighlightSections(false);
  int column = 0;
  for (const char* widest : {"☐ 10000.00", "cooperative", "rejected: only 3 points in", "Innovation (m)", "100.0 / 100",
                             "Inliers", "Residual (px)", "12 from 100 to 111"})
    header.resizeSection(column++, fontMetrics().horizontalAdvance(widest) + 14);
  auto* top = new QHBoxLayout;
  top->addWidget(filter_);
  top->addWidget(reason_, 1);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(2, 2, 2, 0);
  layout->addLayout(top);
  layout->addWidget(table_);

  connect(filter_, &QComboBox::currentIndexChanged, this, &UpdatesTable::listUpdates);
  connect(&document, &Document::flightChanged, this, &UpdatesTable::listUpdates);
  connect(&document, &Document::projectChanged, table_->viewport(), qOverload<>(&QWidget::update));
  connect(&selection, &Selection::timeChanged, this, [this] {
    if (!is_following_) follower_.request();
  });
  connect(table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& index) {
    if (!index.isValid()) return;
    const nav::UpdateRecord& update = *model_->rows()[index.row()];
    reason_->setText(update.accepted ? kHint : "Rejected: " + toQt(update.reason) + ".");
    reason_->setForegroundRole(roleOf(update.accepted ? Tone::kQuiet : Tone::kWarning));
    if (is_following_) return;
    const QScopedValueRollback following(is_following_, true);
    isFix(update.kind) ? selection_.setFix(update) : selection_.setTime(update.t);
    if (update.kind == nav::Aid::kLoop && update.frames.size() == 3)
      selection_.setFrame(update.frames[2], update.frames[0]);
  });
}

void UpdatesTable::listUpdates() {
  std::vector<const nav::UpdateRecord*> rows;
  for (const nav::UpdateRecord& update : document_.flight().solution().updates) {
    if (std::array{true, !update.accepted, update.kind == nav::Aid::kLoop, isFix(update.kind),
                   update.kind == nav::Aid::kCooperative}
            .at(filter_->currentIndex()))
      rows.push_back(&update);
  }
  // A bundle adjustment has no gate, and innovations only at its loop closures, so hide the columns that are empty.
  const auto has = [&](auto figure) {
    return std::ranges::any_of(rows, [&](const auto* row) { return (row->*figure).has_value(); });
  };
  table_->setColumnHidden(kInnovationColumn, !has(&nav::UpdateRecord::innovation_m));
  table_->setColumnHidden(kGateColumn, !has(&nav::UpdateRecord::gate));
  model_->setRows(std::move(rows));
  reason_->setText(kHint);
  reason_->setForegroundRole(roleOf(Tone::kQuiet));
  follower_.request();
}

void UpdatesTable::followCursor() {
  const auto& rows = model_->rows();
  if (rows.empty()) return;
  const QScopedValueRollback following(is_following_, true);
  const auto nearest =
      std::ranges::min_element(rows, {}, [&](const auto* update) { return std::abs(update->t - selection_.time()); });
  table_->setCurrentIndex(model_->index(static_cast<int>(nearest - rows.begin()), 0));
  table_->scrollTo(table_->currentIndex(), QTableView::PositionAtCenter);
}

}  // namespace triptych::ui
