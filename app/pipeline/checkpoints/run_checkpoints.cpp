#include "app/pipeline/checkpoints/run_checkpoints.h"

#include "app/output/output_folder.h"
#include "app/pipeline/checkpoints/solution_packing.h"
#include "mosaic/checkpoints/raw_items.h"

namespace triptych::app {
namespace {

constexpr const char* kFeatureCheckpoints = "features";
constexpr const char* kNavigationLayout = "6";  // Raise it when solution_packing.h changes.

}  // namespace

RunCheckpoints::RunCheckpoints(const fs::path& project_folder, const std::string& key)
    : all_(checkpointsOf(project_folder)),
      own_(all_.within(mosaic::digestOf(TRIPTYCH_VERSION + key + kNavigationLayout))) {}

std::vector<RunMemory::Navigation> RunCheckpoints::navigation() const {
  std::vector<RunMemory::Navigation> navigation;
  mosaic::unpack(own_.load("navigation"), navigation);
  return navigation;
}

void RunCheckpoints::keep(const std::vector<RunMemory::Navigation>& navigation) const {
  own_.save("navigation", mosaic::pack(navigation));
}

void RunCheckpoints::dropOthers() const {
  for (const std::string& name : all_.names()) {
    if (name != own_.folder().filename() && name != kFeatureCheckpoints) all_.within(name).clear();
  }
}

FeatureCheckpoints::FeatureCheckpoints(const Project& project)
    : checkpoints_(checkpointsOf(project.folder).within(kFeatureCheckpoints).within(std::to_string(project.focus))) {}

std::optional<mosaic::Features> FeatureCheckpoints::loadFeatures(const std::string& key) {
  const std::optional<std::string> bytes = checkpoints_.load(key);
  return bytes ? std::optional(mosaic::itemsIn<mosaic::Feature>(*bytes)) : std::nullopt;
}

void FeatureCheckpoints::saveFeatures(const std::string& key, const mosaic::Features& features) {
  checkpoints_.save(key, mosaic::bytesOf(features));
}

void FeatureCheckpoints::moveTo(mosaic::FrameStore& store) {
  for (const std::string& key : checkpoints_.names()) {
    if (const auto features = loadFeatures(key)) store.saveFeatures(key, *features);
  }
  checkpoints_.clear();
}

}  // namespace triptych::app
