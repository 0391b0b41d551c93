#include "ui/window/session.h"

#include <QCryptographicHash>
#include <QRegularExpression>

#include "app/compare/kept_runs.h"
#include "app/export/group_export.h"
#include "app/files/staged_files.h"
#include "app/pipeline/checkpoints/run_memory.h"
#include "app/pipeline/folder/run_claim.h"
#include "app/pipeline/pipeline.h"
#include "app/simulate/simulate.h"
#include "app/simulate/simulated_video.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"
#include "ui/document/open_group.h"
#include "ui/document/opening.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

/// A message on how far a run moved the track, and how its sigma and error changed. Empty if it did not move.
QString beforeAndAfter(const OpenFlight& before, const OpenFlight& after) {
  const nav::Trajectory& earlier = before.solution().best;
  const nav::Trajectory& later = after.solution().best;
  if (after.track(Layer::kBefore) == nullptr) return {};
  double moved_m = 0;
  for (const nav::TrajectoryError& step : nav::errorsAgainst(later, earlier))
    moved_m = std::max(moved_m, step.position.norm());
  QString text;
  for (const auto& [frames, move_m] : after.moves_m)
    text += QString("Frame %1 moved by %2. ").arg(frames[2]).arg(lengthText(move_m));
  text += QString("The track moved by up to %1. At the end, its sigma went from %2 to %3")
              .arg(lengthText(moved_m), lengthText(earlier.back().positionSigma().norm()),
                   lengthText(later.back().positionSigma().norm()));
  if (!before.errors.empty() && !after.errors.empty()) {
    text += QString(", and its error from %1 to %2")
                .arg(lengthText(before.errors.back().position.norm()), lengthText(after.errors.back().position.norm()));
  }
  return text + ".";
}

/// The warnings about triplets that the previous run did not have.
QString tripletWarnings(const OpenFlight& before, const OpenFlight& after) {
  QString text;
  for (const Finding& warning : after.results.findings.warnings) {
    if ((warning.code == kTripletRefused || warning.code == kTripletWeak) &&
        std::ranges::count(before.results.findings.warnings, warning) == 0)
      text += toQt(warning.sentence()) + " ";
  }
  return text;
}

QString changesBetween(const OpenFlight& before, const OpenFlight& after) {
  if (after.group == nullptr) return (tripletWarnings(before, after) + beforeAndAfter(before, after)).trimmed();
  constexpr int kMostVehicles = 3;
  QStringList parts;
  for (std::size_t i = 0; i < after.group->flights.size(); ++i) {
    const OpenFlight& earlier = before.group->flights[i];
    const OpenFlight& later = after.group->flights[i];
    const QString text = (tripletWarnings(earlier, later) + beforeAndAfter(earlier, later)).trimmed();
    if (!text.isEmpty()) parts << toQt(later.vehicleName()) + ": " + text;
  }
  return parts.mid(0, kMostVehicles).join(" ");
}

/// The warnings about what a run did to its folder, which are not stored with its results.
QString folderWarningsOf(const Findings& findings) {
  QString text;
  for (const Finding& warning : findings.warnings) {
    if (warning.code == kResultsRemoved || warning.code == kRivalEditsKept || warning.code == kFlightDiffers)
      text += toQt(warning.sentence()) + " ";
  }
  return text;
}

}  // namespace

QString folderNameOf(QString name) {
  return name.replace(QRegularExpression("[^\\w-]", QRegularExpression::UseUnicodePropertiesOption), "-").left(60);
}

Session::Session() : memory_(std::make_shared<app::RunMemory>()) {
  connect(&document_, &Document::autosaveFailed, this,
          [this](const QString& why) { complained("Your edits cannot be kept safe. " + why); });
  connect(&document_, &Document::keptRivalEdits, this, &Session::complained);
  connect(&worker_, &Worker::busyChanged, this, [this] { document_.setLive({}); });
  connect(&document_, &Document::projectChanged, this, &Session::followInput, Qt::QueuedConnection);
}

Worker::Finish Session::showing(SharedFlight flight, Then then, std::optional<app::Settings> first_settings) {
  return [this, then, shown = std::move(flight), settings = std::move(first_settings)] {
    document_.open(shown);
    if (settings && !shown->has_results)
      document_.edit("Set up the demo", [&](app::Project& project) { project.settings = *settings; });
    opened();
    announceFile();
    if (shown->recovered && document_.isModified())
      noticed("Edits that were never saved have been recovered. Undo discards them.");
    if (then == Then::kRun && !(settings && shown->has_results)) run();
  };
}

void Session::announceFile() {
  const fs::path file = document_.project().folder / app::kProjectFile;
  if (std::error_code error; fs::exists(file, error)) stored(toQt(file));
}

void Session::open(const std::vector<fs::path>& paths, Then then, const fs::path& folder, const app::Settings& first) {
  worker_.start("Reading the flight", [=, this](Progress& progress) {
    try {
      SharedFlight flight = openPaths(paths, folder, progress, first);
      progress.throwIfCancelled();
      return showing(std::move(flight), then);
    } catch (const InputError& error) {
      // Offer to ignore wrong KLV checksums, as there is no project yet in which to change that setting.
      if (!first.checksums || error.code() != kChecksumsWrong) throw;
      return Worker::Finish(
          [=, this, why = toQt(error.place() + ": " + error.problem())] { checksumsFailed(paths, why); });
    }
  });
}

