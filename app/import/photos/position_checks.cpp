#include "app/import/photos/position_checks.h"

#include "nav/geometry/statistics.h"
#include "nav/job/codes.h"

namespace triptych::app {
namespace {

/// Drops outlying positions. A GNSS receiver with no fix writes 0, 0, or its last known position.
void dropStrayPositions(Photos& photos, Findings& findings) {
  constexpr double kLeastStrayDistance = 2000;  // m
  constexpr double kStraySpacings = 50;
  const nav::WorldFrame earth;
  std::vector<Photo*> placed;
  std::vector<Vector3d> points;
  for (Photo& photo : photos) {
    if (!photo.tags.telemetry.position) continue;
    placed.push_back(&photo);
    points.push_back(
        earth.toWorld({photo.tags.telemetry.position->lat_deg, photo.tags.telemetry.position->lon_deg, 0}));
  }
  if (placed.empty()) return;
  std::vector<double> nearest(points.size(), std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (i != j) nearest[i] = std::min(nearest[i], (points[i] - points[j]).norm());
    }
  }
  const double limit = std::max(kLeastStrayDistance, kStraySpacings * nav::median(nearest));
  std::vector<std::string> strays;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (nearest[i] <= limit && points[i].norm() > 1e-3) continue;
    strays.push_back(placed[i]->name);
    placed[i]->tags.telemetry.position.reset();
  }
  if (!strays.empty())
    findings.warn("stray-positions",
                  phrase("The position of {} is 0, 0 or far from all others, and is ignored.", listOf(strays)));
}

/// A receiver that has lost its fix repeats its last position exactly, which no sound one does for seconds on end. The
/// bands of one capture share a time, and a flight that never moves may be tagged by hand, so those are left alone.
void dropFrozenPositions(Photos& photos, Findings& findings) {
  constexpr double kLeastInterval = 1.5;  // s
  constexpr double kRounding = 2e-8;      // Degrees, or 2 mm.
  constexpr std::size_t kFewestPlaces = 3;
  std::vector<Photo*> frozen;
  std::size_t places = 0;
  const PhotoTags* fresh = nullptr;
  for (Photo& photo : photos) {
    const std::optional<nav::Geodetic>& place = photo.tags.telemetry.position;
    if (!place || photo.tags.is_rounded) continue;
    if (fresh == nullptr || std::hypot(place->lat_deg - fresh->telemetry.position->lat_deg,
                                       place->lon_deg - fresh->telemetry.position->lon_deg) > kRounding) {
      fresh = &photo.tags;
      ++places;
    } else if (*photo.tags.time_s - *fresh->time_s > kLeastInterval) {
      frozen.push_back(&photo);
    }
  }
  if (places < kFewestPlaces || frozen.empty()) return;
  std::vector<std::string> names;
  for (Photo* photo : frozen) {
    photo->tags.telemetry.position.reset();
    names.push_back(photo->name);
  }
  findings.warn("positions-frozen",
                phrase("The position repeats exactly in {}, as a frozen receiver's does, and is left out: {}.",
                       countOf(names.size(), "photo"), listOf(names)));
}

/// A height that leaps away from both its neighbours' and back, faster than any aircraft climbs.
void dropHeightSpikes(Photos& photos, Findings& findings) {
  constexpr double kLeastLeap = 40;    // m
  constexpr double kSteepest = 1;      // Metres up for each one across.
  constexpr double kFastestClimb = 8;  // m/s
  std::vector<Photo*> known;
  for (Photo& photo : photos) {
    if (photo.tags.telemetry.position && photo.tags.has_height) known.push_back(&photo);
  }
  const auto isFar = [&](std::size_t first, std::size_t second) {
    const PhotoTags& from = known[first]->tags;
    const PhotoTags& to = known[second]->tags;
    const Vector3d step = nav::WorldFrame(from.telemetry.position.value()).toWorld(to.telemetry.position.value());
    return std::abs(step.z()) >
           kLeastLeap + std::max(kSteepest * step.head<2>().norm(),
                                 kFastestClimb * std::abs(to.time_s.value() - from.time_s.value()));
  };
  std::vector<std::string> names;
  for (std::size_t i = 0; i < known.size() && known.size() > 3; ++i) {
    const std::size_t one = i == 0 ? 2 : i - 1;
    const std::size_t other = i + 1 == known.size() ? i - 2 : i + 1;
    if (!isFar(i, one) || !isFar(i, other) || isFar(one, other)) continue;
    known[i]->tags.has_height = false;
    names.push_back(known[i]->name);
  }
  if (!names.empty())
    findings.warn("stray-altitudes",
                  phrase("The altitude of {} is far from its neighbours', and is ignored.", listOf(names)));
}

/// A missing height takes the median of the others, with a large sigma, rather than zero.
void fillMissingHeights(Photos& photos, Findings& findings) {
  const auto lacks = [](const PhotoTags& tags) { return tags.telemetry.position && !tags.has_height; };
  const std::string names = photosThat(photos, lacks);
  if (names.empty()) return;
  std::vector<double> known;
  for (const Photo& photo : photos) {
    if (photo.tags.telemetry.position && photo.tags.has_height)
      known.push_back(photo.tags.telemetry.position->height_m);
  }
  const std::optional<double> typical = known.empty() ? std::nullopt : std::optional(nav::median(known));
  for (Photo& photo : photos) {
    Telemetry& telemetry = photo.tags.telemetry;
    if (!lacks(photo.tags)) continue;
    telemetry.position->height_m = typical.value_or(telemetry.height_above_take_off_m.value_or(kDefaultFlyingHeight));
    if (typical || !telemetry.height_above_take_off_m) telemetry.sigma_v_m = 30;
  }
  findings.warn(kNoAltitudeTags,
                phrase("No altitude is tagged in {}{}", names,
                       typical ? ". The other photos' is taken, and the images refine it."
                               : ". Heights are relative only, unless --dtm gives a terrain model to stand them on."));
}

}  // namespace

void checkPositions(Photos& photos, bool has_times, Findings& findings) {
  dropStrayPositions(photos, findings);
  if (has_times) dropFrozenPositions(photos, findings);
  if (has_times) dropHeightSpikes(photos, findings);
  fillMissingHeights(photos, findings);
}

}  // namespace triptych::app
