#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// The report's sections on coverage, residuals, calibration, ground control and GNSS, as HTML.
std::string qualitySections(const Results& results);

}  // namespace triptych::app
