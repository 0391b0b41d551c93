#pragma once

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

namespace triptych::mosaic {

/// Calls `work` in parallel on a half-open range. Threads take the numbers in order, so that they need the same few
/// things in a cache.
template <typename Work>
void forEachInOrder(std::pair<std::size_t, std::size_t> range, const Work& work) {
  const auto take = [&](tbb::flow_control& control) {
    if (range.first == range.second) control.stop();
    return range.first < range.second ? range.first++ : 0;
  };
  tbb::parallel_pipeline(tbb::this_task_arena::max_concurrency(),
                         tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, take) &
                             tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, work));
}

}  // namespace triptych::mosaic
