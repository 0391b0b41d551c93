#include "app/pipeline/pieces/run_memory.h"

#include <fmt/core.h>

#include "app/results/results.h"

namespace triptych::app {
namespace {

std::string stampOf(const fs::path& file) {
  std::error_code error;
  return fmt::format("{} {} {};", file.string(), fs::file_size(file, error),
                     fs::last_write_time(file, error).time_since_epoch().count());
}

/// The results may lie among the inputs, and change with every run.
bool isResult(const fs::path& file, const fs::path& project_folder) {
  std::error_code error;
  return isProjectFile(file.filename()) && fs::equivalent(file.parent_path(), project_folder, error);
}

std::string stampsUnder(const fs::path& path, const fs::path& project_folder) {
  std::error_code error;
  if (!fs::is_directory(path, error)) return stampOf(path);
  std::set<std::string> stamps;
  for (fs::recursive_directory_iterator entry(path, fs::directory_options::skip_permission_denied); entry != end(entry);
       ++entry) {
    if (entry->path().filename().string().starts_with(".triptych-")) entry.disable_recursion_pending();
    if (entry->is_regular_file(error) && !isResult(*entry, project_folder)) stamps.insert(stampOf(*entry));
  }
  std::string all;
  for (const std::string& stamp : stamps) all += stamp;
  return all;
}

}  // namespace

std::string RunMemory::keyOf(const Project& project, const Flight& flight) {
  Project navigation = project;
  Settings& settings = navigation.settings;
  settings.gsd_m.reset();
  settings.crs.clear();
  settings.boundary.clear();
  settings.mosaic = true;
  settings.layers = false;
  settings.threads.reset();
  navigation.backdrop.clear();
  std::string key = stampsUnder(flight.source, project.folder);
  for (const fs::path& model : settings.dtm) key += stampsUnder(model, project.folder);
  if (flight.terrain) key += stampsUnder(flight.terrain->file, project.folder);
  for (const Frame& frame : flight.frames) key += stampOf(frame.file);
  return key + toProjectText(navigation) + stampOf(settings.camera) + stampOf(settings.basemap) +
         stampOf(settings.gcp) + stampOf(settings.log) + stampOf(fs::path(flight.source).replace_extension(".SRT")) +
         stampOf(fs::path(flight.source).replace_extension(".srt")) + stampOf(settings.poses) +
         stampOf(fs::path(settings.poses).replace_extension(".prj"));
}

std::vector<RunMemory::Navigation> RunMemory::recall(const std::string& key) const {
  const auto found = std::ranges::find(kept_, key, &decltype(kept_)::value_type::first);
  return found == kept_.end() ? std::vector<Navigation>() : found->second;
}

void RunMemory::keep(const std::string& key, std::vector<Navigation> navigations) {
  constexpr std::size_t kMost = 4;
  kept_.emplace_front(key, std::move(navigations));
  if (kept_.size() > kMost) kept_.pop_back();
}

}  // namespace triptych::app
