#include "app/pipeline/checkpoints/run_memory.h"

#include "app/settings/setting_table.h"

namespace triptych::app {

std::string RunMemory::keyOf(Project project, const std::vector<InputFile>& inputs) {
  for (int i = project.vehicleCount() - 1; i >= 0; --i) {
    project = project.focusedOn(i);
    project.settings = settingsUpTo(SettingRow::Stage::kNavigation, project.settings);
  }
  // A solution holds its frames' paths, so it is of no use once they have moved.
  std::string key = toProjectText(project) + digestOfPlaces({project.folder}) +
                    (project.input.is_relative() ? fs::current_path().string() : "");
  for (const InputFile& input : inputs) key += input.digest;
  return key;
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
