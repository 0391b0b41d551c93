#pragma once

#include "app/flight/flight.h"
#include "app/project/project.h"
#include "app/settings/setting_table.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// Reads a recording in any known format, with the log and the calibration that the settings give, if any. It writes
/// nothing, so the frames of a video or a bag are all of them, and have no files. Throws `InputError`.
Flight importFlight(const fs::path& input, const Settings& settings = {});

/// The project's flight, whose keyframes are in its folder. With `progress` they are written there if need be.
Flight importFlight(const Project& project, Progress* progress = nullptr);

/// Only those settings that bear on what is read.
inline Settings importSettingsOf(const Settings& settings) {
  return settingsUpTo(SettingRow::Stage::kImport, settings);
}
bool holdsRecording(const fs::path& folder);

/// A flight may be named by its `flight.yaml` too.
fs::path folderOf(const fs::path& input);

fs::path truthFileOf(const fs::path& input);
/// The true trajectory that lies beside a recording, if any, for display. It is kept out of `Flight` so that no
/// estimate can read it. Throws `InputError`.
nav::Trajectory importTruth(const fs::path& input);

}  // namespace triptych::app
