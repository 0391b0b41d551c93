#include "app/pipeline/folder/project_log.h"

#include "app/files/file_digest.h"
#include "app/files/staged_files.h"
#include "app/project/project_files.h"

namespace triptych::app {

constexpr std::string_view kLogHeading = "The log of a run of Triptych ";

ProjectLog::ProjectLog() {
  held_ << kLogHeading << TRIPTYCH_VERSION "\n";
  outlet_.emplace(held_);
}

void ProjectLog::moveInto(const fs::path& folder) {
  outlet_.reset();
  replaceFile(folder / kLogFile, held_.str());
  file_.open(folder / kLogFile, std::ios::app);
  outlet_.emplace(file_);
}

bool ProjectLog::looksLikeOne(const fs::path& file) {
  return openingOf(file).starts_with(kLogHeading);
}

}  // namespace triptych::app
