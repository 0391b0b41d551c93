#pragma once

#include "app/files/text_file.h"
#include "app/solution/solution.h"

namespace triptych::app {

void writeCameras(const fs::path& file, const Solution& solution);
/// A row for each ground point.
void writeControl(const fs::path& file, std::span<const ControlResult> points);
/// A row for each temporary mosaic.
void writeScan(const fs::path& file, const Solution& solution);
void writeUpdates(const fs::path& file, const std::vector<nav::UpdateRecord>& updates);
/// Throws `InputError`.
std::vector<nav::UpdateRecord> readUpdates(const fs::path& file);

}  // namespace triptych::app
