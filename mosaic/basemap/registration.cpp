#include "mosaic/basemap/registration.h"

#include <opencv2/core.hpp>

#include "mosaic/basemap/map_search.h"
#include "mosaic/basemap/patches.h"

namespace triptych::mosaic {
namespace {

using nav::Gate;

class Registrar {
 public:
  Registrar(const MapSet& map, const nav::WorldFrame& world, const nav::Surface& ground,
            std::span<const GreyFrame> frames)
      : map_(map), world_(world), ground_(ground), frames_(frames), picture_(world, ground, frames) {}

  nav::Registration run(const Vector2d& shift, const nav::GroundSigmas& uncertainty, Progress& progress) {
    constexpr double kFewestPixels = 40;
    const double pixel_m = std::max(picture_.finest(), uncertainty.least_scale ? 0 : map_.pixelSize());
    if (!check(Gate::atLeast("map pixels across", picture_.area().sizes().minCoeff() / pixel_m, kFewestPixels),
               "the frames span too few of the basemap's pixels"))
      return std::move(result_);
    const MapSearch found = searchMap(picture_, map_, picture_.plan().fromPlan(-shift), uncertainty, progress);
    if (judge(found)) tie(found);
    return std::move(result_);
  }

 private:
  bool check(Gate gate, const std::string& failure) { return result_.record.check(std::move(gate), failure); }

  bool judge(const MapSearch& found) {
    constexpr double kMostRivalShare = 0.8;
    result_.has_map = found.has_map;
    if (!check(Gate::atLeast("lies on the map", found.has_map ? 1 : 0, 1), "the basemap does not cover this ground"))
      return false;
    const std::string failure =
        std::string("no one place on the basemap stands out as this ground") +
        (found.is_cut_short ? ", at the flying heights that there was time to try on so large a map" : "");
    result_.lead = found.score - std::max(found.by_chance, found.rival);
    return check(Gate::atLeast("lead over chance (sigmas)", result_.lead, nav::kLeastLead), failure) &&
           check(Gate::atMost("rival's score over the best", found.rival / found.score, kMostRivalShare), failure);
  }

  /// A map's own errors, and what stands above the ground, blur the finer levels. So the finest that holds is kept.
  void tie(const MapSearch& found) {
    constexpr double kHeldShare = 0.6;
    const PlacingAtLevel best = std::ranges::max(found.levels, {}, &PlacingAtLevel::score);
    result_.middle = world_.toWorld(picture_.plan().origin());
    result_.middle_on_map = best.placing.site.origin();
    result_.middle_on_map.height_m = picture_.plan().origin().height_m;
    result_.turn = best.placing.warp.turn;
    result_.scale = best.placing.warp.scale;
    result_.side_m = picture_.side() * result_.scale;
    result_.pixel_m = best.pixel_m * result_.scale;
    for (auto level = found.levels.rbegin(); level != found.levels.rend(); ++level) {
      if (level->score >= kHeldShare * best.score && tiePatches(*level)) return;
    }
    tieWhole(best);
    check(Gate::atLeast("points tied", static_cast<double>(result_.matches.size()), 3),
          "too little of the ground is known");
  }

  bool tiePatches(const PlacingAtLevel& at) {
    constexpr int kMargin = 7;           // px
    constexpr double kLeastSigma = 0.3;  // px
    constexpr double kFewestPatches = 6;
    constexpr double kLeastShare = 0.2;
    const GroundPicture::Level& level = picture_.at(at.pixel_m);
    const int side = std::clamp(static_cast<int>(picture_.side() / at.pixel_m / 5), 16, 32);
    const PatchMatches patches = findPatches(level.map, at.placing.mapOn(level.grid.grownBy(kMargin), map_), side);
    const Gate enough = Gate::atLeast("patches that agree", static_cast<double>(patches.agreeing.size()),
                                      std::max(kFewestPatches, std::floor(kLeastShare * patches.tried)));
    if (!enough.passes()) return false;
    check(enough, "");
    for (const PatchMatch& patch : patches.agreeing) add(level, at.placing, patch);
    const double pixel_m = at.pixel_m * at.placing.warp.scale;
    result_.patch_m = side * pixel_m;
    result_.sigma_m = std::max(patches.scatter_px, kLeastSigma) * pixel_m;
    // What scatters the patches beyond the matching's own error also moves them together: lean, shadows and warps.
    result_.shared_sigma_m = std::sqrt(std::max(square(result_.sigma_m) - square(kLeastSigma * pixel_m), 0.0));
    return true;
  }

  /// A lattice of points that all move as the whole does. Together they are as good as two pixels.
  void tieWhole(const PlacingAtLevel& at) {
    constexpr double kAcross = 5;
    constexpr double kSigma = 2;  // px
    const GroundPicture::Level& level = picture_.at(at.pixel_m);
    const double step = picture_.side() / at.pixel_m / kAcross;
    for (double down = step / 2; down < level.grid.size.height; down += step) {
      for (double right = step / 2; right < level.grid.size.width; right += step)
        add(level, at.placing, {{right, down}, Vector2d::Zero()});
    }
    result_.patch_m = result_.side_m / kAcross;
    result_.shared_sigma_m = kSigma * result_.pixel_m;
    result_.sigma_m = result_.shared_sigma_m * kAcross / 2;
  }

  void add(const GroundPicture::Level& level, const Placing& placing, const PatchMatch& patch) {
    const int source = level.sources(static_cast<int>(patch.pixel.y()), static_cast<int>(patch.pixel.x()));
    nav::Geodetic place = level.grid.plan.fromPlan(level.grid.toPlan(patch.pixel));
    const std::optional<double> height = ground_.heightAt(place);
    if (source < 0 || !height) return;
    nav::Geodetic on_map = placing.placeOf(level.grid.toPlan(patch.pixel + patch.shift));
    place.height_m = on_map.height_m = *height;
    const PlacedFrame& frame = frames_[source].placed;
    if (const auto seen = frame.camera.project(frame.world_from_camera.inverse() * world_.toWorld(place)))
      result_.matches.push_back({nav::observe(frame.camera, frame.number, *seen, 1), world_.toWorld(on_map)});
  }

  const MapSet& map_;
  const nav::WorldFrame& world_;
  const nav::Surface& ground_;
  std::span<const GreyFrame> frames_;
  GroundPicture picture_;
  nav::Registration result_;
};

}  // namespace

nav::Registration registerOnMap(const MapSet& map, const nav::WorldFrame& world, const nav::Surface& ground,
                                std::span<const GreyFrame> frames, const Vector2d& shift,
                                const nav::GroundSigmas& uncertainty, Progress& progress) {
  return Registrar(map, world, ground, frames).run(shift, uncertainty, progress);
}

}  // namespace triptych::mosaic
