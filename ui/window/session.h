#pragma once

#include <QTemporaryDir>

#include "app/export/export.h"
#include "ui/document/selection.h"
#include "ui/document/worker.h"

namespace triptych::app {
class RunMemory;
}

namespace triptych::ui {

/// The document, and the jobs that open, run and export it. While one job is running, requests for others are ignored.
class Session : public QObject {
  Q_OBJECT

 public:
  enum class Then { kShow, kRun };

  Session();

  [[nodiscard]] Document& document() { return document_; }
  [[nodiscard]] Selection& selection() { return selection_; }
  [[nodiscard]] Worker& worker() { return worker_; }

  /// Opens flights or a project. `folder` is for the results; if it is empty, the default is used.
  void open(const std::vector<std::filesystem::path>& paths, Then then = Then::kShow,
            const std::filesystem::path& folder = {}, const app::Settings& first = {});
  /// Renders a scenario among the user's documents, and opens it as the project `name`. If that is new, it begins with
  /// `settings`.
  void simulate(const QString& scenario_text, const QString& name, const app::Settings& settings, Then then,
                bool as_video = false);
  /// Runs the project, which also saves it.
  void run();
  /// Undoes or redoes an edit. If that makes up-to-date results stale, the project is run again.
  void undo() { travel(&QUndoStack::undo); }
  void redo() { travel(&QUndoStack::redo); }
  /// On failure it emits `complained`, and returns false.
  bool save();
  /// Copies the project and its results to a folder, and opens the copy.
  void saveAs(const std::filesystem::path& folder);
  /// Keeps the results under a name.
  void keepRun(const QString& name);
  /// Registers another project's mosaic on this one's, and gives the document the result.
  void compare(const std::filesystem::path& other);
  /// Writes the report with the present marks, and emits `reportReady`.
  void prepareReport();
  /// Exports the results of the vehicle in focus, or of every vehicle.
  void exportResults(const app::ExportRequest& request, bool is_for_each = false);

 signals:
  void opened();
  void checksumsFailed(const std::vector<std::filesystem::path>& paths, const QString& why);
  void ran();
  void reportReady(const QString& page);
  /// The project's file has been read or written.
  void stored(const QString& project_file);
  void noticed(const QString& message);
  void complained(const QString& message);

 private:
  Worker::Finish showing(SharedFlight flight, Then then, std::optional<app::Settings> first_settings = {});
  void travel(void (QUndoStack::*step)());
  void followInput();
  void announceFile();

  Document document_;
  Selection selection_{document_};
  std::shared_ptr<app::RunMemory> memory_;
  QTemporaryDir scratch_;
  Worker worker_;
};

/// A name that is safe for a folder.
QString folderNameOf(QString name);

}  // namespace triptych::ui
