#pragma once

#include <optional>
#include <string>

namespace triptych::nav {

/// What an update came from. `kRest` is the zero-velocity update of a vehicle that stands still.
enum class UpdateKind { kGnss, kSequential, kLoop, kMosaic, kTerrain, kBasemap, kCooperative, kRest };

/// As `updates.csv` and `--skip-update` have it.
std::string nameOf(UpdateKind kind);
std::optional<UpdateKind> updateKindNamed(std::string_view name);

/// Whether it is a fix against a map.
inline bool isFix(UpdateKind kind) {
  return kind == UpdateKind::kTerrain || kind == UpdateKind::kBasemap;
}

}  // namespace triptych::nav
