#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// One HTML page that needs no other file. `mosaic_file` is read only if the results have a mosaic.
std::string reportPage(const Results& results, const fs::path& mosaic_file);

}  // namespace triptych::app
