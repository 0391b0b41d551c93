#include "ui/triplets/partner_list.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QProgressBar>
#include <QTreeWidget>

#include "app/settings/vehicle_names.h"
#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr int kRestMs = 200;  // How long the cursor must be still before a search starts.

std::vector<app::SharedPreview> partnersOf(const OpenFlight& flight, int frame, const app::Settings& settings,
                                           Progress& progress) {
  std::vector<app::SharedPreview> all;
  for (app::TripletPreview& own : flight.bench->partnersOf(frame, settings, progress))
    all.push_back({namedAs(flight.vehicleName(), own.frames), std::move(own)});
  if (flight.group == nullptr || !flight.group->bench) return all;
  std::ranges::move(flight.group->bench->partnersOf({flight.vehicleName(), frame}, settings, progress),
                    std::back_inserter(all));
  std::ranges::stable_sort(all, app::ranksBefore, &app::SharedPreview::trial);
  return all;
}

}  // namespace

app::NamedTriplet namedAs(const std::string& vehicle, const nav::Triplet& frames) {
  return {app::NamedFrame{vehicle, frames[0]}, {vehicle, frames[1]}, {vehicle, frames[2]}};
}

QString tripletText(const app::NamedTriplet& frames) {
  const bool is_shared = std::ranges::count(frames, frames[0].vehicle, &app::NamedFrame::vehicle) < 3;
  QString text;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const bool is_new = is_shared && (i == 0 || frames[i].vehicle != frames[i - 1].vehicle);
    if (i > 0) text += is_new ? "; " : ", ";
    text += (is_new ? toQt(frames[i].vehicle) + " " : "") + QString::number(frames[i].frame);
  }
  return text;
}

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
    return [this, frame, partners = partnersOf(*flight, frame, settings, progress)] {
      if (!is_outdated_) list(frame, partners);
    };
  });
}

void PartnerList::list(int frame, const std::vector<app::SharedPreview>& partners) {
  status_->setText(QString(partners.empty() ? "No other pass matches frame %1. Choose a frame where the flight comes "
                                              "back over its own ground, or name three below."
                                            : "Partners for frame %1, the best first:")
                       .arg(frame));
  triplets_.clear();
  for (const auto& [frames, trial] : partners) {
    triplets_.push_back(frames);
    table_->addTopLevelItem(
        new QTreeWidgetItem({tripletText(frames), nav::nameOf(trial.rating.verdict),
                             QString::number(trial.rating.common_points), lengthText(trial.correction_ned->norm())}));
  }
  if (!partners.empty()) suggested(triplets_.front());
}

void PartnerList::highlight(const app::NamedTriplet& frames) {
  const QSignalBlocker quiet(table_);
  table_->setCurrentItem(table_->topLevelItem(static_cast<int>(
      std::ranges::find_if(triplets_, [&](const auto& listed) { return app::isAmong(frames, {listed}); }) -
      triplets_.begin())));
}

}  // namespace triptych::ui
