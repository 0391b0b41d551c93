#include "ui/window/project_banner.h"

#include <QFileDialog>

#include "app/flight/flight.h"
#include "app/settings/setting_table.h"
#include "nav/job/codes.h"
#include "ui/style/style.h"
#include "ui/window/session.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFlight = "flight";

/// Each path that a project names, with a label for it.
std::vector<std::pair<QString, fs::path*>> pathsOf(app::Project& project) {
  std::vector<std::pair<QString, fs::path*>> paths{{kFlight, &project.input}};
  std::vector<app::Settings*> all{&project.settings};
  for (app::Vehicle& vehicle : project.vehicles) {
    paths.emplace_back(kFlight, &vehicle.input);
    all.push_back(&vehicle.own);
  }
  for (app::Settings* settings : all) {
    for (const app::SettingRow& row : app::settingRows()) {
      for (fs::path* file : row.filesIn(*settings)) paths.emplace_back(toQt(row.label).toLower(), file);
    }
  }
  return paths;
}

/// Replaces `from` with `to`. Other missing files are sought at the same relative paths, as they probably moved too.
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
  const Finding* changed = document.inputChanges().find(kInputsChanged);
  post(changed != nullptr && !document.isModified() ? toQt(changed->text) : "The results are from before your edits.",
       Mood::kCalm, "Apply", [this] { runWanted(); });
}

bool ProjectBanner::askForMissing() {
  Document& document = session_.document();
  app::Project edited = document.project();
  app::Project opened = document.flight().project;
  for (const auto& [what, path] : pathsOf(edited)) {
    // Ask only about paths that the project had when it was opened. Newly typed ones are checked by their fields.
    const auto is_it = [lost = *path](const auto& entry) { return *entry.second == lost; };
    std::error_code error;
    if (path->empty() || fs::exists(*path, error) || std::ranges::none_of(pathsOf(opened), is_it)) continue;
    post(QString("The %1 is no longer at %2.").arg(what, toQt(*path)), Mood::kAlarm, "Locate…",
         [this, &document, name = what, lost = *path] {
           const QString title = "Locate " + toQt(lost.filename());
           const QString start = toQt(document.project().folder.parent_path());
           const bool is_folder = name == kFlight || !lost.has_extension();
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
