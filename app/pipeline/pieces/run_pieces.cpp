#include "app/pipeline/pieces/run_pieces.h"

#include "app/output/output_folder.h"
#include "app/pipeline/pieces/solution_packing.h"
#include "mosaic/pieces/raw_items.h"

namespace triptych::app {
namespace {

constexpr const char* kFeaturePieces = "features";

}  // namespace

RunPieces::RunPieces(const fs::path& project_folder, const std::string& key)
    : all_(piecesOf(project_folder)), own_(all_.within(mosaic::digestOf(TRIPTYCH_VERSION + key))) {}

std::vector<RunMemory::Navigation> RunPieces::navigation() const {
  std::vector<RunMemory::Navigation> navigation;
  mosaic::unpack(own_.load("navigation"), navigation);
  return navigation;
}

void RunPieces::keep(const std::vector<RunMemory::Navigation>& navigation) const {
  own_.save("navigation", mosaic::pack(navigation));
}

void RunPieces::dropOthers() const {
  for (const std::string& name : all_.names()) {
    if (name != own_.folder().filename() && name != kFeaturePieces) all_.within(name).clear();
  }
}

FeaturePieces::FeaturePieces(const Project& project)
    : pieces_(piecesOf(project.folder).within(kFeaturePieces).within(std::to_string(project.focus))) {}

std::optional<mosaic::Features> FeaturePieces::loadFeatures(const std::string& key) {
  const std::optional<std::string> bytes = pieces_.load(key);
  return bytes ? std::optional(mosaic::itemsIn<mosaic::Feature>(*bytes)) : std::nullopt;
}

void FeaturePieces::saveFeatures(const std::string& key, const mosaic::Features& features) {
  pieces_.save(key, mosaic::bytesOf(features));
}

void FeaturePieces::moveTo(mosaic::FrameStore& store) {
  for (const std::string& key : pieces_.names()) {
    if (const auto features = loadFeatures(key)) store.saveFeatures(key, *features);
  }
  pieces_.clear();
}

}  // namespace triptych::app
