#include "app/import/recordings/clock_offsets.h"

#include "app/import/recordings/frame_telemetry.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

constexpr double kMostTrials = 200'000;

struct Least {
  double offset = 0;
  double cost = 0;
};

/// Minimises a cost over the offsets by grid search. Nothing if a separate minimum is nearly as low, or if the cost is
/// flat.
std::optional<Least> leastOver(const TimeSpan& offsets, double step, const std::function<double(double)>& cost_of) {
  constexpr double kDistinct = 2;
  step = std::max(step, (offsets.to - offsets.from) / kMostTrials);
  std::vector<double> costs;
  for (int i = 0; offsets.from + i * step <= offsets.to + step; ++i) costs.push_back(cost_of(offsets.from + i * step));
  const auto best = std::ranges::min_element(costs);
  if (best == costs.end()) return std::nullopt;
  const auto is_low = [&](double cost) { return cost <= kDistinct * *best; };
  const auto after = std::find_if_not(best, costs.end(), is_low);
  const auto before = std::find_if_not(std::make_reverse_iterator(best), costs.rend(), is_low);
  if (after == costs.end() || before == costs.rend() || std::any_of(after, costs.end(), is_low) ||
      std::any_of(before, costs.rend(), is_low))
    return std::nullopt;
  Least least{offsets.from + step * static_cast<double>(best - costs.begin()), *best};
  const double centre = least.offset;
  for (int i = -10; i <= 10; ++i) {
    if (const double cost = cost_of(centre + i * step / 10); cost < least.cost) least = {centre + i * step / 10, cost};
  }
  return least;
}

/// A quantity sampled at regular times, for fast interpolation.
template <typename Value>
struct Series {
  double from_t = 0;
  double step = 0;
  std::vector<Value> values;

  [[nodiscard]] std::optional<Value> at(double t) const {
    const double place = (t - from_t) / step;
    if (!(place >= 0 && place + 1 < static_cast<double>(values.size()))) return std::nullopt;
    const auto index = static_cast<std::size_t>(place);
    return values[index] + (values[index + 1] - values[index]) * (place - std::floor(place));
  }
};

template <typename Value>
Series<Value> gridOver(double from_t, double to_t, double step) {
  Series<Value> series{from_t, std::max(step, (to_t - from_t) / (10 * kMostTrials))};
  series.values.resize(static_cast<std::size_t>((to_t - from_t) / series.step) + 1);
  return series;
}

/// The camera's rotation about its line of sight (rad), integrated from the start of the log.
Series<double> loggedTurn(const Streams& streams, const Quaterniond& body_from_camera) {
  const bool uses_gyros = streams.gimbal.empty() && streams.imu.size() >= 2;
  if (!uses_gyros && streams.attitudes.empty()) return {0, 1};
  Series<double> turn = uses_gyros ? gridOver<double>(streams.imu.front().t, streams.imu.back().t, 0.02)
                                   : gridOver<double>(streams.attitudes.front().t, streams.attitudes.back().t, 0.02);
  const auto cameraAt = [&](double t) {
    return gimbalAt(streams, t)
        .value_or(attitudeAt(streams.attitudes, t).value_or(Quaterniond::Identity()) * body_from_camera);
  };
  for (std::size_t i = 1; i < turn.values.size(); ++i) {
    const double t = turn.from_t + turn.step * static_cast<double>(i);
    const Vector3d step =
        uses_gyros
            ? Vector3d(body_from_camera.conjugate() * nav::meanSample(streams.imu, t - turn.step, t).rate * turn.step)
            : nav::logRotation(cameraAt(t - turn.step).conjugate() * cameraAt(t));
    turn.values[i] = turn.values[i - 1] + step.z();
  }
  return turn;
}

/// Merges consecutive rotations until each spans over 0.4 s, and subsamples them to keep the grid search fast.
std::vector<mosaic::ImageTurn> coarsened(std::span<const mosaic::ImageTurn> turns) {
  constexpr std::size_t kMost = 400;
  std::vector<mosaic::ImageTurn> joined;
  for (const mosaic::ImageTurn& turn : turns) {
    if (joined.empty() || joined.back().to_t != turn.from_t || joined.back().to_t - joined.back().from_t > 0.4)
      joined.push_back({turn.from_t});
    joined.back() = {joined.back().from_t, turn.to_t, joined.back().angle + turn.angle};
  }
  std::vector<mosaic::ImageTurn> thinned;
  for (std::size_t i = 0; i < joined.size(); i += joined.size() / kMost + 1) thinned.push_back(joined[i]);
  return thinned;
}

}  // namespace

