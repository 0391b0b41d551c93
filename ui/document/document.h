#pragma once

#include <QUndoStack>
#include <stop_token>

#include "app/geolocation/placed_marks.h"
#include "app/pipeline/preview/telemetry_preview.h"
#include "app/project/rival_edits.h"
#include "app/settings/options.h"
#include "ui/document/background.h"
#include "ui/document/checkup.h"
#include "ui/document/open_comparison.h"

namespace triptych::ui {

/// The open flight, and its project as it is being edited. Every edit can be undone, and is autosaved beside the
/// project for recovery after a crash.
class Document : public QObject {
  Q_OBJECT

 public:
  Document();
  ~Document() override { stop_watching_.request_stop(); }

  /// An empty one, until a flight is opened.
  [[nodiscard]] const OpenFlight& flight() const { return *flight_; }
  [[nodiscard]] const SharedFlight& sharedFlight() const { return flight_; }
  [[nodiscard]] bool isOpen() const { return !project_.input.empty(); }
  /// Its settings always parse, and its focus is the flight's.
  [[nodiscard]] const app::Project& project() const { return project_; }
  [[nodiscard]] const app::Options& options() const { return options_; }
  /// Computed in the background, so it may lag behind the last edit.
  [[nodiscard]] const Checkup& checkup() const { return checkup_; }
  /// The live mosaic of the run in progress, if any.
  [[nodiscard]] const std::shared_ptr<const app::LiveView>& live() const { return live_; }
  /// The preview mosaic from telemetry, as far as it has been built. Null once there are results.
  [[nodiscard]] const std::shared_ptr<const app::LiveView>& preview() const { return preview_; }
  /// The project's marks, as the present poses place them. They too may lag behind the last edit.
  [[nodiscard]] const std::vector<app::PlacedMark>& marks() const { return marks_; }
  /// It lasts until the flight changes.
  [[nodiscard]] const std::optional<OpenComparison>& comparison() const { return comparison_; }
  void setComparison(std::optional<OpenComparison> comparison);
  [[nodiscard]] bool isModified() const { return project_ != saved_; }
  /// Whether there are results, and the project or an input has changed since they were made.
  [[nodiscard]] bool isStale() const;
  /// A warning if an input file has changed since the results were made, as of the last `watchInputs`.
  [[nodiscard]] const Findings& inputChanges() const { return input_changes_; }
  /// Looks at the inputs again, as another program may have changed them.
  void watchInputs();
  /// The project file, as this window last read or wrote it.
  [[nodiscard]] const app::WatchedFile& projectFile() const { return project_file_; }
  [[nodiscard]] QUndoStack& undoStack() { return undo_stack_; }

  /// Opens another project. The undo history is cleared, and then holds only its recovered edits.
  void open(SharedFlight flight);
  /// Shows the same project read afresh. `is_saved` says that its file now holds it.
  void refresh(SharedFlight flight, bool is_saved);
  /// Shows another of several vehicles. This does not count as an edit.
  void focusOn(int vehicle);
  void setLive(std::shared_ptr<const app::LiveView> view);

  /// Consecutive edits with the same `merge_key` are undone as one. Throws `InputError` if the settings would not
  /// parse.
  void edit(const QString& name, const std::function<void(app::Project&)>& change, const QString& merge_key = {});
  /// If another window or a command has saved the project meanwhile, a copy of that version is kept. Throws
  /// `InputError` or `Error`.
  void save();
  /// Deletes the autosave file.
  void discardAutosave();

 signals:
  void flightChanged(bool is_another_project);
  void projectChanged();
  void checked();
  void marksPlaced();
  void comparisonChanged();
  void liveChanged();
  void previewChanged();
  void autosaveFailed(const QString& message);
  void keptRivalEdits(const QString& where);

 private:
  class Edit;
  struct PreviewStep {
    std::shared_ptr<app::TelemetryPreview> maker;
    std::shared_ptr<const app::LiveView> view;
  };

  void startPreview();
  void growPreview(std::shared_ptr<app::TelemetryPreview> maker);
  void setProject(const app::Project& project);
  void autosave();

  SharedFlight flight_ = std::make_shared<OpenFlight>();
  app::Project project_;
  app::Project saved_;
  app::Options options_;
  Checkup checkup_;
  std::vector<app::PlacedMark> marks_;
  std::optional<OpenComparison> comparison_;
  std::shared_ptr<const app::LiveView> live_;
  std::shared_ptr<const app::LiveView> preview_;
  app::WatchedFile project_file_;
  bool is_others_folder_ = false;  ///< Whether the folder's project file is another flight's.
  app::Autosave autosave_;
  Findings input_changes_;
  std::stop_source stop_watching_;
  QUndoStack undo_stack_;
  QTimer autosave_timer_;
  Pending autosave_pending_;
  LatestTask<Checkup> checker_;
  LatestTask<Findings> input_watcher_;
  LatestTask<PreviewStep> previewer_;
  LatestTask<std::vector<app::PlacedMark>> placer_{[this](std::vector<app::PlacedMark> marks) {
    marks_ = std::move(marks);
    marksPlaced();
  }};
};

}  // namespace triptych::ui
