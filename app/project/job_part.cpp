#include "app/project/job_part.h"

#include <array>
#include <cstdio>
#include <vector>

#include <fmt/core.h>

#include "nav/job/input_error.h"

namespace triptych::app {

std::string JobPart::text() const {
  constexpr std::array kNames{"import", "features", "navigation", "surface", "seams", "tiles", "runs"};
  const std::string name = kNames.at(static_cast<std::size_t>(stage));
  return isShared() ? fmt::format("{}:{}/{}", name, share.index + 1, share.count) : name;
}

JobPart parseJobPart(const std::string& text, bool is_of_study) {
  using enum JobPart::Stage;
  int number = 1;
  int count = 1;
  std::sscanf(text.c_str(), "%*[a-z]:%6d/%6d", &number, &count);
  for (const JobPart::Stage stage :
       is_of_study ? std::vector{kRuns} : std::vector{kImport, kFeatures, kNavigation, kSurface, kSeams, kTiles}) {
    if (const JobPart part{stage, {number - 1, count}}; number >= 1 && number <= count && part.text() == text)
      return part;
  }
  throw InputError("invalid-part", "--part", phrase("\"{}\" is no part of this job", text),
                   is_of_study
                       ? "Give runs:I/N, with I from 1 to N"
                       : "Give import, features:I/N, navigation, surface:I/N, seams or tiles:I/N, with I from 1 to N");
}

}  // namespace triptych::app
