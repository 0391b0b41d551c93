#include "nav/navigator/map_aids.h"

namespace triptych::nav {
namespace {

/// Whether GNSS or this other map has lately fixed the position.
bool isHeld(Navigator& navigator, Aid other_kind) {
  constexpr double kLately = 10;  // s
  const double since = navigator.filter().state().inertial.t - kLately;
  const auto& records = navigator.records();
  for (auto record = records.rbegin(); record != records.rend() && record->t >= since; ++record) {
    if (record->accepted && (record->kind == Aid::kGnss || record->kind == other_kind)) return true;
  }
  return false;
}

}  // namespace

MapAids::MapAids(const MapAidOptions& options) : pins_(options.pins), pin_shift_sigma_m_(options.pin_shift_sigma_m) {
  if (options.terrain_method == TerrainMethod::kTracks) terrain_.emplace(options.terrain.value());
  if (options.terrain_method == TerrainMethod::kTwoFrame) two_frame_.emplace(options.terrain.value(), options.pairs);
  if (options.basemap != nullptr) basemap_.emplace(*options.basemap, options.terrain);
}

void MapAids::update(Navigator& navigator, const SequentialAid& images, ImagePoints& points, const SwitchedOff& off) {
  Filter& filter = navigator.filter();
  const int frame = filter.state().newestFrame();
  const auto note = [&](std::optional<UpdateRecord> record) {
    if (record) navigator.record(std::move(*record));
  };
  for (const MapPin& pin : pins_) {
    if (pin.frame != frame) continue;
    UpdateRecord record = applyPin(filter, pin, points.cameraOf(frame), landmarksOf(filter, images),
                                   points.heightAboveGround(filter, images.sceneDepth()), pin_shift_sigma_m_);
    record.t = filter.state().inertial.t;
    record.kind = Aid::kBasemap;
    note(std::move(record));
  }
  if (terrain_) note(terrain_->update(filter, images, isHeld(navigator, Aid::kBasemap), !off.terrain.contains(frame)));
  if (two_frame_) two_frame_->update(navigator, points, !off.terrain.contains(frame));
  if (basemap_) {
    note(basemap_->update(filter, images, points.cameraOf(frame), points.heightAboveGround(filter, images.sceneDepth()),
                          isHeld(navigator, Aid::kTerrain), !off.basemap.contains(frame)));
  }
}

std::vector<MapRecovery> MapAids::recoveries() const {
  std::vector<MapRecovery> all;
  if (terrain_) all = terrain_->recoveries();
  if (basemap_) all.insert(all.end(), basemap_->recoveries().begin(), basemap_->recoveries().end());
  return all;
}

std::span<const TwoFrameAid::Solved> MapAids::twoFrameSolutions() const {
  return two_frame_ ? std::span(two_frame_->solved()) : std::span<const TwoFrameAid::Solved>();
}

}  // namespace triptych::nav
