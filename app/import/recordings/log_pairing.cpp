#include "app/import/recordings/log_pairing.h"

#include <fmt/core.h>

#include "app/import/calibration/calibration_file.h"
#include "app/import/recordings/clock_offsets.h"
#include "app/import/recordings/frame_telemetry.h"
#include "app/settings/options.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

TimeSpan spanOf(const Streams& streams) {
  const auto [from, to] = streams.span();
  return {from, to};
}

/// A camera may keep local time, so every time zone is tried, and one is accepted if it alone fits.
std::optional<double> offsetByDate(const CameraClock& clock, const Streams& streams, const TimeSpan& offsets) {
  constexpr double kHalfHour = 1800;
  if (!clock.date_at_zero || !streams.utc_at_zero) return std::nullopt;
  const double plain = *clock.date_at_zero - *streams.utc_at_zero;
  std::vector<double> fitting;
  for (int zone = -28; zone <= 28; ++zone) {
    const double offset = plain + zone * kHalfHour;
    if (offset < offsets.from || offset > offsets.to) continue;
    if (zone == 0) return offset;
    fitting.push_back(offset);
  }
  return fitting.size() == 1 ? std::optional(fitting[0]) : std::nullopt;
}

/// Each photo takes its trigger's exact time. Those with none keep theirs.
void snapToTriggers(Recording& recording) {
  const std::vector<double>& triggers = recording.streams.triggers;
  std::vector<std::string> without;
  for (Frame& frame : recording.frames) {
    const std::optional<double> trigger = triggerNear(triggers, frame.t);
    frame.t = trigger.value_or(frame.t);
    if (!trigger) without.push_back(frame.name);
  }
  std::ranges::stable_sort(recording.frames, {}, &Frame::t);
  if (!without.empty())
    recording.streams.findings.warn(
        "triggers-missing",
        phrase("The log has no trigger for {}, which keep the camera's own times.", listOf(without)));
}

struct Pairing {
  double offset = 0;
  const char* means = "";
};

std::optional<Pairing> findPairing(const CameraClock& clock, const Settings& settings, const Recording& recording,
                                   const std::vector<double>& times) {
  constexpr double kClockError = 10;  // s
  const Streams& streams = recording.streams;
  if (settings.log_offset_s) return Pairing{*settings.log_offset_s, "--log-offset"};
  if (clock.is_exact && streams.utc_at_zero)
    return Pairing{clock.date_at_zero.value() - *streams.utc_at_zero, "the times of the .MRK file"};
  const TimeSpan log = spanOf(streams);
  // The shorter of the two recordings must lie mostly within the longer.
  const double slack = std::min(times.back() - times.front(), log.to - log.from) / 4;
  const auto [least, most] = std::minmax({log.from - times.front(), log.to - times.back()});
  const TimeSpan offsets{least - slack, most + slack};
  if (const auto offset = clock.takes_photos ? offsetByTriggers(times, streams.triggers) : std::nullopt)
    return Pairing{*offset, "its triggers"};
  if (const auto offset = offsetByPositions(clock.positions, streams.fixes, offsets))
    return Pairing{*offset, "their positions"};
  const std::optional<double> by_date = offsetByDate(clock, streams, offsets);
  const CalibrationFile rig = settings.camera.empty() ? CalibrationFile() : readCalibrationFile(settings.camera);
  const Quaterniond body_from_camera =
      rig.imu_from_camera.value_or(rig.body_from_camera.value_or(nav::Pose{nav::panTiltRotation(0, 0)})).rotation;
  const std::vector<mosaic::ImageTurn> turns = clock.turns();
  auto by_turns = offsetByTurns(turns, streams, body_from_camera, offsets);
  if (!by_turns && by_date)
    by_turns = offsetByTurns(turns, streams, body_from_camera, {*by_date - kClockError, *by_date + kClockError});
  if (by_turns) return Pairing{*by_turns, "how they turn"};
  return by_date ? std::optional(Pairing{*by_date, "the camera's clock, which may be seconds off"}) : std::nullopt;
}

}  // namespace

double pairWithLog(const CameraClock& clock, const Settings& settings, Recording& recording) {
  std::vector<Frame>& frames = recording.frames;
  Streams& streams = recording.streams;
  const TimeSpan log = spanOf(streams);
  if (log.from > log.to)
    throw InputError("empty-log", recording.log.string(), "it holds no IMU samples, positions or attitudes",
                     "Give the flight's own log");
  if (!clock.has_times) {
    if (streams.triggers.size() != frames.size())
      throw InputError("triggers-do-not-pair", recording.log.string(),
                       phrase("it has {}, for {} with no times", countOf(streams.triggers.size(), "trigger"),
                              countOf(frames.size(), "photo")),
                       "Give the photos with their times, or one for each trigger");
    for (std::size_t i = 0; i < frames.size(); ++i) frames[i].t = streams.triggers[i];
    streams.findings.assume("paired-in-order", "The photos are paired with the log's triggers in order of name.");
    return 0;
  }
  std::vector<double> times;
  std::ranges::transform(frames, std::back_inserter(times), &Frame::t);
  const std::optional<Pairing> pairing = findPairing(clock, settings, recording, times);
  if (!pairing || times.back() + pairing->offset < log.from || times.front() + pairing->offset > log.to)
    throw InputError("log-does-not-pair", recording.log.string(),
                     phrase("nothing pairs it with the frames: its times run from {:.1f} to {:.1f} s, and theirs from "
                            "{:.1f} to {:.1f} s",
                            log.from, log.to, times.front(), times.back()),
                     "Give the log's time at the first frame with --log-offset");
  for (Frame& frame : frames) frame.t += pairing->offset;
  streams.findings.assume("log-paired",
                          phrase("The frames are paired with the log by {}: the first is at {:.2f} s on its clock.",
                                 pairing->means, frames.front().t));
  if (clock.takes_photos && !streams.triggers.empty()) snapToTriggers(recording);
  return pairing->offset;
}

}  // namespace triptych::app
