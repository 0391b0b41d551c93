#include "app/project/job_resources.h"

#include <malloc.h>
#include <opencv2/core/utility.hpp>
#include <tbb/info.h>

namespace triptych::app {

JobResources::JobResources(std::optional<int> threads)
    : threads_(tbb::global_control::max_allowed_parallelism, threads.value_or(tbb::info::default_concurrency())) {
  cv::setNumThreads(0);  // The work is already parallel over frames and tiles.
  // Each frame and tile frees tens of megabytes that the next one allocates again. If malloc returned them to the
  // kernel, zeroing the pages again would take up to a third of the run time.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TOP_PAD, 64 << 20);
}

JobResources::~JobResources() {
  malloc_trim(0);
}

}  // namespace triptych::app
