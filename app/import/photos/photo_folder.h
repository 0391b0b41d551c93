#pragma once

#include "app/flight/flight.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/tables/table_layout.h"
#include "app/settings/options.h"
#include "nav/job/codes.h"

namespace triptych::app {

constexpr const char* kAltitudesHaveNoDatum =
    "The altitudes name no datum. They are taken as above the ellipsoid, and may be tens of metres off; a terrain "
    "model "
    "(--dtm) corrects that.";

bool isPhotoFolder(const fs::path& folder);
/// Times count from the first photo.
Flight readPhotoFolder(const fs::path& folder);
/// Those images that the settings' table of poses names, with its poses in place of their tags'.
Flight readPosedFrames(const fs::path& folder, const Settings& settings,
                       const std::optional<TableLayout>& declared = {});

}  // namespace triptych::app
