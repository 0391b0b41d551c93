#include "app/command/progress_bar.h"

#include <fmt/core.h>

namespace triptych::app {

ProgressBar::~ProgressBar() {
  if (is_terminal_) stream_ << kClearLine << std::flush;
}

void ProgressBar::show(const std::string& stage, double fraction) {
  constexpr int kWidth = 30;
  if (is_terminal_) {
    const std::string done(static_cast<std::size_t>(fraction * kWidth), '#');
    stream_ << fmt::format("{}{:<24}[{:.<{}}] {:3.0f}%", kClearLine, stage, done, kWidth, 100 * fraction) << std::flush;
  } else if (stage != stage_) {
    stream_ << stage << "...\n" << std::flush;
  }
  stage_ = stage;
}

}  // namespace triptych::app
