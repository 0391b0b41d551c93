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

void fillHeights(Streams& streams, const std::string& file) {
  constexpr double kUnknownHeightSigma = 100;  // m
  const auto hasHeight = [](const nav::GnssFix& fix) { return !std::isnan(fix.position.height_m); };
  const auto first = std::ranges::find_if(streams.fixes, hasHeight);
  const std::size_t lacking = streams.fixes.size() - std::ranges::count_if(streams.fixes, hasHeight);
  if (lacking == 0) return;
  if (first == streams.fixes.end()) {
    streams.heights = Heights::kNone;
  } else {
    streams.findings.assume("fixes-without-height", file,
                            phrase("{} no height, and only the place is used.",
                                   countOf(lacking, "position") + (lacking == 1 ? " has" : " have")));
  }
  double last = first == streams.fixes.end() ? 0 : first->position.height_m;
  for (nav::GnssFix& fix : streams.fixes) {
    if (!hasHeight(fix)) std::tie(fix.position.height_m, fix.sigma_v_m) = std::pair(last, kUnknownHeightSigma);
    last = fix.position.height_m;
  }
}

bool isSoundAim(const Aim& aim) {
  return (!aim.ned_from_camera || aim.ned_from_camera->coeffs().allFinite()) &&
         std::abs(aim.height_above_take_off_m.value_or(0)) < 1e6 &&
         std::abs(aim.height_above_target_m.value_or(0)) < 1e6;
}

}  // namespace

std::pair<double, double> Streams::span() const {
  std::pair<double, double> all{INFINITY, -INFINITY};
  const auto extend = [&](const auto& records) {
    if (!records.empty()) all = {std::min(all.first, records.front().t), std::max(all.second, records.back().t)};
  };
  extend(imu);
  extend(fixes);
  extend(attitudes);
  return all;
}

void Streams::append(Streams part, double shift) {
  const auto join = [&](auto& whole, auto& more) {
    for (auto& record : more) {
      record.t += shift;
      if (whole.empty() || record.t > whole.back().t) whole.push_back(record);
    }
  };
  if (imu.empty()) has_body_axes = part.has_body_axes;
  if (fixes.empty()) heights = part.heights;
  if (!utc_at_zero && part.utc_at_zero) utc_at_zero = *part.utc_at_zero - shift;
  if (!date_at_zero && part.date_at_zero) date_at_zero = *part.date_at_zero - shift;
  join(imu, part.imu);
  join(fixes, part.fixes);
  join(pressure_altitudes, part.pressure_altitudes);
  join(attitudes, part.attitudes);
  join(gimbal, part.gimbal);
  join(aims, part.aims);
  for (const double t : part.triggers) triggers.push_back(t + shift);
  findings.add(part.findings);
  account.add(part.account);
  part.contents.shift(shift);
  contents.append(part.contents);
}

void Losses::report(Findings& findings, const std::string& file, const std::string& why, const char* unit) const {
  if (count_ > 0)
    findings.warn("records-damaged", file,
                  phrase("left out {} {}, {}at {} {}.", countOf(count_, "record"), why, count_ > 1 ? "the first " : "",
                         unit, first_));
}

Vector3d antennaOf(const Parameters& parameters, std::initializer_list<const char*> antenna, const char* imu) {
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
  if (prefix == antenna.end()) return Vector3d::Zero();
  const Vector3d lever_arm = placeOf(*prefix) - placeOf(imu);
  return lever_arm.norm() < kLongest ? lever_arm : Vector3d::Zero();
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
  fillHeights(streams, file);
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
