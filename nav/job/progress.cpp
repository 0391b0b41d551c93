#include "nav/job/progress.h"

#include <algorithm>

namespace triptych {

void Progress::begin(std::string stage, std::size_t steps) {
  throwIfCancelled();
  const std::scoped_lock lock(mutex_);
  stage_ = std::move(stage);
  steps_ = std::max<std::size_t>(steps, 1);
  done_ = 0;
  if (listener_) listener_(stage_, 0);
}

void Progress::advance() {
  throwIfCancelled();
  const std::scoped_lock lock(mutex_);
  done_ = std::min(done_ + 1, steps_);
  constexpr std::size_t kReportsPerStage = 200;
  const bool visible = done_ * kReportsPerStage / steps_ != (done_ - 1) * kReportsPerStage / steps_;
  if (listener_ && visible) listener_(stage_, static_cast<double>(done_) / static_cast<double>(steps_));
}

void Progress::throwIfCancelled() const {
  if (cancelled()) throw Cancelled();
}

}  // namespace triptych
