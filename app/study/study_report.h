#pragma once

#include "app/study/study.h"

namespace triptych::app {

/// One self-contained page.
std::string studyPage(const StudyResults& results);

}  // namespace triptych::app
