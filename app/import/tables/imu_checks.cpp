#include "app/import/tables/imu_checks.h"

#include <fmt/core.h>

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using nav::ImuSample;

std::string placeOf(const Log<ImuSample>& log, std::size_t index) {
  return fmt::format("{}, {} {}", log.file.string(), log.counts, log.lines[index]);
}

void checkClock(const Log<ImuSample>& log, Findings& findings) {
  constexpr double kLongestPeriod = 0.5;
  constexpr double kLongestGap = 60;
  constexpr double kLongestFlight = 48 * 3600;
  const double period = nav::samplePeriod(log.records);
  if (period > kLongestPeriod) {
    throw InputError("imu-rate-wrong", placeOf(log, 1), phrase("samples are {:g} s apart", period),
                     "If the times are in milliseconds or microseconds, declare their time_unit in flight.yaml");
  }
  std::vector<std::string> gaps;
  for (std::size_t i = 1; i < log.records.size(); ++i) {
    const double interval = log.records[i].t - log.records[i - 1].t;
    if (interval > kLongestGap) {
      throw InputError("time-leaps", placeOf(log, i), phrase("the time leaps by {:g} s", interval),
                       "Mend the row, or split the flight there");
    }
    if (log.records[i].t - log.records[0].t > kLongestFlight)
      throw InputError("past-limit", placeOf(log, i), "the flight has lasted more than 48 hours",
                       "Split it into parts");
    if (nav::isGap(interval, period))
      gaps.push_back(fmt::format("{:.2f} s before {} {}", interval, log.counts, log.lines[i]));
  }
  if (!gaps.empty()) {
    findings.warn("imu-gaps", log.file.string(),
                  phrase("samples are missing for {}. The uncertainty grows over each gap.", listOf(gaps)));
  }
}

/// With the body's turning taken out, the force of any flight averages to about gravity. This is how far it falls
/// short, over spans of ten seconds, if the rates are multiplied by `scale`.
double gravityShortfall(std::span<const ImuSample> samples, double scale) {
  constexpr double kSpan = 10;
  std::vector<double> shortfalls{0};
  Quaterniond start_from_body = Quaterniond::Identity();
  Vector3d impulse = Vector3d::Zero();
  double seconds = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double dt = samples[i].t - samples[i - 1].t;
    start_from_body *= nav::expRotation(samples[i].rate * scale * dt);
    impulse += start_from_body * samples[i].force * dt;
    seconds += dt;
    if (seconds < kSpan) continue;
    shortfalls.push_back(nav::kStandardGravity - impulse.norm() / seconds);
    impulse.setZero();
    seconds = 0;
  }
  return nav::quantile(std::move(shortfalls), 0.8);
}

void checkUnits(const Log<ImuSample>& log) {
  const std::string place = placeOf(log, 0);
  std::vector<double> forces;
  std::vector<double> downward;
  for (const ImuSample& sample : log.records) {
    forces.push_back(sample.force.norm());
    downward.push_back(sample.force.z());
  }
  const double force = nav::median(std::move(forces));
  if (force < nav::kStandardGravity / 2 || force > 3 * nav::kStandardGravity) {
    const char* cause = std::abs(force - 1) < 0.3 ? "in g" : force < 1 ? "velocity increments" : "in milli-g or counts";
    throw InputError("force-unit-wrong", place,
                     phrase("the specific force is about {:.3g}, not 9.8: it is probably {}", force, cause),
                     "Declare its force_unit and rate_unit under tables in flight.yaml");
  }
  if (nav::median(std::move(downward)) > nav::kStandardGravity / 2) {
    throw InputError("imu-axes-wrong", place, "az is about +9.8, not -9.8: the axes are probably forward, left, up",
                     "Declare axes: flu under tables in flight.yaml");
  }
  if (ratesSeemDegrees(log.records))
    throw InputError("rate-unit-wrong", place, "the rates do not fit the forces: they are probably in deg/s",
                     "Declare their rate_unit under tables in flight.yaml");
}

template <typename Record>
void checkSpan(const std::vector<Record>& records, const std::string& noun, const fs::path& file, Flight& flight) {
  const auto outside = static_cast<std::size_t>(std::ranges::count_if(
      records, [&](const Record& record) { return record.t < flight.startTime() || record.t > flight.endTime(); }));
  if (outside == 0) return;
  const std::string spans = fmt::format("its times run from {:.2f} to {:.2f} s, and the IMU's from {:.2f} to {:.2f} s",
                                        records.front().t, records.back().t, flight.startTime(), flight.endTime());
  if (outside == records.size())
    throw InputError("imu-breaks-off", file.string(), spans, "Put both on one clock, in seconds");
  flight.findings.warn("imu-breaks-off", file.string(),
                       phrase("{}, so {} cannot be used.", spans, countOf(outside, noun)));
}

}  // namespace

std::vector<ImuSample> checkedImu(Log<ImuSample> log, Findings& findings) {
  keepRisingTimes(log, findings);
  if (log.records.size() < 2)
    throw InputError("too-few-samples", log.file.string(), "it has fewer than two samples", "Restore the whole log");
  checkClock(log, findings);
  checkUnits(log);
  return std::move(log.records);
}

void checkCoverage(Flight& flight, const fs::path& frames_file, const fs::path& fixes_file) {
  checkSpan(flight.frames, "frame", frames_file, flight);
  checkSpan(flight.fixes, "fix", fixes_file, flight);
}

bool ratesSeemDegrees(std::span<const ImuSample> samples) {
  const double shortfall = gravityShortfall(samples, 1);
  return shortfall > 2 && gravityShortfall(samples, radians(1)) < shortfall / 4;
}

Flight untilImpact(Flight flight) {
  constexpr double kLostTurn = 0.1;  // rad. What the rate's change between two samples leaves unknown.
  constexpr double kMargin = 0.5;    // s
  std::vector<ImuSample>& samples = flight.imu_samples;
  std::vector<double> jolts;
  for (std::size_t i = samples.size() / 2 + 1; i < samples.size(); ++i) {
    const double step = (samples[i].rate - samples[i - 1].rate).norm();
    if (step * std::min(samples[i].t - samples[i - 1].t, 0.02) > kLostTurn) jolts.push_back(samples[i].t);
    if (jolts.size() < 3 || jolts.back() - jolts[jolts.size() - 3] > 1) continue;
    const double end = jolts[jolts.size() - 3] - kMargin;
    if (end <= std::max(samples[1].t, flight.initial ? flight.initial->t + 1 : 0)) break;
    flight.findings.warn("impact",
                         phrase("The IMU is overwhelmed {:.1f} s in, as in a crash. The last {:.1f} s are not solved.",
                                end + kMargin - flight.startTime(), flight.endTime() - end));
    samples.erase(std::ranges::upper_bound(samples, end, {}, &ImuSample::t), samples.end());
    break;
  }
  return flight;
}

}  // namespace triptych::app
