#pragma once

#include <QObject>
#include <thread>

#include "nav/job/progress.h"
#include "ui/document/background.h"

namespace triptych::ui {

/// Runs one long job at a time in a background thread. Its signals are emitted on the GUI thread.
class Worker : public QObject {
  Q_OBJECT

 public:
  /// What to do with a job's result, back on the GUI thread.
  using Finish = std::function<void()>;
  /// It must own all that it uses.
  using Job = std::function<Finish(Progress&)>;

  using Writing = std::function<Finish(Progress&, bool overwrites)>;

  [[nodiscard]] bool isBusy() const { return thread_.joinable(); }
  /// Does nothing while busy. `stage` is shown until the job names its own.
  void start(const QString& stage, Job job);
  /// Like `start`, for a job that writes. If files are in its way, it emits `failed`, then `blocked` to offer
  /// overwriting.
  void startWriting(const QString& stage, const Writing& job);
  void cancel() { thread_.request_stop(); }

 signals:
  void busyChanged();
  void progressed(const QString& stage, double fraction);
  void failed(const QString& message, bool is_wrong_input);
  void cancelled();
  void blocked(const QString& why, const std::function<void()>& overwrite);

 private:
  void work(const Job& job, const std::stop_token& stop);

  Pending pending_;
  std::jthread thread_;  ///< Its destructor cancels the job and waits for it.
};

}  // namespace triptych::ui
