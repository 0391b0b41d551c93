#include "app/batch/batch_index.h"
#include "app/command/command_line.h"
#include "app/command/progress_bar.h"
#include "app/project/job_resources.h"

namespace triptych::app {

void batchCommand(const BatchRequest& request, const Console& console) {
  const std::vector<JobOutcome> jobs =
      withProgressBar(console, [&](Progress& progress) { return runBatch(request, progress); });
  std::vector<std::string> failed;
  for (const JobOutcome& job : jobs) {
    for (const auto& [task, why] : job.failures) {
      console.messages << "Task " << task.name << " failed: " << why.message << "\n";
      failed.push_back(task.name);
    }
  }
  console.messages << tallyOf(jobs) << " The index is " << (request.folder / kIndexFile).string() << "\n";
  if (!failed.empty())
    throw Error("tasks-failed", request.list.string(), phrase("{} failed", listOf(failed)),
                "Run the same command to retry all that did, or add --retry NAME for one");
}

void batchTaskCommand(const fs::path& folder, int threads, std::size_t number, const Console& console) {
  const JobResources resources(std::max(threads, 1));
  const auto run = [&](const std::vector<std::string>& arguments, std::ostream& messages) {
    carryOut(arguments, {messages, messages, false, console.stop});
  };
  if (!runBatchTask(folder, number, run)) throw SilentFailure();
}

}  // namespace triptych::app
