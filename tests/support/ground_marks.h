#pragma once

#include "app/import/photos/gcp_file.h"

namespace triptych::test {

/// Points P0 to P7 on a simulated flight's true ground, marked exactly in every frame that sees them.
std::vector<app::SurveyedPoint> surveyOf(const std::filesystem::path& flight);

/// As a gcp_list.txt.
std::string gcpText(const std::vector<app::SurveyedPoint>& points,
                    const std::function<std::string(int frame)>& name_of);

}  // namespace triptych::test
