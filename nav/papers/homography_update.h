#pragma once

#include "nav/aids/mosaic/scan_aid.h"
#include "nav/papers/scan_method.h"

namespace triptych::nav {

/// The mosaic paper's update, or its two-view baseline. Null for the default method.
std::unique_ptr<MosaicUpdate> mosaicUpdateOf(ScanMethod method);

}  // namespace triptych::nav
