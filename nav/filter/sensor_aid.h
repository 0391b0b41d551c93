#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "nav/filter/filter.h"
#include "nav/filter/update_record.h"

namespace triptych::nav {

/// An aid whose readings have their own timestamps. The navigator propagates the filter to each.
class SensorAid {
 public:
  virtual ~SensorAid() = default;

  /// The time of the next reading, or infinity if none is left.
  [[nodiscard]] virtual double nextTime() const = 0;
  virtual void skipNext() = 0;
  /// The filter must have reached `nextTime`. `rate` is the body's, in its own frame (rad/s).
  virtual UpdateRecord applyNext(Filter& filter, const Vector3d& rate) = 0;
  /// The times at which it inflated the filter's covariance, because its readings kept failing the gate.
  [[nodiscard]] virtual std::vector<double> recoveries() const { return {}; }
};

/// The block of the filter's state for a sensor's own errors. The maps' shifts have the numbers below these.
constexpr BlockId errorsOf(Aid sensor) {
  constexpr int kFirstSensor = 100;
  return BlockId::shift(kFirstSensor + static_cast<int>(sensor));
}

using SensorAids = std::map<Aid, std::unique_ptr<SensorAid>>;

/// A sensor aid that goes through a list of readings, each with its time `t`.
template <typename Reading>
class SeriesAid : public SensorAid {
 public:
  explicit SeriesAid(std::vector<Reading> readings) : readings_(std::move(readings)) {}

  [[nodiscard]] double nextTime() const final {
    return next_ < readings_.size() ? readings_[next_].t : std::numeric_limits<double>::infinity();
  }
  void skipNext() final { ++next_; }
  UpdateRecord applyNext(Filter& filter, const Vector3d& rate) final { return apply(filter, readings_[next_++], rate); }

 private:
  virtual UpdateRecord apply(Filter& filter, const Reading& reading, const Vector3d& rate) = 0;

  std::vector<Reading> readings_;
  std::size_t next_ = 0;
};

}  // namespace triptych::nav
