#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <stop_token>
#include <string>

namespace triptych {

/// Thrown through a job when its user has asked it to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("Cancelled") {}
};

/// A long job's link to whoever waits for it. Any thread may call `advance` and `throwIfCancelled`.
class Progress {
 public:
  /// Calls never overlap, but may come from any thread.
  using Listener = std::function<void(const std::string& stage, double fraction)>;

  Progress() = default;
  Progress(Listener listener, std::stop_token stop) : listener_(std::move(listener)), stop_(std::move(stop)) {}

  void begin(std::string stage, std::size_t steps);
  /// Counts one step as done. Throws `Cancelled` once a stop is requested.
  void advance();
  /// One that can be cancelled with this, and reports nothing.
  [[nodiscard]] Progress unheard() const { return {{}, stop_}; }
  [[nodiscard]] bool cancelled() const { return stop_.stop_requested(); }
  void throwIfCancelled() const;

 private:
  Listener listener_;
  std::stop_token stop_;
  std::mutex mutex_;
  std::string stage_;
  std::size_t steps_ = 1;
  std::size_t done_ = 0;
};

}  // namespace triptych
