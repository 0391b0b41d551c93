#include "app/project/job_resources.h"

#include <malloc.h>
#include <opencv2/core/utility.hpp>
#include <tbb/info.h>

namespace triptych::app {

JobResources::JobResources(std::optional<int> threads)
    : threads_(tbb::global_control::max_allowed_parallelism, threads.value_or(tbb::info::default_concurrency())) {
  cv::setNumThreads(0);  // The work is shared out by frame and by tile already.
  // Each frame and tile frees tens of megabytes that the next wants. Returned to the system, they would be cleared
  // again page by page, which takes up to a third of the time.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TOP_PAD, 64 << 20);
}

JobResources::~JobResources() {
  malloc_trim(0);
}

}  // namespace triptych::app
