#include "ui/control/mark_view.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

#include "app/review/mark_prediction.h"
#include "ui/document/analyst_edits.h"
#include "ui/style/style.h"

namespace triptych::ui {

MarkView::MarkView(Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      hint_(makeLabel({}, Tone::kQuiet)),
      more_(new QPushButton("More frames")),
      refresh_(*this, [this] { showPoint(); }) {
  constexpr int kLoupes = 4;
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins(2, 2, 2, 2);
  layout->setSpacing(3);
  for (int i = 0; i < kLoupes; ++i) {
    layout->addWidget(loupes_.emplace_back(new MarkLoupe), 0, i);
    layout->setColumnStretch(i, 1);
    connect(loupes_.back(), &MarkLoupe::marked, this, [this](int frame, const std::optional<Vector2d>& pixel) {
      setMark(document_, {shown_, frame, pixel});
    });
  }
  layout->addWidget(hint_, 1, 0, 1, kLoupes - 1);
  layout->addWidget(more_, 1, kLoupes - 1, Qt::AlignRight);
  layout->setRowStretch(0, 1);
  const auto refresh = [this] { refresh_.request(); };
  connect(more_, &QPushButton::clicked, this, [this] {
    first_ = first_ + kLoupes < frames_.size() ? first_ + kLoupes : 0;
    showPoint();
  });
  connect(&document, &Document::flightChanged, this, [this] { shown_.clear(); });
  connect(&document, &Document::checked, this, refresh);
  connect(&selection, &Selection::controlPointChanged, this, refresh);
  connect(&selection, &Selection::frameChanged, this, refresh);
}

void MarkView::showPoint() {
  const app::Solution& solution = document_.flight().solution();
  const std::vector<app::SurveyedPoint>& points = document_.checkup().ground_points;
  const auto found = std::ranges::find(points, selection_.controlPoint(), &app::SurveyedPoint::name);
  const app::SurveyedPoint point = found != points.end() ? *found : app::SurveyedPoint();
  const auto predicted =
      found != points.end() ? app::predictMarks(solution, point) : decltype(app::predictMarks(solution, point))();
  const bool is_new = std::exchange(shown_, point.name) != point.name;
  if (is_new || (predicted.empty() && point.marks.empty())) {
    frames_.clear();
    first_ = 0;
  }
  const auto list = [&](int frame) {
    if (frame >= 0 && frame < std::ssize(solution.frames) && std::ranges::count(frames_, frame) == 0)
      frames_.push_back(frame);
  };
  const auto result = std::ranges::find(solution.refinement.control, point.name, &app::ControlResult::name);
  const std::vector<int> wrong =
      result != solution.refinement.control.end() ? result->fit.wrong_marks : std::vector<int>();
  std::ranges::for_each(wrong, list);
  for (const auto& mark : point.marks) list(mark.first);
  for (const auto& entry : predicted) list(entry.first);
  if (found != points.end() && predicted.empty()) list(selection_.frameNumber());

  for (std::size_t i = 0; i < loupes_.size(); ++i) {
    MarkLoupe::Subject subject;
    if (first_ + i < frames_.size()) subject = {frames_[first_ + i], &solution.frames[frames_[first_ + i]]};
    if (const auto at = std::ranges::find(predicted, subject.frame, &std::pair<int, Vector2d>::first);
        at != predicted.end())
      subject.predicted = at->second;
    if (point.marks.contains(subject.frame)) subject.mark = point.marks.at(subject.frame);
    subject.is_wrong = subject.mark && !document_.isStale() && std::ranges::count(wrong, subject.frame) > 0;
    loupes_[i]->setSubject(subject, is_new);
  }
  more_->setEnabled(frames_.size() > loupes_.size());
  hint_->setText(
      found == points.end() ? "Choose a ground point."
      : predicted.empty()
          ? "Its place cannot be predicted yet. Choose a frame that shows it, zoom in and click it."
          : "The ring is where it should be. Click it to mark it, and right-click to unmark. Scroll to zoom.");
}

}  // namespace triptych::ui
