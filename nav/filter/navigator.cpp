#include "nav/filter/navigator.h"

namespace triptych::nav {

Navigator::Navigator(const Start& start, std::span<const ImuSample> samples, const ImuModel& imu, SensorAids aids,
                     double rows_per_second)
    : filter_(start.world, start.state, start.covariance),
      imu_(imu),
      start_t_(start.state.t),
      period_(samplePeriod(samples)),
      rows_per_second_(rows_per_second),
      samples_(std::prev(std::ranges::upper_bound(samples, start_t_, {}, &ImuSample::t)), samples.end()),
      log_(samples),
      aids_(std::move(aids)) {
  for (const auto& [kind, aid] : aids_) {
    while (aid->nextTime() < start_t_) aid->skipNext();
  }
  applyDueEvents();
}

double Navigator::nextRowTime() const {
  return std::min(start_t_ + static_cast<double>(trajectory_.size()) / rows_per_second_, samples_.back().t);
}

void Navigator::advanceTo(double t) {
  while (samples_.size() > 1 && filter_.state().inertial.t < t) {
    double next = std::min({t, samples_[1].t, nextRowTime()});
    for (const auto& [kind, aid] : aids_) next = std::min(next, aid->nextTime());
    propagateTo(next);
    applyDueEvents();
  }
}

void Navigator::propagateTo(double t) {
  const ImuSample& before = samples_[0];
  const ImuSample& after = samples_[1];
  const double interval = after.t - before.t;
  filter_.propagate(interpolate(before, after, filter_.state().inertial.t), interpolate(before, after, t),
                    isGap(interval, period_) ? acrossGap(imu_, interval) : imu_);
  if (t >= after.t) samples_ = samples_.subspan(1);
}

void Navigator::applyDueEvents() {
  const double now = filter_.state().inertial.t;
  for (const auto& [kind, aid] : aids_) {
    while (aid->nextTime() <= now) record(aid->applyNext(filter_, rate()));
  }
  constexpr double kSameInstant = 1e-5;
  if (nextRowTime() <= now && (trajectory_.empty() || now > trajectory_.back().t + kSameInstant)) {
    trajectory_.push_back(
        report(filter_.world(), filter_.state().inertial, filter_.statedCovariance(BlockId::inertial())));
  }
}

}  // namespace triptych::nav
