#pragma once

#include <filesystem>
#include <vector>

namespace triptych::ui {

/// How files dropped on the window are to be used.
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
    kControl,
    kOwnLayers
  };

  Kind kind = Kind::kFlight;
  std::filesystem::path path;  ///< The first, or the folder that holds them.
  std::filesystem::path log;
};

/// `paths` must not be empty. Only an open flight can take a calibration, a terrain model or a basemap.
DroppedFiles recognise(const std::vector<std::filesystem::path>& paths, bool has_flight, bool takes_log = false);

}  // namespace triptych::ui
