#pragma once

#include "app/study/study.h"

namespace triptych::app {

/// The sections of a study's report that compare its vehicles and count their messages. Empty with one vehicle.
std::string groupSections(const StudyResults& results);

}  // namespace triptych::app
