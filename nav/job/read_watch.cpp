#include "nav/job/read_watch.h"

#include <utility>

namespace triptych {
namespace {

thread_local ReadWatch* innermost_watch = nullptr;

}  // namespace

ReadWatch::ReadWatch(Listener listener)
    : listener_(std::move(listener)), outer_(std::exchange(innermost_watch, this)) {}

ReadWatch::~ReadWatch() {
  innermost_watch = outer_;
}

bool ReadWatch::isListening() {
  return innermost_watch != nullptr && innermost_watch->listener_;
}

void ReadWatch::passOn(const std::filesystem::path& file) const {
  if (outer_ != nullptr && outer_->listener_) outer_->listener_(file);
}

void ReadWatch::note(const std::filesystem::path& file) {
  if (isListening()) innermost_watch->listener_(file);
}

}  // namespace triptych
