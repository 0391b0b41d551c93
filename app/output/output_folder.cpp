#include "app/output/output_folder.h"

#include <set>

#include "app/files/file_digest.h"
#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "app/files/text_file.h"
#include "app/log/log.h"
#include "app/output/file_swap.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {

mosaic::CheckpointStore checkpointsOf(const fs::path& job_folder) {
  refuseLinksWithin(job_folder / kCheckpointsFolder);
  return mosaic::CheckpointStore(job_folder / kCheckpointsFolder);
}

void settleIfIdle(const fs::path& folder) {
  if (!hasUnsettledSwap(folder)) return;
  try {
    if (const FolderLock lock(folder); !lock.isTaken()) settleSwap(folder);
  } catch (const fs::filesystem_error& error) {
    logCause("A move of results that was killed stays as it is", error);
  }
}

Finding removalOf(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 16;
  Phrase words = phrase("Removed {}, which this run did not make again.", listOf(names, kMostNamed));
  return {kResultsRemoved.name(), "", std::move(words.text), std::move(words.arguments)};
}

OutputFolder::OutputFolder(Claim claim) : claim_(std::move(claim)), staging_(claim_.folder / kStagingFolder) {
  const fs::path& folder = claim_.folder;
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && lock_.emplace(folder).isTaken())
    throw InputError("folder-busy", folder.string(), "another run is writing there",
                     "Wait for it, or choose another folder");
  if (!error) settleSwap(folder);
  if (!error) checkClaim(claim_);
  if (!error) fs::remove_all(staging_, error);
  if (!error) fs::create_directory(staging_, error);
  if (error)
    throw InputError("not-writable", folder.string(), phrase("results cannot be written there ({})", error.message()),
                     "Free some space, or choose a folder that you may write to");
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

std::vector<std::string> OutputFolder::publish(Writer writer, FolderRecord record, const fs::path& mark) const {
  const fs::path& folder = claim_.folder;
  const std::set<fs::path> claimed(claim_.names.begin(), claim_.names.end());
  std::vector<fs::path> names{recordNameOf(writer)};
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(staging_)) {
    const fs::path name = entry.path().lexically_relative(staging_);
    flushToDisk(entry, folder / name);
    if (entry.is_directory()) continue;
    if (!claimed.contains(name)) throw std::logic_error(name.string() + " was written, but not claimed");
    record.files[name] = digestOfFile(entry);
    if (name != mark) names.push_back(name);
  }
  writeFile(staging_ / names.front(), toText(record));
  flushToDisk(staging_ / names.front(), folder / names.front());

  checkClaim(claim_);  // Again, as files may have appeared during a long job.
  std::vector<std::string> removed;
  for (const fs::path& name : claimed) {
    if (record.files.contains(name) || !fs::exists(fs::symlink_status(folder / name))) continue;
    names.push_back(name);
    removed.push_back(name);
  }
  names.push_back(mark);
  swapFiles(folder, staging_, names);
  logStep(phrase("Wrote {}, and removed {}.", countOf(record.files.size(), "file"),
                 removed.empty() ? "none" : listOf(removed)));
  return removed;
}

}  // namespace triptych::app
