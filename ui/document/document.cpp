#include "ui/document/document.h"

#include "app/log/log.h"
#include "app/pipeline/folder/run_claim.h"
#include "nav/job/codes.h"
#include "ui/document/open_group.h"
#include "ui/document/unless_unreadable.h"

namespace triptych::ui {

/// A project is small, so each edit stores a full copy from before and after.
class Document::Edit : public QUndoCommand {
 public:
  Edit(Document& document, const QString& name, app::Project after, QString merge_key)
      : QUndoCommand(name),
        document_(document),
        before_(document.project_),
        after_(std::move(after)),
        merge_key_(std::move(merge_key)) {}

  void undo() override { document_.setProject(before_); }
  void redo() override { document_.setProject(after_); }
  [[nodiscard]] int id() const override { return merge_key_.isEmpty() ? -1 : 1; }
  bool mergeWith(const QUndoCommand* other) override {
    const auto& next = *static_cast<const Edit*>(other);
    if (next.merge_key_ != merge_key_) return false;
    after_ = next.after_;
    setObsolete(after_ == before_);
    return true;
  }

 private:
  Document& document_;
  app::Project before_;
  app::Project after_;
  QString merge_key_;
};

Document::Document()
    : checker_([this](Checkup checkup) {
        checkup_ = std::move(checkup);
        checked();
      }),
      input_watcher_([this](Findings changes) {
        if (std::exchange(input_changes_, changes).warnings != changes.warnings) projectChanged();
      }),
      previewer_([this](PreviewStep step) {
        if (step.view->frames.empty() && step.maker->isWhole()) return;
        preview_ = std::move(step.view);
        if (!step.maker->isWhole()) growPreview(std::move(step.maker));
        previewChanged();
      }) {
  constexpr int kAutosaveMs = 1000;
  autosave_timer_.setSingleShot(true);
  autosave_timer_.setInterval(kAutosaveMs);
  connect(&autosave_timer_, &QTimer::timeout, this, &Document::autosave);
}

bool Document::isStale() const {
  return flight_->has_results &&
         (flight_->results.settings != app::describeSettings(project_) || input_changes_.has(kInputsChanged));
}

void Document::watchInputs() {
  std::exchange(stop_watching_, {}).request_stop();
  input_watcher_.abandon();
  if (!flight_->has_results) return;
  input_watcher_.request([project = project_, stop = stop_watching_.get_token()] {
    try {
      return app::changesSinceRun(project, app::findInputs(project, Progress({}, stop)));
    } catch (const std::exception& error) {
      app::logCause("The inputs were not checked", error);
      return Findings();
    }
  });
}

void Document::open(SharedFlight flight) {
  if (autosave_timer_.isActive()) autosave();
  undo_stack_.clear();
  checker_.abandon();
  flight_ = std::move(flight);
  saved_ = project_ = flight_->project;
  project_file_ = app::WatchedFile(project_.folder / app::kProjectFile);
  is_others_folder_ = app::isProject(project_.folder) && !app::holdsProjectOf(project_file_.path(), project_.inputs());
  autosave_ = flight_->autosave ? std::move(*flight_->autosave) : app::Autosave();
  input_changes_ = {};
  watchInputs();
  options_ = app::parseSettings(project_.settings);
  checkup_ = {};
  placer_.abandon();
  marks_.clear();
  setComparison({});
  startPreview();
  flightChanged(true);
  setProject(saved_);
  if (flight_->recovered)
    edit("Recover unsaved edits", [this](app::Project& project) { project = *flight_->recovered; });
}

void Document::focusOn(int vehicle) {
  if (flight_->group == nullptr || vehicle == project_.focus) return;
  project_ = project_.focusedOn(vehicle);
  options_ = app::parseSettings(project_.settings);
  checker_.abandon();
  checkup_ = {};
  refresh(flight_, false);
}

void Document::refresh(SharedFlight flight, bool is_saved) {
  flight_ = flight->group != nullptr ? flight->group->share(project_.focus) : std::move(flight);
  if (is_saved) {
    saved_ = flight_->project;
    project_file_ = app::WatchedFile(project_file_.path());
    is_others_folder_ = false;
    input_changes_ = {};
    watchInputs();
    undo_stack_.setClean();  // So that the next edit of a field does not merge with one that has been run.
    autosave();
  }
  setComparison({});
  startPreview();
  flightChanged(false);
  setProject(project_);
}

void Document::startPreview() {
  previewer_.abandon();
  preview_ = nullptr;
  if (!flight_->has_results && flight_->recording) growPreview(nullptr);
}

void Document::growPreview(std::shared_ptr<app::TelemetryPreview> maker) {
  previewer_.request([given = std::move(maker), flight = flight_->recording, project = project_] {
    const auto own = given ? given : std::make_shared<app::TelemetryPreview>(flight, project);
    return PreviewStep{own, own->grow(std::chrono::milliseconds(250))};
  });
}

void Document::setComparison(std::optional<OpenComparison> comparison) {
  comparison_ = std::move(comparison);
  comparisonChanged();
}

void Document::setLive(std::shared_ptr<const app::LiveView> view) {
  if (std::exchange(live_, view) != view) liveChanged();
}

void Document::edit(const QString& name, const std::function<void(app::Project&)>& change, const QString& merge_key) {
  app::Project after = project_;
  change(after);
  app::parseSettings(after.settings);
  if (after != project_) undo_stack_.push(new Edit(*this, name, std::move(after), merge_key));
}

void Document::setProject(const app::Project& project) {
  if (project != project_) {
    const bool names_others = project.namedFiles() != project_.namedFiles();
    project_ = project.focusedOn(project_.focus);
    if (names_others) watchInputs();
    options_ = app::parseSettings(project_.settings);
    autosave_timer_.start();
    autosave_pending_.set(true);
  }
  checker_.request([flight = flight_, shown = project_] { return checkProject(*flight, shown); });
  placer_.request([flight = flight_, marks = options_.annotations] {
    return unlessUnreadable(
        [&] { return flight->locator ? app::placeMarks(*flight->locator, marks) : std::vector<app::PlacedMark>(); });
  });
  projectChanged();
}

void Document::save() {
  if (is_others_folder_)
    throw InputError(kFilesInTheWay, project_.folder.string(), "it holds the project of another flight",
                     "Save this one elsewhere, or run it and agree to replace that");
  if (const auto where = app::keepIfChanged(project_file_)) keptRivalEdits(QString::fromStdString(*where));
  app::saveProject(project_);
  project_file_ = app::WatchedFile(project_file_.path());
  saved_ = project_;
  undo_stack_.setClean();
  discardAutosave();
  projectChanged();
}

void Document::discardAutosave() {
  autosave_timer_.stop();
  autosave_pending_.set(false);
  autosave_.discard();
}

void Document::autosave() {
  if (!isModified()) return discardAutosave();
  autosave_timer_.stop();
  autosave_pending_.set(false);
  try {
    autosave_.write(project_);
  } catch (const std::runtime_error& error) {
    autosaveFailed(error.what());
  }
}

}  // namespace triptych::ui
