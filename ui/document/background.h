#pragma once

#include <QFutureWatcher>
#include <QTimer>
#include <functional>

#include <QtConcurrent/QtConcurrentRun>

class QWidget;

/// Helpers that keep a view's work off the GUI thread, and defer it until the view is visible.
namespace triptych::ui {

/// A flag that counts as unfinished work while it is set. For the GUI thread only.
class Pending {
 public:
  Pending() = default;
  Pending(const Pending&) = delete;
  Pending& operator=(const Pending&) = delete;
  ~Pending() { set(false); }

  void set(bool is_set) { count() += int{is_set} - int{std::exchange(is_set_, is_set)}; }
  [[nodiscard]] bool isSet() const { return is_set_; }
  /// Whether any view or job has unfinished work.
  static bool any() { return count() > 0; }

 private:
  static int& count();

  bool is_set_ = false;
};

/// Loads what a view needs in the background, one load at a time. Of the requests made meanwhile, only the last is run.
template <typename Result>
class LatestTask {
 public:
  /// `deliver` is called on the GUI thread.
  explicit LatestTask(std::function<void(Result)> deliver, QThreadPool* pool = nullptr) : pool_(pool) {
    QObject::connect(&watcher_, &QFutureWatcherBase::finished, &watcher_, [this, take = std::move(deliver)] {
      running_.set(false);
      if (!std::exchange(abandoned_, false)) take(watcher_.result());
      startWaiting();
    });
  }

  /// `load` must own all that it uses, and must not throw.
  void request(std::function<Result()> load) {
    waiting_ = std::move(load);
    startWaiting();
  }
  /// Discards the results of all requests so far.
  void abandon() {
    waiting_ = nullptr;
    abandoned_ = running_.isSet();
  }
  [[nodiscard]] bool isBusy() const { return running_.isSet(); }

 private:
  void startWaiting() {
    if (running_.isSet() || !waiting_) return;
    running_.set(true);
    // By default the global pool has one thread per core, so on a small machine one slow load would block every view.
    QThreadPool* shared = QThreadPool::globalInstance();
    shared->setMaxThreadCount(std::max(shared->maxThreadCount(), 6));
    watcher_.setFuture(QtConcurrent::run(pool_ != nullptr ? pool_ : shared, std::exchange(waiting_, nullptr)));
  }

  QThreadPool* pool_;
  QFutureWatcher<Result> watcher_;
  std::function<Result()> waiting_;
  Pending running_;
  bool abandoned_ = false;
};

/// Coalesces many refresh requests into one, which runs after a delay and only once the view is visible.
class WhenShown : public QObject {
 public:
  WhenShown(QWidget& view, std::function<void()> refresh, int delay_ms = 0);
  void request();

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  QWidget& view_;
  QTimer timer_;
  Pending scheduled_;
  bool is_wanted_ = false;
};

}  // namespace triptych::ui
