#pragma once

#include "app/files/text_file.h"
#include "mosaic/image/map_set.h"

namespace triptych::app {

struct PlannedBasemap {
  std::shared_ptr<const mosaic::MapSet> map;  ///< Null if there is none.
  double sigma_m = 0;                         ///< Of where it lies as a whole. Fixes by hand need one with no map too.
};

/// The pictures that some paths stand for: a project stands for its mosaic. Throws `InputError`.
std::shared_ptr<const mosaic::MapSet> openMap(std::vector<fs::path> paths);
/// Throws `InputError`.
PlannedBasemap planBasemap(const std::vector<fs::path>& paths, std::optional<double> sigma_m);

}  // namespace triptych::app