std::optional<double> triggerNear(std::span<const double> triggers, double t) {
  constexpr double kTolerance = 0.9;  // s
  const auto after = std::ranges::lower_bound(triggers, t);
  if (triggers.empty()) return std::nullopt;
  const double nearest = after == triggers.end() || (after != triggers.begin() && t - *std::prev(after) < *after - t)
                             ? *std::prev(after)
                             : *after;
  return std::abs(nearest - t) <= kTolerance ? std::optional(nearest) : std::nullopt;
}

std::optional<double> offsetByTriggers(std::span<const double> times, std::span<const double> triggers) {
  constexpr std::size_t kAnchors = 5;
  struct Trial {
    double offset = 0;
    std::size_t paired = 0;
  };
  std::vector<Trial> trials;
  for (const double anchor : times.first(std::min(kAnchors, times.size()))) {
    for (const double trigger : triggers) {
      std::vector<double> offsets;
      double last = NAN;
      for (const double t : times) {
        const auto near = triggerNear(triggers, t + trigger - anchor);
        if (near && std::exchange(last, *near) != *near) offsets.push_back(*near - t);
      }
      trials.push_back({nav::median(offsets), offsets.size()});
    }
  }
  if (trials.empty()) return std::nullopt;
  const Trial best = std::ranges::max(trials, {}, &Trial::paired);
  const bool has_rival = std::ranges::any_of(trials, [&](const Trial& trial) {
    return trial.paired == best.paired && std::abs(trial.offset - best.offset) > 1;
  });
  return has_rival || 5 * best.paired < 4 * std::min(times.size(), triggers.size()) || best.paired < 3
             ? std::nullopt
             : std::optional(best.offset);
}

std::optional<double> offsetByPositions(std::span<const nav::GnssFix> own, std::span<const nav::GnssFix> logged,
                                        const TimeSpan& offsets) {
  constexpr double kFar = 100;  // m
  constexpr double kNear = 30;
  constexpr std::size_t kMost = 100;
  if (own.size() < 3 || logged.size() < 2) return std::nullopt;
  const nav::WorldFrame world(logged[0].position);
  Series<Vector2d> track = gridOver<Vector2d>(logged.front().t, logged.back().t, 0.1);
  for (std::size_t i = 0; i < track.values.size(); ++i) {
    const auto fix = fixAt(logged, track.from_t + track.step * static_cast<double>(i));
    track.values[i] = fix ? world.toPlan(fix->position) : Vector2d::Constant(1e9);
  }
  std::vector<std::pair<double, Vector2d>> samples;
  for (std::size_t i = 0; i < own.size(); i += own.size() / kMost + 1)
    samples.emplace_back(own[i].t, world.toPlan(own[i].position));
  const auto least = leastOver(offsets, 0.2, [&](double offset) {
    double sum = 0;
    for (const auto& [t, plan] : samples)
      sum += std::min((track.at(t + offset).value_or(Vector2d::Constant(1e9)) - plan).squaredNorm(), square(kFar));
    return 1 + sum / static_cast<double>(samples.size());
  });
  return least && least->cost < square(kNear) ? std::optional(least->offset) : std::nullopt;
}

std::optional<double> offsetByTurns(std::span<const mosaic::ImageTurn> turns, const Streams& streams,
                                    const Quaterniond& body_from_camera, const TimeSpan& offsets) {
  constexpr double kWild = radians(3);
  constexpr double kMostUnexplained = 0.3;
  // In a bank, passing ground shears the image, which biases the rotation by up to this fraction.
  constexpr double kShear = 0.3;
  const std::vector<mosaic::ImageTurn> samples = coarsened(turns);
  if (samples.size() < 5) return std::nullopt;
  const Series<double> logged = loggedTurn(streams, body_from_camera);
  Eigen::ArrayXd seen(samples.size());
  std::ranges::transform(samples, seen.begin(), &mosaic::ImageTurn::angle);
  const Eigen::ArrayXd most = (kWild + kShear * seen.abs()).square();
  Eigen::ArrayXd felt(samples.size());
  const auto cost_of = [&](double offset) {
    std::ranges::transform(samples, felt.begin(), [&](const mosaic::ImageTurn& turn) {
      const auto from = logged.at(turn.from_t + offset);
      const auto to = logged.at(turn.to_t + offset);
      return from && to ? *to - *from : 0;
    });
    const double gain = std::clamp((seen * felt).sum() / (felt.square().sum() + 1e-12), 1 - kShear, 1 + kShear);
    return (seen - gain * felt).square().min(most).sum() / (seen.square().min(most).sum() + 1e-9);
  };
  const auto least = leastOver(offsets, 0.05, cost_of);
  return least && least->cost < kMostUnexplained ? std::optional(least->offset) : std::nullopt;
}

}  // namespace triptych::app
