#include "ui/document/worker.h"

#include <sys/resource.h>
#include <unistd.h>

#include "app/log/log.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {

void Worker::start(const QString& stage, Job job) {
  if (isBusy()) return;
  pending_.set(true);
  thread_ = std::jthread([this, owned = std::move(job)](const std::stop_token& stop) { work(owned, stop); });
  busyChanged();
  progressed(stage, 0);
}

void Worker::startWriting(const QString& stage, const Writing& job) {
  start(stage, [=, this](Progress& progress) -> Finish {
    try {
      return job(progress, false);
    } catch (const InputError& error) {
      if (error.code() != kFilesInTheWay) throw;
      return [=, this, why = toQt(error.place() + ": " + error.problem() + ".")] {
        failed(why + " Nothing was written.", true);
        blocked(why, [=, this] { start(stage, [job](Progress& again) { return job(again, true); }); });
      };
    }
  });
}

void Worker::work(const Job& job, const std::stop_token& stop) {
  constexpr int kNiceness = 5;  // Inherited by the job's other threads, so that the window stays responsive.
  setpriority(PRIO_PROCESS, gettid(), kNiceness);
  const auto post = [this](auto call) { QMetaObject::invokeMethod(this, std::move(call), Qt::QueuedConnection); };
  Progress progress(
      [&](const std::string& stage, double fraction) {
        post([this, name = toQt(stage), fraction] { progressed(name, fraction); });
      },
      stop);
  Finish finish;
  try {
    finish = job(progress);
  } catch (const Cancelled&) {
    finish = [this] { cancelled(); };
  } catch (const std::exception& error) {
    const bool is_wrong_input = dynamic_cast<const InputError*>(&error) != nullptr;
    finish = [this, is_wrong_input, message = toQt(app::explain(error))] { failed(message, is_wrong_input); };
  }
  post([this, finish] {
    thread_.join();
    pending_.set(false);
    busyChanged();
    finish();
  });
}

}  // namespace triptych::ui
