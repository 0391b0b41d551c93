#pragma once

#include "nav/filter/sensor_aid.h"
#include "nav/filter/start.h"
#include "nav/filter/trajectory.h"

namespace triptych::nav {

/// Runs a filter through an IMU log, applying the sensor aids and recording the trajectory. The caller stops it at each
/// frame to apply the image aids. The samples must outlive it.
class Navigator {
 public:
  /// The start's time must lie within the samples' span. Readings before it are ignored.
  Navigator(const Start& start, std::span<const ImuSample> samples, const ImuModel& imu, SensorAids aids,
            double rows_per_second = 10);

  /// Advances to `t`, or to the end of the log if that comes first.
  void advanceTo(double t);
  void record(UpdateRecord update) { records_.push_back(std::move(update)); }
  /// Marks an earlier record, by its index, as rejected after all.
  void revoke(std::size_t record, const std::string& reason) {
    records_.at(record).accepted = false;
    records_.at(record).reason = reason;
  }

  [[nodiscard]] Filter& filter() { return filter_; }
  /// The body's present rate of turn, in its own frame (rad/s).
  [[nodiscard]] Vector3d rate() const { return rateAt(log_, filter_.state().inertial); }
  [[nodiscard]] const Trajectory& trajectory() const { return trajectory_; }
  [[nodiscard]] const std::vector<UpdateRecord>& records() const { return records_; }
  [[nodiscard]] const SensorAids& aids() const { return aids_; }

 private:
  [[nodiscard]] double nextRowTime() const;
  void propagateTo(double t);
  void applyDueEvents();

  Filter filter_;
  ImuModel imu_;
  double start_t_;
  double period_;
  double rows_per_second_;
  std::span<const ImuSample> samples_;  ///< The first is the last one at or before the filter's time.
  std::span<const ImuSample> log_;
  SensorAids aids_;
  Trajectory trajectory_;
  std::vector<UpdateRecord> records_;
};

}  // namespace triptych::nav
