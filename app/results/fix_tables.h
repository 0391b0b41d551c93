#pragma once

#include "app/files/text_file.h"
#include "nav/filter/update_record.h"

/// The details of fixes against maps. Each row names its update by its row of updates.csv, counted from 0.
namespace triptych::app {

/// Writes neither file if no update has a gate.
void writeFixTables(const fs::path& folder, const std::vector<nav::UpdateRecord>& updates);
/// Gives the updates their gates and residuals, if the files exist. Throws `InputError`.
void readFixTables(const fs::path& folder, std::vector<nav::UpdateRecord>& updates);

}  // namespace triptych::app
