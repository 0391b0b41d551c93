#pragma once

#include "app/study/study.h"

namespace triptych::app {

void writeErrors(const fs::path& file, const StudyResults& results);
void writeCosts(const fs::path& file, const StudyResults& results);
/// The study must have a sweep.
void writeSweep(const fs::path& file, const StudyResults& results);

}  // namespace triptych::app
