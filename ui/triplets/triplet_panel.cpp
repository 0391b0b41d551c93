#include "ui/triplets/triplet_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "app/review/triplet_facts.h"
#include "app/settings/vehicle_names.h"
#include "ui/document/analyst_edits.h"
#include "ui/document/open_group.h"
#include "ui/style/facts_text.h"
#include "ui/triplets/partner_list.h"
#include "ui/triplets/triplet_chooser.h"

namespace triptych::ui {
namespace {

/// The outcome of a triplet in the last run. It replaces the preview, which would find nothing left to correct.
FactsText::Section outcomeOf(const nav::UpdateRecord& update, const app::FrameResult& third,
                             std::optional<double> move_m = {}) {
  if (!update.accepted) return {"Refused", {}, {"It changed nothing, because " + update.reason + "."}, Tone::kWarning};
  std::vector<app::Fact> facts{{"Common points", std::to_string(update.inliers)}};
  // The filter's own step at that instant would differ from the preview, as it knows of no later loop.
  if (move_m) facts.emplace_back("Correction", lengthText(*move_m).toStdString());
  facts.emplace_back("Residual", QString::asprintf("%.2f px", update.residual_px.value_or(0)).toStdString());
  facts.emplace_back("Its sigma now", lengthText(std::sqrt(third.covariance.diagonal().head<3>().sum())).toStdString());
  return {"Applied", facts};
}

FactsText::Section outcomeOf(const OpenFlight& flight, const nav::Triplet& frames) {
  const app::Solution& solution = flight.solution();
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind == nav::Aid::kLoop && std::ranges::equal(update.frames, frames) &&
        frames[2] < std::ssize(solution.frames))
      return outcomeOf(update, solution.frames[frames[2]],
                       flight.moves_m.contains(frames) ? std::optional(flight.moves_m.at(frames)) : std::nullopt);
  }
  return {};
}

FactsText::Section outcomeOf(const OpenGroup& group, const app::NamedTriplet& frames) {
  for (const Link& link : group.links) {
    if (link.vehicle == link.frames[2].vehicle && app::isAmong(frames, {app::namedFramesOf(*link.record).value()}))
      return outcomeOf(*link.record, group.frame(link.frames[2]));
  }
  return {};
}

bool isOfOneVehicle(const app::NamedTriplet& frames) {
  return std::ranges::count(frames, frames[0].vehicle, &app::NamedFrame::vehicle) == 3;
}

nav::Triplet numbersOf(const app::NamedTriplet& frames) {
  nav::Triplet numbers{frames[0].frame, frames[1].frame, frames[2].frame};
  std::ranges::sort(numbers);
  return numbers;
}

}  // namespace

TripletPanel::TripletPanel(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      partners_(new PartnerList(document, selection)),
      chooser_(new TripletChooser(document, selection)),
      rating_(new FactsText("Rating")),
      apply_(new QAction(icon("apply"), "Apply the triplet", this)),
      applied_(new QComboBox),
      remove_(new QPushButton("Remove")),
      trial_([this](Trial trial) {
        fault_ = trial.fault;
        selection_.setTriplet(std::move(trial.preview), std::move(trial.shared));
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
  layout->addWidget(chooser_);
  setFocusProxy(chooser_);
  layout->addWidget(rating_, 3);
  layout->addWidget(button);
  layout->addLayout(makeAppliedList());

  connect(partners_, &PartnerList::chosen, this, &TripletPanel::choose);
  connect(partners_, &PartnerList::suggested, this, &TripletPanel::suggest);
  connect(chooser_, &TripletChooser::changed, this, [this] {
    is_analysts_own_ = true;
    startTrial();
  });
  connect(apply_, &QAction::triggered, this, [this] {
    is_analysts_own_ = false;
    const app::NamedTriplet frames = shown().value();
    isOfOneVehicle(frames) ? addTriplet(document_, numbersOf(frames)) : addTriplet(document_, frames);
    runWanted();
  });
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    trial_.abandon();
    apply_->setEnabled(false);
    is_analysts_own_ = is_analysts_own_ && !is_another_project;
  });
  connect(&document, &Document::projectChanged, this, &TripletPanel::listApplied);
  connect(&document, &Document::projectChanged, this, &TripletPanel::startTrial);
  connect(&selection, &Selection::tripletChanged, this, &TripletPanel::showTrial);
  showTrial();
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
  connect(applied_, &QComboBox::activated, this, [this](int index) { choose(applied().at(index)); });
  connect(remove_, &QPushButton::clicked, this, [this] {
    const app::NamedTriplet frames = applied().at(applied_->currentIndex());
    hasTriplet(document_, frames) ? removeTriplet(document_, frames) : removeTriplet(document_, numbersOf(frames));
    runWanted();
  });
  return layout;
}

