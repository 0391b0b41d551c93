// Debian's Qt is not built for the thread sanitizer, which therefore misses the order that its queues and its counts of
// references give. Linked into a program, these stand in for some of Qt's functions, and tell it.

#include <QEvent>
#include <QFutureInterface>
#include <QThreadPool>

#include <dlfcn.h>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" void __tsan_acquire(void* token);
extern "C" void __tsan_release(void* token);
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace {

char finished_futures = 0;

template <typename Result, typename... Arguments>
Result callQt(const char* symbol, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, symbol))(arguments...);
}

bool noteDelivery(void** receiver_and_event) {
  if (static_cast<QEvent*>(receiver_and_event[1])->type() == QEvent::FutureCallOut) __tsan_acquire(&finished_futures);
  return false;
}

[[maybe_unused]] const bool kIsListening = QInternal::registerCallback(QInternal::EventNotifyCallback, noteDelivery);

/// A call is posted, then made, then destroyed by either thread.
class OrderedCall : public QtPrivate::QSlotObjectBase {
 public:
  explicit OrderedCall(QSlotObjectBase* call) : QSlotObjectBase(operate), call_(call) { __tsan_release(this); }

 private:
  static void operate(int operation, QSlotObjectBase* base, QObject* receiver, void** arguments, bool* /*is_same*/) {
    auto* self = static_cast<OrderedCall*>(base);
    __tsan_acquire(self);
    if (operation == Destroy) {
      self->call_->destroyIfLastRef();
      delete self;
    } else if (operation == Call) {
      self->call_->call(receiver, arguments);
      __tsan_release(self);
    }
  }

  QSlotObjectBase* call_;
};

/// A task is started, then run, and then its pool may be found done.
class OrderedTask : public QRunnable {
 public:
  OrderedTask(QRunnable* task, QThreadPool* pool) : task_(task), pool_(pool) { __tsan_release(this); }

  void run() override {
    __tsan_acquire(this);
    const bool is_owned = task_->autoDelete();
    task_->run();
    if (is_owned) delete task_;
    __tsan_release(pool_);
  }

 private:
  QRunnable* task_;
  QThreadPool* pool_;
};

}  // namespace

bool QMetaObject::invokeMethodImpl(QObject* object, QtPrivate::QSlotObjectBase* slot, Qt::ConnectionType type,
                                   void* ret) {
  return callQt<bool>(
      "_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14ConnectionTypeEPv", object,
      new OrderedCall(slot), type, ret);
}

void QFutureInterfaceBase::reportFinished() {
  __tsan_release(&finished_futures);
  callQt<void>("_ZN20QFutureInterfaceBase14reportFinishedEv", this);
}

bool QFutureInterfaceBase::derefT() const noexcept {
  __tsan_release(d);
  const bool has_owners = callQt<bool>("_ZNK20QFutureInterfaceBase6derefTEv", this);
  if (!has_owners) __tsan_acquire(d);
  return has_owners;
}

void QThreadPool::start(QRunnable* runnable, int priority) {
  callQt<void>("_ZN11QThreadPool5startEP9QRunnablei", this, new OrderedTask(runnable, this), priority);
}

void QThreadPool::start(std::function<void()> functionToRun, int priority) {  // NOLINT(readability-identifier-naming)
  start(QRunnable::create(std::move(functionToRun)), priority);
}

bool QThreadPool::waitForDone(int msecs) {
  const bool is_done = callQt<bool>("_ZN11QThreadPool11waitForDoneEi", this, msecs);
  __tsan_acquire(this);
  return is_done;
}
