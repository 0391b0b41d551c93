#include "nav/navigator/navigator.h"

#include "nav/aids/rest_aid.h"

namespace triptych::nav {

Navigator::Navigator(const Start& start, std::span<const ImuSample> samples, const ImuModel& imu,
                     std::span<const GnssFix> fixes, double rows_per_second)
    : filter_(start.world, start.state, start.covariance),
      imu_(imu),
      start_t_(start.state.t),
      period_(samplePeriod(samples)),
      rows_per_second_(rows_per_second),
      samples_(std::prev(std::ranges::upper_bound(samples, start_t_, {}, &ImuSample::t)), samples.end()),
      fixes_(std::ranges::lower_bound(fixes, start_t_, {}, &GnssFix::t), fixes.end()),
      rest_(start.rest) {
  applyDueEvents();
}

double Navigator::nextRowTime() const {
  return std::min(start_t_ + static_cast<double>(trajectory_.size()) / rows_per_second_, samples_.back().t);
}

void Navigator::advanceTo(double t) {
  while (samples_.size() > 1 && filter_.state().inertial.t < t) {
    double next = std::min({t, samples_[1].t, nextRowTime()});
    if (!fixes_.empty()) next = std::min(next, fixes_.front().t);
    if (next_spell_ < rest_.size()) next = std::min(next, rest_[next_spell_].end_t);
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
  for (; next_spell_ < rest_.size() && rest_[next_spell_].end_t <= now; ++next_spell_) {
    filter_.updateAbsolute(restRows(filter_.world(), filter_.state().inertial, rest_[next_spell_]));
    record({.t = now, .kind = UpdateKind::kRest, .accepted = true});
  }
  for (; !fixes_.empty() && fixes_.front().t <= now; fixes_ = fixes_.subspan(1)) {
    record(gnss_aid_.update(filter_, fixes_.front()));
  }
  constexpr double kSameInstant = 1e-5;
  if (nextRowTime() <= now && (trajectory_.empty() || now > trajectory_.back().t + kSameInstant)) {
    trajectory_.push_back(report(filter_.world(), filter_.state().inertial, filter_.covariance({BlockId::inertial()})));
  }
}

}  // namespace triptych::nav
