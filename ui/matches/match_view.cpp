#include "ui/matches/match_view.h"

#include <QComboBox>

#include "app/log/log.h"
#include "app/project/frame_repository.h"

namespace triptych::ui {
namespace {

MatchPicture matchesAmong(const OpenFlight& flight, const std::vector<int>& frames, const mosaic::PointEdits& edits) {
  const app::Solution& solution = flight.solution();
  MatchPicture picture;
  for (const int frame : frames) picture.frames.push_back(pictureOf(solution, frame));
  if (frames.size() < 2) return picture;
  try {
    app::FrameRepository repository(flight.project.resultsFolder());
    for (const app::PairResult& pair : solution.pairs) {
      if (std::ranges::count(frames, pair.first) > 0 && std::ranges::count(frames, pair.second) > 0)
        picture.pairs.push_back({pair.first, pair.second, pair.key, app::matchesOf(pair, solution, edits, repository)});
    }
  } catch (const std::runtime_error& error) {
    app::logCause("The matches are not shown", error);
    picture.pairs.clear();  // The frames are still worth showing.
  }
  return picture;
}

}  // namespace

MatchView::MatchView(Document& document, const Selection& selection, QWidget* parent)
    : FrameViewer(document, selection, parent),
      document_(document),
      selection_(selection),
      second_(new QComboBox),
      third_(new QComboBox),
      refresh_(*this, [this] { load(); }) {
  for (const auto& [choice, name] : {std::pair(second_, "Second frame"), std::pair(third_, "Third frame")}) {
    choice->setObjectName(name);
    choice->setAccessibleName(name);
    choice->setToolTip(QString(name) + ", and its inliers with the first");
    choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    choice->setMinimumContentsLength(9);
    addControl(choice);
    connect(choice, &QComboBox::activated, this, [this] { refresh_.request(); });
  }
  connect(&document, &Document::flightChanged, this, &MatchView::listPartners);
  connect(&document, &Document::projectChanged, this, [this] { refresh_.request(); });
  connect(&selection, &Selection::frameChanged, this, &MatchView::listPartners);
}

void MatchView::listPartners() {
  const int frame = selection_.frameNumber();
  std::multimap<int, int, std::greater<>> by_inliers;
  for (const app::PairResult& pair : document_.flight().solution().pairs) {
    if (pair.first == frame || pair.second == frame) by_inliers.emplace(pair.inliers, pair.first + pair.second - frame);
  }
  const bool wants_third = third_->currentIndex() > 0;
  second_->clear();
  third_->clear();
  third_->addItem("no third", -1);
  for (const auto& [inliers, other] : by_inliers) {
    for (QComboBox* choice : {second_, third_}) choice->addItem(QString("%1 (%2)").arg(other).arg(inliers), other);
  }
  second_->setCurrentIndex(std::max(second_->findData(selection_.partner()), 0));
  if (wants_third && third_->count() > 2) third_->setCurrentIndex(second_->currentIndex() == 0 ? 2 : 1);
  for (QComboBox* choice : {second_, third_}) choice->setEnabled(!by_inliers.empty());
  refresh_.request();
}

void MatchView::load() {
  std::vector<int> frames;
  for (const int frame : {selection_.frameNumber(), second_->count() > 0 ? second_->currentData().toInt() : -1,
                          third_->count() > 0 ? third_->currentData().toInt() : -1}) {
    if (frame >= 0 && std::ranges::count(frames, frame) == 0) frames.push_back(frame);
  }
  display([flight = document_.sharedFlight(), frames, edits = document_.options().points] {
    return matchesAmong(*flight, frames, edits);
  });
}

}  // namespace triptych::ui