std::vector<app::NamedTriplet> TripletPanel::applied() const {
  std::vector<app::NamedTriplet> all;
  for (const nav::Triplet& frames : document_.options().triplets)
    all.push_back(namedAs(document_.flight().vehicleName(), frames));
  std::ranges::copy(document_.options().shared_triplets, std::back_inserter(all));
  return all;
}

std::optional<app::NamedTriplet> TripletPanel::shown() const {
  if (selection_.triplet()) return namedAs(document_.flight().vehicleName(), selection_.triplet()->frames);
  return selection_.sharedTriplet() ? std::optional(selection_.sharedTriplet()->frames) : std::nullopt;
}

void TripletPanel::listApplied() {
  applied_->clear();
  for (const app::NamedTriplet& frames : applied()) applied_->addItem(tripletText(frames));
  applied_->setCurrentIndex(applied_->count() - 1);
  applied_->setEnabled(applied_->count() > 0);
  remove_->setEnabled(applied_->count() > 0);
}

void TripletPanel::choose(const app::NamedTriplet& frames) {
  chooser_->setFrames(frames);
  is_analysts_own_ = false;
  startTrial();
}

// An applied triplet stays in view, instead of the suggestion, while the cursor is on one of its frames.
void TripletPanel::suggest(const app::NamedTriplet& frames) {
  const std::optional<app::NamedTriplet> tried = shown();
  const app::NamedFrame cursor{document_.flight().vehicleName(), selection_.frameNumber()};
  if (tried && std::ranges::count(*tried, cursor) > 0 && app::isAmong(*tried, applied()))
    return partners_->highlight(*tried);
  if (!is_analysts_own_) choose(frames);
}

void TripletPanel::startTrial() {
  const OpenFlight& shown = document_.flight();
  const app::NamedTriplet frames = chooser_->frames();
  const bool is_own = isOfOneVehicle(frames);
  const bool is_anothers = is_own && frames[0].vehicle != shown.vehicleName();
  partners_->highlight(frames);
  apply_->setEnabled(false);
  if (numbersOf(frames)[0] < 0 || is_anothers || (is_own ? !shown.bench : !shown.group->bench)) {
    trial_.abandon();
    fault_ = is_anothers && numbersOf(frames)[0] >= 0
                 ? "These frames are all " + toQt(frames[0].vehicle) + "'s. Choose that vehicle in the toolbar."
                 : "";
    return selection_.setTriplet({});
  }
  trial_.request([frames, is_own, flight = document_.sharedFlight(), settings = document_.project().settings] {
    try {
      return is_own ? Trial{flight->bench->preview(numbersOf(frames), settings)}
                    : Trial{{}, flight->group->bench->preview(frames, settings)};
    } catch (const std::exception& error) {
      return Trial{.fault = error.what()};
    }
  });
}

void TripletPanel::showTrial() {
  const auto& preview = selection_.triplet();
  const auto& shared = selection_.sharedTriplet();
  const bool is_applied = preview ? hasRun(document_, preview->frames) : shared && hasRun(document_, shared->frames);
  apply_->setEnabled((preview ? preview->correction_ned.has_value() : shared && shared->trial.correction_ned) &&
                     !is_applied);
  if (!fault_.isEmpty()) return rating_->setSections({{"", {}, {fault_.toStdString()}, Tone::kWarning}});
  if (shared)
    return rating_->setSections({is_applied ? outcomeOf(*document_.flight().group, shared->frames)
                                            : FactsText::Section{"Preview", app::factsOf(*shared)}});
  if (!preview) {
    return rating_->setSections(
        {{"",
          {},
          {"A loop is two nearby frames of one pass, and a third of a later pass over the same ground. "
           "Choose a frame on the map, the timeline or the filmstrip."},
          Tone::kQuiet}});
  }
  if (is_applied) return rating_->setSections({outcomeOf(document_.flight(), preview->frames)});
  std::vector<std::string> advice;
  if (preview->rating.common_points < nav::kFewestCommonPoints && !preview->pairs[0].key.empty())
    advice.emplace_back("If you can see common ground, add tie points by hand with the tool under the frames.");
  rating_->setSections({{"Preview", app::factsOf(*preview), advice, Tone::kQuiet}});
}

}  // namespace triptych::ui
