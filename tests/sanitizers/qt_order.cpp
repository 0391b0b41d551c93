// Debian's Qt is not built for the thread sanitizer, which therefore misses the order that its queues give. Linked into
// a program, these stand in for three of Qt's functions, and tell it: what is posted comes before its delivery.

#include <QEvent>
#include <QFutureInterface>
#include <QThreadPool>

#include <dlfcn.h>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" void __tsan_acquire(void* token);
extern "C" void __tsan_release(void* token);
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace {

char event_queue = 0;

template <typename Result, typename... Arguments>
Result callQt(const char* symbol, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, symbol))(arguments...);
}

bool noteDelivery(void** receiver_and_event) {
  const QEvent::Type type = static_cast<QEvent*>(receiver_and_event[1])->type();
  if (type == QEvent::MetaCall || type == QEvent::FutureCallOut) __tsan_acquire(&event_queue);
  return false;
}

[[maybe_unused]] const bool kIsListening = QInternal::registerCallback(QInternal::EventNotifyCallback, noteDelivery);

}  // namespace

bool QMetaObject::invokeMethodImpl(QObject* object, QtPrivate::QSlotObjectBase* slot, Qt::ConnectionType type,
                                   void* ret) {
  __tsan_release(&event_queue);
  return callQt<bool>(
      "_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14ConnectionTypeEPv", object, slot,
      type, ret);
}

void QFutureInterfaceBase::reportFinished() {
  __tsan_release(&event_queue);
  callQt<void>("_ZN20QFutureInterfaceBase14reportFinishedEv", this);
}

void QThreadPool::start(QRunnable* runnable, int priority) {
  QRunnable* ordered = QRunnable::create([runnable] {
    __tsan_acquire(runnable);
    const bool is_owned = runnable->autoDelete();
    runnable->run();
    if (is_owned) delete runnable;
  });
  __tsan_release(runnable);
  callQt<void>("_ZN11QThreadPool5startEP9QRunnablei", this, ordered, priority);
}
