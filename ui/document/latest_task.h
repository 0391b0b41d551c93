#pragma once

#include <QFutureWatcher>
#include <QtConcurrentRun>
#include <functional>

namespace triptych::ui {

/// Loads what a view needs in the background, one load at a time. Of the requests made meanwhile, only the last is run.
template <typename Result>
class LatestTask {
 public:
  /// `deliver` is called on the interface's thread.
  explicit LatestTask(std::function<void(Result)> deliver) {
    QObject::connect(&watcher_, &QFutureWatcherBase::finished, &watcher_, [this, take = std::move(deliver)] {
      running_ = false;
      if (!std::exchange(abandoned_, false)) take(watcher_.result());
      startWaiting();
    });
  }

  /// `load` must own all that it uses, and must not throw.
  void request(std::function<Result()> load) {
    waiting_ = std::move(load);
    startWaiting();
  }

  /// Nothing asked for so far will be delivered.
  void abandon() {
    waiting_ = nullptr;
    abandoned_ = running_;
  }

  [[nodiscard]] bool isBusy() const { return running_; }

 private:
  void startWaiting() {
    if (running_ || !waiting_) return;
    running_ = true;
    watcher_.setFuture(QtConcurrent::run(std::exchange(waiting_, nullptr)));
  }

  QFutureWatcher<Result> watcher_;
  std::function<Result()> waiting_;
  bool running_ = false;
  bool abandoned_ = false;
};

}  // namespace triptych::ui
