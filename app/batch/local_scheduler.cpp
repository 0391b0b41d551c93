#include <list>
#include <thread>

#include <tbb/info.h>

#include "app/batch/child_process.h"
#include "app/batch/schedulers.h"

namespace triptych::app {

void runLocally(const Schedule& schedule, Progress& progress) {
  const BatchPlan& plan = schedule.plan;
  const int cores = tbb::info::default_concurrency();
  for (const auto& [stage, numbers] : schedule.stages) {
    const int jobs =
        std::min<int>(schedule.jobs.value_or(std::max(cores / schedule.threads.value_or(1), 1)), std::ssize(numbers));
    const int threads = schedule.threads.value_or(std::max(cores / jobs, 1));
    std::list<ChildProcess> running;
    for (auto next = numbers.begin(); next != numbers.end() || !running.empty();) {
      for (; next != numbers.end() && std::ssize(running) < jobs; ++next)
        running.emplace_back(std::vector<std::string>{schedule.program, "batch-task", plan.folder(),
                                                      std::to_string(threads), std::to_string(*next)},
                             plan.logOf(plan.tasks()[*next]));
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      if (progress.cancelled()) std::ranges::for_each(running, &ChildProcess::interrupt);
      progress.throwIfCancelled();
      for (auto ended = running.remove_if([](ChildProcess& child) { return child.poll().has_value(); }); ended > 0;
           --ended)
        progress.advance();
    }
  }
}

}  // namespace triptych::app
