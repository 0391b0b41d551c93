#include "ui/triplets/partner_list.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QProgressBar>
#include <QTreeWidget>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr int kRestMs = 200;  // A cursor that is being dragged or played starts no search.

}  // namespace

PartnerList::PartnerList(const Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      status_(makeLabel()),
      bar_(new QProgressBar),
      table_(new QTreeWidget),
      refresh_(
          *this, [this] { search(); }, kRestMs) {
  table_->setObjectName("Partners");
  table_->setAccessibleName("Partners");
  table_->setHeaderLabels({"Frames", "Rating", "Points", "Moves"});
  table_->setRootIsDecorated(false);
  table_->setMinimumHeight(4 * fontMetrics().lineSpacing() + 10);
  table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  bar_->hide();
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(status_);
  layout->addWidget(bar_);
  layout->addWidget(table_, 1);

  connect(&selection, &Selection::frameChanged, this, &PartnerList::restart);
  connect(&document, &Document::flightChanged, this, &PartnerList::restart);
  connect(table_, &QTreeWidget::itemSelectionChanged, this, [this] {
    if (!table_->selectedItems().empty())
      chosen(triplets_.at(table_->indexOfTopLevelItem(table_->selectedItems().front())));
  });
  connect(&worker_, &Worker::progressed, this, [this](const QString& stage, double fraction) {
    bar_->setFormat(stage);
    bar_->setValue(static_cast<int>(100 * fraction));
  });
  connect(&worker_, &Worker::busyChanged, this, [this] {
    bar_->setVisible(worker_.isBusy());
    if (!worker_.isBusy() && is_outdated_) refresh_.request();
  });
  connect(&worker_, &Worker::failed, status_, &QLabel::setText);
}

void PartnerList::restart() {
  is_outdated_ = true;
  worker_.cancel();
  refresh_.request();
}

void PartnerList::search() {
  if (worker_.isBusy()) return;
  is_outdated_ = false;
  table_->clear();
  const int frame = selection_.frameNumber();
  if (!document_.flight().bench || frame < 0)
    return status_->setText(document_.flight().has_results ? "The flight has no frames." : "Run the flight first.");
  status_->setText(QString("Seeking partners for frame %1.").arg(frame));
  worker_.start("Searching", [this, frame, flight = document_.sharedFlight(),
                              settings = document_.project().settings](Progress& progress) {
    return [this, frame, partners = flight->bench->partnersOf(frame, settings, progress)] {
      if (!is_outdated_) list(frame, partners);
    };
  });
}

void PartnerList::list(int frame, const std::vector<app::TripletPreview>& partners) {
  status_->setText(QString(partners.empty() ? "No other pass matches frame %1. Choose a frame where the flight comes "
                                              "back over its own ground, or name three below."
                                            : "Partners for frame %1, the best first:")
                       .arg(frame));
  triplets_.clear();
  for (const auto& [frames, rating, pairs, correction] : partners) {
    triplets_.push_back(frames);
    table_->addTopLevelItem(
        new QTreeWidgetItem({toQt(app::toText(frames)).replace(",", ", "), nav::nameOf(rating.verdict),
                             QString::number(rating.common_points), lengthText(correction->norm())}));
  }
  if (!partners.empty()) suggested(triplets_.front());
}

void PartnerList::highlight(const nav::Triplet& frames) {
  const QSignalBlocker quiet(table_);
  table_->setCurrentItem(
      table_->topLevelItem(static_cast<int>(std::ranges::find(triplets_, frames) - triplets_.begin())));
}

}  // namespace triptych::ui