// The folder's name includes a digest of the text, so a scenario is rendered only once and never replaces another's
// flight.
void Session::simulate(const QString& scenario_text, const QString& name, const app::Settings& settings, Then then,
                       bool as_video) {
  const QString digest = QCryptographicHash::hash(scenario_text.toUtf8(), QCryptographicHash::Sha1).toHex().left(6);
  worker_.start("Simulating", [=, this](Progress& progress) {
    const app::Scenario scenario = app::parseScenario(scenario_text.toStdString(), name.toStdString());
    const fs::path folder = projectsFolder() / "simulated" / toPath(folderNameOf(toQt(scenario.name)) + "-" + digest);
    std::vector<fs::path> flights;
    for (const app::Scenario& own : scenario.flights())
      flights.push_back(scenario.vehicles.empty() ? folder : folder / own.name);
    if (!fs::exists(flights.back() / "flight.yaml")) app::simulateFlight(scenario, 1, folder, progress);
    if (as_video) {
      const fs::path video = fs::path(folder) += "-video";
      flights = {video};
      if (!fs::exists(video / "flight.SRT")) app::writeAsVideo(folder, video / "flight.mp4", progress);
    }
    return showing(openPaths(flights, projectsFolder() / toPath(folderNameOf(name) + "-" + digest), progress), then,
                   settings);
  });
}

void Session::run() {
  if (!document_.isOpen()) return;
  worker_.startWriting(
      "Reading the flight", [this, project = document_.project(), before = document_.sharedFlight(),
                             file = document_.projectFile(), memory = memory_](Progress& progress, bool overwrites) {
        QString kept = toQt(app::keepIfChanged(file).value_or(""));
        const auto show = [this](const std::shared_ptr<const app::LiveView>& view) {
          QMetaObject::invokeMethod(
              this, [this, view] { document_.setLive(view); }, Qt::QueuedConnection);
        };
        kept += " " + folderWarningsOf(
                          app::runProject(project, progress, {overwrites, !overwrites, memory.get(), show}).findings);
        const SharedFlight after = openProject(project, true, before.get());
        return [this, after, changes = (kept + changesBetween(*before, *after)).trimmed()] {
          document_.refresh(after, true);
          ran();
          announceFile();
          if (!changes.isEmpty()) noticed(changes);
        };
      });
}

void Session::travel(void (QUndoStack::*step)()) {
  const bool was_current = document_.flight().has_results && !document_.isStale();
  (document_.undoStack().*step)();
  if (was_current && document_.isStale()) run();
}

/// Reads the flight again if the project's input paths have changed, as when a missing flight is located.
void Session::followInput() {
  if (document_.project().inputs() == document_.flight().project.inputs()) return;
  worker_.start("Reading the flight", [this, project = document_.project(),
                                       has_results = document_.flight().has_results](Progress& /*progress*/) {
    return [this, flight = openProject(project, has_results)] { document_.refresh(flight, false); };
  });
}

bool Session::save() {
  try {
    document_.save();
  } catch (const std::runtime_error& error) {
    complained(QString("The project was not saved. ") + error.what());
    return false;
  }
  announceFile();
  return true;
}

void Session::saveAs(const fs::path& folder) {
  worker_.startWriting(
      "Copying the project", [this, folder, project = document_.project(),
                              has_results = document_.flight().has_results](Progress& progress, bool overwrites) {
        app::copyProject(project, folder, has_results, overwrites);
        return [this, show = showing(openPaths({folder / app::kProjectFile}, {}, progress), Then::kShow)] {
          document_.discardAutosave();
          show();
        };
      });
}

void Session::keepRun(const QString& name) {
  worker_.startWriting("Keeping the run",
                       [this, name, project = document_.flight().project](Progress& /*progress*/, bool overwrites) {
                         return [this, folder = app::keepRun(project, name.toStdString(), overwrites)] {
                           noticed("The run is kept in " + toQt(folder) + ".");
                         };
                       });
}

void Session::compare(const fs::path& other) {
  worker_.startWriting(
      "Comparing", [this, other, project = document_.flight().project](Progress& progress, bool overwrites) {
        const app::Project second = app::loadProject(other);
        const fs::path folder = project.folder / "comparisons" / second.folder.filename();
        const OpenComparison comparison{app::compareProjects(project, second, folder, overwrites, progress),
                                        second.folder.filename(), folder,
                                        std::make_shared<mosaic::MapImage>(folder / app::kRegisteredFile),
                                        std::make_shared<mosaic::MapImage>(folder / app::kChangeFile)};
        return [this, comparison] { document_.setComparison(comparison); };
      });
}

// Marks need no run, so the project's own report may not have the latest.
void Session::prepareReport() {
  if (document_.options().annotations.empty()) return reportReady(toQt(document_.project().folder / app::kReportFile));
  worker_.start("Writing the report", [this, project = document_.project(), flight = document_.sharedFlight(),
                                       page = scratch_.filePath(app::kReportFile)](Progress& progress) {
    app::exportResults(project, flight->results, {"report", toPath(page)}, progress);
    return [this, page] { reportReady(page); };
  });
}

void Session::exportResults(const app::ExportRequest& request, bool is_for_each) {
  worker_.startWriting("Exporting", [this, asked = request, is_for_each, project = document_.project(),
                                     flight = document_.sharedFlight()](Progress& progress, bool overwrites) {
    app::ExportRequest wanted = asked;
    wanted.overwrites = overwrites;
    std::vector<std::string> files;
    const Findings findings = is_for_each ? app::exportForAll(project, wanted, progress, files)
                                          : app::exportResults(project, flight->results, wanted, progress);
    QString text = "Exported to " + toQt(is_for_each ? listOf(files, 3) : wanted.file.string()) + ".";
    for (const std::string& warning : sentencesOf(findings.warnings)) text += " " + toQt(warning);
    return [this, text] { noticed(text); };
  });
}

}  // namespace triptych::ui
