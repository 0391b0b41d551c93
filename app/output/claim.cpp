#include "app/output/claim.h"

#include <algorithm>
#include <set>

#include <sys/stat.h>

#include "app/files/links.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::optional<std::pair<dev_t, ino_t>> identityOf(const fs::path& file) {
  struct stat status {};
  return stat(file.c_str(), &status) == 0 ? std::optional(std::pair(status.st_dev, status.st_ino)) : std::nullopt;
}

InputError inputInTheWay(const fs::path& file) {
  return {"input-in-the-way", file.string(), "this is an input, and would be written over",
          "Give a copy of it as the input, or write somewhere else"};
}

/// Triptych clears its hidden folders without asking, so no input may lie in one.
void refuseInputsInScratch(const Claim& claim) {
  for (const fs::path& input : claim.inputs) {
    for (fs::path above = input; above.has_relative_path(); above = above.parent_path()) {
      if (above.filename().string().starts_with(".triptych-") && liesWithin(above, claim.folder))
        throw inputInTheWay(input);
    }
  }
}

}  // namespace

void refuseInputsAmong(const std::vector<fs::path>& files, const std::vector<fs::path>& inputs) {
  std::map<std::pair<dev_t, ino_t>, fs::path> present;
  for (const fs::path& file : files) {
    if (const auto identity = identityOf(file)) present[*identity] = file;
  }
  if (present.empty()) return;
  for (const fs::path& input : inputs) {
    if (const auto identity = identityOf(input); identity && present.contains(*identity))
      throw inputInTheWay(present.at(*identity));
  }
}

bool liesWithin(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  const fs::path way = fs::relative(fs::absolute(path), fs::absolute(folder), error);
  return !way.empty() && *way.begin() != "..";
}

void checkClaim(const Claim& claim) {
  std::vector<fs::path> present;
  std::vector<std::string> foreign;
  for (const std::vector<fs::path>* list : {&claim.names, &claim.kept}) {
    for (const fs::path& name : *list) {
      refuseLinksAbove(claim.folder, name);
      std::error_code absent;
      const fs::file_status status = fs::symlink_status(claim.folder / name, absent);
      if (!fs::exists(status)) continue;
      if (list == &claim.kept) refuseLink(claim.folder / name);
      if (list == &claim.names && (fs::is_directory(status) || fs::is_other(status)))
        throw InputError("is-a-folder", (claim.folder / name).string(), "a folder or a device has the name of a result",
                         "Rename it, or choose another folder");
      present.push_back(claim.folder / name);
      if (!claim.overwrites && (fs::is_symlink(status) || !claim.is_ours(name))) foreign.push_back(name);
    }
  }
  refuseInputsAmong(present, claim.inputs);
  refuseInputsInScratch(claim);
  if (foreign.empty()) return;
  constexpr std::size_t kMostNamed = 24;
  const std::string whose =
      !claim.whose.empty() ? claim.whose
                           : "it holds files that Triptych did not write for this job, or that have been changed since";
  throw InputError(kFilesInTheWay, claim.folder.string(), phrase("{}: {}", whose, listOf(foreign, kMostNamed)),
                   "Choose another folder, or give --overwrite to replace them");
}

}  // namespace triptych::app
