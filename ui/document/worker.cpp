#include "ui/document/worker.h"

#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {

void Worker::start(Job job) {
  if (isBusy()) return;
  thread_ = std::jthread([this, owned = std::move(job)](const std::stop_token& stop) { work(owned, stop); });
  busyChanged();
}

void Worker::work(const Job& job, const std::stop_token& stop) {
  const auto post = [this](auto call) { QMetaObject::invokeMethod(this, std::move(call), Qt::QueuedConnection); };
  Progress progress(
      [&](const std::string& stage, double fraction) {
        post([this, name = toQt(stage), fraction] { progressed(name, fraction); });
      },
      stop);
  std::function<void()> announce;
  try {
    announce = [this, flight = std::make_shared<const OpenFlight>(job(progress))] { succeeded(flight); };
  } catch (const Cancelled&) {
    announce = [this] { cancelled(); };
  } catch (const std::exception& error) {
    const bool is_wrong_input = dynamic_cast<const InputError*>(&error) != nullptr;
    announce = [this, is_wrong_input, message = toQt(error.what())] { failed(message, is_wrong_input); };
  }
  post([this, announce] {
    thread_.join();
    busyChanged();
    announce();
  });
}

}  // namespace triptych::ui
