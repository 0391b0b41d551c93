#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <thread>

#include "nav/job/progress.h"
#include "ui/document/open_flight.h"

namespace triptych::ui {

/// Runs one job at a time off the interface's thread. Its signals come on the interface's thread.
class Worker : public QObject {
  Q_OBJECT

 public:
  /// It must own all that it uses.
  using Job = std::function<OpenFlight(Progress&)>;

  [[nodiscard]] bool isBusy() const { return thread_.joinable(); }
  /// Does nothing while busy.
  void start(Job job);
  void cancel() { thread_.request_stop(); }

 signals:
  void busyChanged();
  void progressed(const QString& stage, double fraction);
  void succeeded(const std::shared_ptr<const triptych::ui::OpenFlight>& flight);
  void failed(const QString& message, bool is_wrong_input);
  void cancelled();

 private:
  void work(const Job& job, const std::stop_token& stop);

  std::jthread thread_;  ///< Its destructor cancels the job and waits for it.
};

}  // namespace triptych::ui
