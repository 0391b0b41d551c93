#include "ui/window/project_banner.h"

#include <QFileDialog>

#include "app/flight/flight.h"
#include "ui/style/style.h"
#include "ui/window/session.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

/// Each path that a project names, with what it is.
std::vector<std::pair<QString, fs::path*>> pathsOf(app::Project& project) {
  std::vector<std::pair<QString, fs::path*>> paths{{"flight", &project.input},
                                                   {"calibration", &project.settings.camera},
                                                   {"table of poses", &project.settings.poses},
                                                   {"basemap", &project.settings.basemap},
                                                   {"ground control", &project.settings.gcp},
                                                   {"backdrop", &project.backdrop}};
  for (app::Vehicle& vehicle : project.vehicles) paths.emplace_back("flight", &vehicle.input);
  for (fs::path& model : project.settings.dtm) paths.emplace_back("terrain model", &model);
  return paths;
}

/// Other lost files that lay near this one have probably moved with it.
void relocate(app::Project& project, const fs::path& from, const fs::path& to) {
  for (const auto& [what, path] : pathsOf(project)) {
    std::error_code error;
    if (path->empty() || fs::exists(*path, error)) continue;
    const fs::path moved = (to / path->lexically_relative(from)).lexically_normal();
    if (*path == from || fs::exists(moved, error)) *path = *path == from ? to : moved;
  }
}

}  // namespace

ProjectBanner::ProjectBanner(Session& session, QWidget* parent) : Banner(parent), session_(session) {
  connect(&session.document(), &Document::projectChanged, this, &ProjectBanner::review);
  connect(&session.worker(), &Worker::busyChanged, this, &ProjectBanner::review);
}

void ProjectBanner::review() {
  const Document& document = session_.document();
  if (session_.worker().isBusy() || !document.isOpen()) return hide();
  if (askForMissing()) return;
  if (!document.isStale()) return hide();
  post("The results are from before your edits.", Mood::kCalm, "Apply", [this] { runWanted(); });
}

bool ProjectBanner::askForMissing() {
  Document& document = session_.document();
  app::Project edited = document.project();
  app::Project opened = document.flight().project;
  for (const auto& [what, path] : pathsOf(edited)) {
    // One that is being typed is its field's business.
    const auto is_it = [lost = *path](const auto& entry) { return *entry.second == lost; };
    std::error_code error;
    if (path->empty() || fs::exists(*path, error) || std::ranges::none_of(pathsOf(opened), is_it)) continue;
    post(QString("The %1 is no longer at %2.").arg(what, toQt(*path)), Mood::kAlarm, "Locate…",
         [this, &document, name = what, lost = *path] {
           const QString title = "Locate " + toQt(lost.filename());
           const QString start = toQt(document.project().folder.parent_path());
           const bool is_folder = name == "flight" || !lost.has_extension();
           const QString found = is_folder ? QFileDialog::getExistingDirectory(this, title, start)
                                           : QFileDialog::getOpenFileName(this, title, start);
           if (!found.isEmpty())
             document.edit("Locate the " + name,
                           [&](app::Project& project) { relocate(project, lost, toPath(found)); });
         });
    return true;
  }
  return false;
}

}  // namespace triptych::ui
