#pragma once

#include "app/flight/flight.h"
#include "app/project/project.h"
#include "app/settings/setting_table.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// Reads a recording in any known format, with any log and calibration that the settings give. It writes nothing, so a
/// video or a bag lists all its frames, without image files. Throws `InputError`.
Flight importFlight(const fs::path& input, const Settings& settings = {});

/// Reads the project's flight, with the keyframes stored in its folder. Given `progress`, it extracts them if they are
/// missing.
Flight importFlight(const Project& project, Progress* progress = nullptr);

/// Only the settings that affect the import.
inline Settings importSettingsOf(const Settings& settings) {
  return settingsUpTo(SettingRow::Stage::kImport, settings);
}
bool holdsRecording(const fs::path& folder);

/// The flight's folder if `input` is its `flight.yaml`, and otherwise `input` itself.
fs::path folderOf(const fs::path& input);

fs::path truthFileOf(const fs::path& input);
/// The ground-truth trajectory beside a recording, if any, for display. It is kept out of `Flight` so that no estimator
/// can read it. Throws `InputError`.
nav::Trajectory importTruth(const fs::path& input);

}  // namespace triptych::app
