#include "app/formats/streams.h"

#include <algorithm>
#include <functional>

#include <fmt/core.h>

namespace triptych::app {
namespace {

constexpr double kLatestTime = 1e10;

/// Those of the longest run of rising times, so that a wild stamp costs only itself.
std::vector<bool> longestRise(const std::vector<double>& times) {
  std::vector<std::size_t> ends;  // For each length, the run that ends earliest.
  std::vector<std::size_t> before(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto at = std::ranges::lower_bound(ends, times[i], {}, [&](std::size_t end) { return times[end]; });
    before[i] = at == ends.begin() ? i : *std::prev(at);
    if (at == ends.end()) {
      ends.push_back(i);
    } else if (times[i] < times[*at]) {
      *at = i;
    }
  }
  std::vector<bool> kept(times.size());
  for (std::size_t i = ends.empty() ? 0 : ends.back(); i < times.size() && !kept[i]; i = before[i]) kept[i] = true;
  return kept;
}

/// Returns how many went.
template <typename Item, typename IsSound>
std::size_t keepSound(std::vector<Item>& items, const IsSound& is_sound) {
  const std::size_t count = items.size();
  std::erase_if(items, [&](const Item& item) { return !(std::abs(item.t) < kLatestTime && is_sound(item)); });
  std::vector<double> times;
  times.reserve(items.size());
  for (const Item& item : items) times.push_back(item.t);
  const std::vector<bool> rises = longestRise(times);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (rises[i]) items[kept++] = items[i];
  }
  items.resize(kept);
  return count - kept;
}

bool isSoundFix(const nav::GnssFix& fix) {
  const auto [lat_deg, lon_deg, height_m] = fix.position;
  return std::abs(lat_deg) <= 90 && std::abs(lon_deg) <= 360 && (lat_deg != 0 || lon_deg != 0) && height_m > -1000 &&
         height_m < 1e6 && fix.sigma_h_m > 0 && fix.sigma_h_m < 1e7 && fix.sigma_v_m > 0 && fix.sigma_v_m < 1e7;
}

bool isSoundAim(const Aim& aim) {
  return (!aim.ned_from_camera || aim.ned_from_camera->coeffs().allFinite()) &&
         std::abs(aim.height_above_take_off_m.value_or(0)) < 1e6 &&
         std::abs(aim.height_above_target_m.value_or(0)) < 1e6;
}

}  // namespace

void Losses::report(Findings& findings, const std::string& file, const std::string& why, const char* unit) const {
  if (count_ > 0)
    findings.warn("records-damaged", file,
                  phrase("left out {} {}, {}at {} {}.", countOf(count_, "record"), why, count_ > 1 ? "the first " : "",
                         unit, first_));
}

void placeAntenna(const Parameters& parameters, std::initializer_list<const char*> antenna, const char* imu,
                  Streams& streams) {
  constexpr double kLongest = 50;  // m
  const auto placeOf = [&](const std::string& prefix) {
    Vector3d place = Vector3d::Zero();
    for (int axis = 0; axis < 3; ++axis) {
      if (const auto found = parameters.find(prefix + "XYZ"[axis]); found != parameters.end())
        place[axis] = found->second;
    }
    return place;
  };
  const auto* prefix =
      std::ranges::find_if(antenna, [&](const char* name) { return parameters.contains(name + std::string("X")); });
  if (prefix == antenna.end()) return;
  const Vector3d lever_arm = placeOf(*prefix) - placeOf(imu);
  for (nav::GnssFix& fix : streams.fixes) fix.lever_arm = lever_arm.norm() < kLongest ? lever_arm : Vector3d::Zero();
}

void noteUnfixed(std::size_t count, const std::string& file, Streams& streams) {
  if (count > 0)
    streams.findings.assume(
        "records-without-fix", file,
        phrase("{} of its {} have no fix.", count, countOf(count + streams.fixes.size(), "GPS record")));
}

void tidy(Streams& streams, const std::string& file) {
  constexpr double kFastestTurn = 70;       // rad/s
  constexpr double kStrongestForce = 1000;  // m/s^2
  constexpr double kFastest = 2000;         // m/s
  const auto note = [&](std::size_t count, const char* noun) {
    if (count > 0)
      streams.findings.warn(
          "records-impossible", file,
          phrase("left out {} with an impossible value, or a time out of order.", countOf(count, noun)));
  };
  note(keepSound(streams.imu,
                 [](const nav::ImuSample& sample) {
                   return sample.rate.norm() < kFastestTurn && sample.force.norm() < kStrongestForce;
                 }),
       "IMU sample");
  note(keepSound(streams.fixes, isSoundFix), "position");
  for (nav::GnssFix& fix : streams.fixes) {
    if (fix.velocity_ned &&
        !(fix.velocity_ned->norm() < kFastest && fix.sigma_velocity > 0 && fix.sigma_velocity < kFastest))
      fix.velocity_ned.reset();
  }
  for (std::vector<Attitude>* attitudes : {&streams.attitudes, &streams.gimbal}) {
    note(keepSound(*attitudes, [](const Attitude& one) { return std::abs(one.rotation.norm() - 1) < 0.01; }),
         "attitude");
    for (Attitude& attitude : *attitudes) attitude.rotation.normalize();
  }
  keepSound(streams.pressure_altitudes, [](const auto& one) { return one.height_m > -2000 && one.height_m < 5e4; });
  keepSound(streams.aims, isSoundAim);
  for (Aim& aim : streams.aims) {
    for (std::optional<double>* focal : {&aim.focal_widths, &aim.focal_heights}) {
      if (!(*focal > 0.1 && *focal < 1e4)) focal->reset();
    }
  }
  std::erase_if(streams.triggers, [](double t) { return !(std::abs(t) < kLatestTime); });
  std::ranges::sort(streams.triggers);
  if (streams.utc_at_zero && !(std::abs(*streams.utc_at_zero) < kLatestTime)) streams.utc_at_zero.reset();
}

}  // namespace triptych::app
