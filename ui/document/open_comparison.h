#pragma once

#include "app/compare/comparison.h"
#include "mosaic/image/map_image.h"

namespace triptych::ui {

/// Another project's mosaic, registered on this one's.
struct OpenComparison {
  app::Comparison facts;
  std::string name;
  std::filesystem::path folder;
  std::shared_ptr<const mosaic::MapImage> registered;
  std::shared_ptr<const mosaic::MapImage> change;
};

}  // namespace triptych::ui
