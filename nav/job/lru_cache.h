#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>

namespace triptych {

/// Keeps the most recently used values, up to a number. Safe to use from several threads.
template <typename Key, typename Value>
class LruCache {
 public:
  explicit LruCache(std::size_t capacity) : capacity_(capacity) {}

  /// The value for `key`, from `load()` if it is not held. Threads that want one value wait for a single load.
  template <typename Load>
  std::shared_ptr<const Value> get(const Key& key, const Load& load) {
    const std::shared_ptr<Slot> slot = slotFor(key);
    const std::scoped_lock lock(slot->mutex);
    if (!slot->value) slot->value = std::make_shared<const Value>(load());
    return slot->value;
  }

 private:
  struct Slot {
    std::mutex mutex;
    std::shared_ptr<const Value> value;
  };
  using Order = std::list<std::pair<Key, std::shared_ptr<Slot>>>;

  std::shared_ptr<Slot> slotFor(const Key& key) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = index_.find(key); found != index_.end()) {
      order_.splice(order_.begin(), order_, found->second);
    } else {
      order_.emplace_front(key, std::make_shared<Slot>());
      index_[key] = order_.begin();
    }
    std::shared_ptr<Slot> slot = order_.front().second;
    if (order_.size() > capacity_) {
      index_.erase(order_.back().first);
      order_.pop_back();
    }
    return slot;
  }

  std::size_t capacity_;
  std::mutex mutex_;
  Order order_;  ///< Newest first.
  std::map<Key, typename Order::iterator> index_;
};

}  // namespace triptych
