#include "ui/triplets/triplet_panel.h"

#include <QAction>
#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QToolButton>

#include "app/review/triplet_facts.h"
#include "ui/document/analyst_edits.h"
#include "ui/style/facts_text.h"
#include "ui/triplets/partner_list.h"

namespace triptych::ui {
namespace {

/// What the run made of a triplet. A preview of it now would only say that there is nothing left to correct.
FactsText::Section outcomeOf(const app::Solution& solution, const nav::Triplet& frames) {
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind != "loop" || !std::ranges::equal(update.frames, frames)) continue;
    if (!update.accepted)
      return {"Refused", {}, {"It changed nothing, because " + update.reason + "."}, Tone::kWarning};
    return {"Applied",
            {{"Common points", std::to_string(update.inliers)},
             {"Correction", lengthText(update.innovation_m.value_or(0)).toStdString()},
             {"Residual", QString::asprintf("%.2f px", update.residual_px.value_or(0)).toStdString()},
             {"Its sigma now",
              lengthText(std::sqrt(solution.frames[frames[2]].covariance.diagonal().head<3>().sum())).toStdString()}}};
  }
  return {};
}

}  // namespace

TripletPanel::TripletPanel(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      partners_(new PartnerList(document, selection)),
      rating_(new FactsText("Rating")),
      apply_(new QAction(icon("apply"), "Apply the triplet", this)),
      applied_(new QComboBox),
      remove_(new QPushButton("Remove")),
      trial_([this](Trial trial) {
        fault_ = trial.fault;
        selection_.setTriplet(std::move(trial.preview));
      }) {
  apply_->setShortcut(QKeySequence("Ctrl+Return"));
  explain(apply_, "Add this triplet to the project, and run what that changes");
  auto* button = new QToolButton;
  button->setObjectName("Apply the triplet");
  button->setDefaultAction(apply_);
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(6, 4, 6, 4);
  layout->addWidget(partners_, 2);
  layout->addLayout(makeChoosers());
  layout->addWidget(rating_, 3);
  layout->addWidget(button);
  layout->addLayout(makeAppliedList());

  connect(partners_, &PartnerList::chosen, this, &TripletPanel::choose);
  connect(partners_, &PartnerList::suggested, this, [this](const nav::Triplet& frames) {
    // One that has been applied stays in view until the cursor leaves it.
    const auto& shown = selection_.triplet();
    if (shown && std::ranges::count(shown->frames, selection_.frameNumber()) > 0 &&
        hasTriplet(document_, shown->frames))
      return partners_->highlight(shown->frames);
    if (!is_analysts_own_) choose(frames);
  });
  connect(apply_, &QAction::triggered, this, [this] {
    is_analysts_own_ = false;
    addTriplet(document_, selection_.triplet()->frames);
    runWanted();
  });
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    trial_.abandon();
    for (QSpinBox* box : frames_) {
      const QSignalBlocker quiet(box);
      box->setMaximum(static_cast<int>(document_.flight().solution().frames.size()) - 1);
      if (is_another_project) box->setValue(-1);
    }
    is_analysts_own_ = is_analysts_own_ && !is_another_project;
  });
  connect(&document, &Document::projectChanged, this, &TripletPanel::listApplied);
  connect(&document, &Document::projectChanged, this, &TripletPanel::startTrial);
  connect(&selection, &Selection::tripletChanged, this, &TripletPanel::showTrial);
  showTrial();
}

QLayout* TripletPanel::makeChoosers() {
  auto* layout = new QHBoxLayout;
  layout->setSpacing(2);
  for (int i = 0; i < 3; ++i) {
    const QString letter = QChar('A' + i);
    auto* take = new QToolButton;
    take->setText(letter);
    take->setToolTip("Take the cursor's frame as " + letter);
    QSpinBox* box = frames_[i] = new QSpinBox;
    box->setObjectName("Frame " + letter);
    box->setAccessibleName(box->objectName());
    box->setMinimum(-1);
    box->setSpecialValueText("none");
    layout->addWidget(take);
    layout->addWidget(box, 1);
    connect(take, &QToolButton::clicked, this, [this, box] { box->setValue(selection_.frameNumber()); });
    connect(box, &QSpinBox::valueChanged, this, [this] {
      is_analysts_own_ = true;
      startTrial();
    });
  }
  return layout;
}

QLayout* TripletPanel::makeAppliedList() {
  applied_->setObjectName("Applied triplets");
  applied_->setAccessibleName(applied_->objectName());
  applied_->setPlaceholderText("none yet");
  remove_->setToolTip("Take this triplet out of the project, and run again");
  auto* layout = new QHBoxLayout;
  layout->addWidget(new QLabel("Applied"));
  layout->addWidget(applied_, 1);
  layout->addWidget(remove_);
  connect(applied_, &QComboBox::activated, this, [this](int index) { choose(document_.options().triplets.at(index)); });
  connect(remove_, &QPushButton::clicked, this, [this] {
    removeTriplet(document_, nav::Triplet(document_.options().triplets.at(applied_->currentIndex())));
    runWanted();
  });
  return layout;
}

void TripletPanel::listApplied() {
  applied_->clear();
  for (const nav::Triplet& frames : document_.options().triplets)
    applied_->addItem(toQt(app::toText(frames)).replace(",", ", "));
  applied_->setCurrentIndex(applied_->count() - 1);
  applied_->setEnabled(applied_->count() > 0);
  remove_->setEnabled(applied_->count() > 0);
}

void TripletPanel::choose(const nav::Triplet& frames) {
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const QSignalBlocker quiet(frames_[i]);
    frames_[i]->setValue(frames[i]);
  }
  is_analysts_own_ = false;
  startTrial();
}

void TripletPanel::startTrial() {
  nav::Triplet frames{frames_[0]->value(), frames_[1]->value(), frames_[2]->value()};
  std::ranges::sort(frames);
  partners_->highlight(frames);
  apply_->setEnabled(false);
  if (frames[0] < 0 || !document_.flight().bench) {
    trial_.abandon();
    fault_.clear();
    return selection_.setTriplet({});
  }
  trial_.request([frames, flight = document_.sharedFlight(), settings = document_.project().settings] {
    try {
      return Trial{flight->bench->preview(frames, settings)};
    } catch (const std::exception& error) {
      return Trial{{}, error.what()};
    }
  });
}

void TripletPanel::showTrial() {
  const auto& preview = selection_.triplet();
  const bool is_applied = preview && hasRun(document_, preview->frames);
  apply_->setEnabled(preview && preview->correction_ned && !is_applied);
  if (!fault_.isEmpty()) return rating_->setSections({{"", {}, {fault_.toStdString()}, Tone::kWarning}});
  if (!preview) {
    return rating_->setSections(
        {{"",
          {},
          {"A loop is two nearby frames of one pass, and a third of a later pass over the same ground. "
           "Choose a frame on the map, the timeline or the filmstrip."},
          Tone::kQuiet}});
  }
  if (is_applied) return rating_->setSections({outcomeOf(document_.flight().solution(), preview->frames)});
  std::vector<std::string> advice;
  if (preview->rating.common_points < nav::kFewestCommonPoints && !preview->pairs[0].key.empty())
    advice.emplace_back("If you can see common ground, add tie points by hand with the tool under the frames.");
  rating_->setSections({{"Preview", app::factsOf(*preview), advice, Tone::kQuiet}});
}

}  // namespace triptych::ui
