#include "app/geolocation/placed_marks.h"

#include <fmt/core.h>

#include "nav/geometry/rays.h"

namespace triptych::app {
namespace {

struct MarkedView {
  FrameResult view;
  const std::vector<Vector2d>* pixels;
};

/// With the error of its height. Nothing if the rays are too nearly parallel, or do not meet, as when the thing has
/// moved.
std::optional<std::pair<Vector3d, double>> triangulated(const std::vector<MarkedView>& views, std::size_t corner) {
  constexpr double kClickSigma = 1.5;   // px
  constexpr double kWidestMiss = 0.03;  // Of the diagonal.
  std::vector<nav::Ray> rays;
  for (const auto& [view, pixels] : views) rays.push_back(view.posed().ray((*pixels)[corner]));
  const std::optional<Vector3d> point = rays.size() > 1 ? nav::intersectRays(rays, radians(2)) : std::nullopt;
  if (!point) return std::nullopt;
  double parallax = 0;
  double sigma_px = kClickSigma;
  for (std::size_t i = 0; i < views.size(); ++i) {
    const auto pixel = views[i].view.posed().project(*point);
    const double miss = pixel ? (*pixel - (*views[i].pixels)[corner]).norm() : INFINITY;
    if (miss > kWidestMiss * views[i].view.camera.diagonal()) return std::nullopt;
    sigma_px = std::max(sigma_px, miss);
    parallax = std::max(parallax, rays[0].direction.cross(rays[i].direction).norm());
  }
  return std::pair(*point, std::numbers::sqrt2 * sigma_px / views[0].view.camera.fx *
                               std::abs(point->z() - rays[0].origin.z()) / parallax);
}

void placeByFrames(const Geolocator& locator, PlacedMark& placed) {
  std::vector<MarkedView> views;
  for (const Annotation::Sighting& sighting : placed.mark.sightings) {
    const std::optional<Moment> moment = locator.momentOf(sighting);
    if (!placed.moment) placed.moment = moment;
    if (auto view = moment ? locator.exactViewAt(*moment) : std::nullopt)
      views.push_back({std::move(*view), &sighting.pixels});
  }
  for (std::size_t corner = 0; corner < placed.mark.corners() && !views.empty() && locator.ground() != nullptr;
       ++corner) {
    const auto crossing = triangulated(views, corner);
    const std::optional<Vector3d> point =
        crossing ? crossing->first : locator.groundAt(views[0].view, (*views[0].pixels)[corner]);
    if (!point) return placed.places.clear();
    placed.places.push_back(locator.world().toGeodetic(*point));
    if (corner > 0) continue;
    placed.is_triangulated = crossing.has_value();
    placed.first = groundSeenIn(locator.solution(), *locator.ground(), !crossing && locator.isOnModel(placed.places[0]),
                                views[0].view, *point, crossing ? std::optional(crossing->second) : std::nullopt);
  }
}

void placeByMap(const Geolocator& locator, PlacedMark& placed) {
  for (nav::Geodetic& place : placed.places = placed.mark.places)
    place.height_m = (locator.ground() != nullptr ? locator.ground()->heightAt(place) : std::nullopt).value_or(0);
  placed.first = locateOnGround(locator.solution(), locator.isOnModel(placed.places[0]) ? locator.ground() : nullptr,
                                placed.places[0])
                     .value_or(GroundPoint{placed.places[0]});
  if (placed.first.sightings.empty()) return;
  const int frame = placed.first.sightings[0].frame;
  placed.moment = Moment{locator.solution().frames[frame].t, frame};
  if (locator.recording().video) placed.moment = locator.momentNear(placed.moment->t);
}

}  // namespace

std::vector<Vector2d> PlacedMark::pixelsIn(const Geolocator& locator, const Moment& shown,
                                           const std::optional<FrameResult>& view) const {
  for (const Annotation::Sighting& sighting : mark.sightings) {
    if (locator.momentOf(sighting) == shown) return sighting.pixels;
  }
  std::vector<Vector2d> pixels;
  for (const nav::Geodetic& place : places) {
    const auto pixel = view ? view->posed().project(locator.world().toWorld(place)) : std::nullopt;
    if (!pixel) return {};
    pixels.push_back(*pixel);
  }
  return pixels;
}

std::vector<PlacedMark> placeMarks(const Geolocator& locator, const std::vector<Annotation>& marks) {
  std::vector<PlacedMark> all;
  for (const Annotation& mark : marks)
    (mark.sightings.empty() ? placeByMap : placeByFrames)(locator, all.emplace_back(PlacedMark{mark}));
  return all;
}

std::vector<Fact> factsOf(const PlacedMark& placed, const Geolocator& locator, const PlaceStyle& style) {
  std::vector<Fact> facts{{"Place", "unknown, as its frame has no pose or shows no ground there"}};
  if (!placed.places.empty()) facts = factsOf(placed.first, locator.world(), style);
  std::erase_if(facts, [](const Fact& fact) { return fact.first == "One sigma" || fact.first == "Seen in"; });
  const std::size_t frames = placed.mark.sightings.size();
  facts.emplace_back("Made", frames == 0
                                 ? "on the map"
                                 : "in " + countOf(frames, "frame") +
                                       (placed.is_triangulated ? ", and triangulated"
                                        : frames > 1 ? ", whose rays do not cross well, so it lies on the ground"
                                                     : ""));
  if (const FlightClock clock = locator.recording().clock(); placed.moment) {
    facts.emplace_back("Time", fmt::format("{:.2f} s", placed.moment->t - clock.start_t));
    if (clock.utc_at_zero) facts.emplace_back("UTC", clock.utcAt(placed.moment->t));
  }
  return facts;
}

}  // namespace triptych::app
