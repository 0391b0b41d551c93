#include "mosaic/basemap/registration.h"

#include <opencv2/core.hpp>

#include "mosaic/basemap/edge_search.h"

namespace triptych::mosaic {
namespace {

using nav::Gate;

class Registrar {
 public:
  Registrar(const MapImage& map, const nav::WorldFrame& world, const nav::Surface& ground,
            std::span<const PlacedFrame> frames)
      : map_(map), world_(world), ground_(ground), frames_(frames), plan_(world.toGeodetic(frames[0].footprint[0])) {
    constexpr double kPixelsForOneFrame = 400;
    constexpr double kMostPixels = 1400;
    for (const PlacedFrame& frame : frames) {
      for (const Vector3d& point : frame.footprint) area_.extend(plan_.toPlan(world.toGeodetic(point)));
    }
    const double frame_pixel_m = frames[0].groundResolution();
    const double frame_m = frame_pixel_m * std::max(frames[0].camera.width, frames[0].camera.height);
    pixel_m_ = std::max({map.pixelSizeAt(plan_.origin()), frame_pixel_m, frame_m / kPixelsForOneFrame,
                         area_.sizes().maxCoeff() / kMostPixels});
  }

  nav::Registration run(const Vector2d& shift, const nav::GroundSigmas& uncertainty) {
    constexpr double kFewestPixels = 40;
    if (result_.record.check(Gate::atLeast("map pixels across", area_.sizes().minCoeff() / pixel_m_, kFewestPixels),
                             "the frames span too few of the basemap's pixels") &&
        placeWhole(shift, uncertainty))
      placePatches();
    return std::move(result_);
  }

 private:
  bool placeWhole(const Vector2d& shift, const nav::GroundSigmas& uncertainty) {
    constexpr double kLeastRadius = 12;  // px, so that there are rivals to compare with.
    constexpr double kMostRadius = 500;
    constexpr double kMostRivalShare = 0.7;
    // With many turns and scales to try, each must be cheap.
    const double pixels = std::max(uncertainty.heading, uncertainty.scale) > 0.1 ? 64 : 112;
    const double radius_m = 3.5 * uncertainty.place_m;
    const double side_m = std::sqrt(area_.volume());
    coarse_m_ = std::max({pixel_m_, side_m / pixels, std::min(radius_m / kMostRadius, side_m / 48)});
    const PlanGrid grid = PlanGrid::over(plan_, area_, coarse_m_);
    const Warps warps(grid.size, uncertainty.heading, uncertainty.scale);
    const int radius = static_cast<int>(std::min(radius_m / coarse_m_ + kLeastRadius, kMostRadius));
    const EdgeMap map =
        layMap(grid.grownBy(radius + warps.margin_px), map_, Eigen::Affine2d(Eigen::Translation2d(-shift)));
    const double covered = 1.0 * cv::countNonZero(map.known) / grid.size.area();
    if (!result_.record.check(Gate::atLeast("share on the map", std::min(covered, 1.0), 0.3),
                              "the basemap does not cover this ground"))
      return false;
    result_.has_map = true;
    const WholeMatch match = findWhole(layFrames(grid, world_, ground_, frames_).map, map, warps);
    const Vector2d middle = grid.toPlan(grid.middle());
    moved_ = Eigen::Translation2d(grid.toPlan(grid.middle() + match.shift) - shift) * Eigen::Rotation2Dd(match.turn) *
             Eigen::Scaling(match.scale) * Eigen::Translation2d(-middle);
    result_.turn = match.turn;
    result_.scale = match.scale;
    return result_.record.check(
        Gate::atMost("rival's score over the best", match.score > 0 ? match.rival / match.score : 1, kMostRivalShare),
        "no one place on the basemap stands out as this ground");
  }

  void placePatches() {
    constexpr double kSigmaPx = 0.3;
    constexpr double kFewestPatches = 4;
    constexpr double kLeastShare = 0.3;
    const PlanGrid grid = PlanGrid::over(plan_, area_, pixel_m_);
    const int margin = 4 + static_cast<int>(2 * coarse_m_ / pixel_m_);
    const LaidFrames laid = layFrames(grid, world_, ground_, frames_);
    const int side = std::clamp(static_cast<int>(std::sqrt(cv::countNonZero(laid.map.known)) / 5), 16, 32);
    const PatchMatches patches = findPatches(laid.map, layMap(grid.grownBy(margin), map_, moved_), side);
    result_.patch_m = side * pixel_m_;
    result_.sigma_m = kSigmaPx * pixel_m_;
    for (const auto& [pixel, shift] : patches.found) {
      const int source = laid.sources(static_cast<int>(pixel.y()), static_cast<int>(pixel.x()));
      nav::Geodetic place = plan_.fromPlan(grid.toPlan(pixel));
      const std::optional<double> height = ground_.heightAt(place);
      if (source < 0 || !height) continue;
      nav::Geodetic on_map = plan_.fromPlan(moved_ * grid.toPlan(pixel + shift));
      place.height_m = on_map.height_m = *height;
      const PlacedFrame& frame = frames_[source];
      if (const auto seen = frame.camera.project(frame.world_from_camera.inverse() * world_.toWorld(place)))
        result_.matches.push_back({nav::observe(frame.camera, source, *seen, 1), world_.toWorld(on_map)});
    }
    result_.record.check(Gate::atLeast("patches found", static_cast<double>(result_.matches.size()),
                                       std::max(kFewestPatches, std::floor(kLeastShare * patches.tried))),
                         "too few patches were found on the basemap");
  }

  const MapImage& map_;
  const nav::WorldFrame& world_;
  const nav::Surface& ground_;
  std::span<const PlacedFrame> frames_;
  nav::WorldFrame plan_;
  Eigen::AlignedBox2d area_;
  double pixel_m_ = 0;
  double coarse_m_ = 0;
  Eigen::Affine2d moved_;  ///< From where the frames lie on the plan to where the map has them.
  nav::Registration result_;
};

}  // namespace

nav::Registration registerOnMap(const MapImage& map, const nav::WorldFrame& world, const nav::Surface& ground,
                                std::span<const PlacedFrame> frames, const Vector2d& shift,
                                const nav::GroundSigmas& uncertainty) {
  return Registrar(map, world, ground, frames).run(shift, uncertainty);
}

}  // namespace triptych::mosaic
