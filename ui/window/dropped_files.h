#pragma once

#include <filesystem>
#include <vector>

namespace triptych::ui {

/// What some files that were dropped on the window are meant as.
struct DroppedFiles {
  enum class Kind {
    kFlight,
    kFolderOfThem,
    kSeveralFlights,
    kScenario,
    kCalibration,
    kTerrain,
    kBasemap,
    kPoses,
    kLog,
    kFlightWithLog,
    kTables,
    kControl
  };

  Kind kind = Kind::kFlight;
  std::filesystem::path path;  ///< The first, or the folder that holds them.
  std::filesystem::path log;
};

/// There must be at least one. Only an open flight can take a calibration, a terrain model or a basemap.
DroppedFiles recognise(const std::vector<std::filesystem::path>& paths, bool has_flight, bool takes_log = false);

}  // namespace triptych::ui
