#include "mosaic/basemap/map_search.h"

#include "mosaic/basemap/map_sweep.h"

namespace triptych::mosaic {
namespace {

/// A band of scales, for which the map is laid once.
struct ScaleBand {
  double scale = 1;
  std::vector<TurnAndScale> warps;
};

/// The best level, with its scores raised by what the next best has beyond chance. Each level shows detail of its own
/// size, and a placing that fits by chance seldom does so at two.
PlacingAtLevel overAllLevels(std::vector<PlacingAtLevel> levels) {
  constexpr double kBySelection = 4.5;  // A level has some hundred places and warps to choose from.
  std::ranges::sort(levels, std::greater(), &PlacingAtLevel::score);
  PlacingAtLevel best = levels[0];
  if (levels.size() == 1 || levels[1].score < kBySelection) return best;
  const double factor = 1 + (levels[1].score - kBySelection) / best.score;
  best.score *= factor;
  best.rival *= factor;
  return best;
}

class Searcher {
 public:
  Searcher(GroundPicture& picture, const MapSet& map, const nav::Geodetic& centre, const nav::GroundSigmas& uncertainty)
      : picture_(picture),
        map_(map),
        plan_(std::isfinite(uncertainty.place_m) ? centre : map.middle()),
        is_scale_guessed_(uncertainty.least_scale.has_value()),
        freedom_(std::min(3 * uncertainty.heading, kPi), is_scale_guessed_ ? 1 : std::min(3 * uncertainty.scale, 0.7)) {
    // With many places, turns and scales to try, each must be cheap.
    is_wide_ = freedom_.maxCoeff() > 0.3 || uncertainty.place_m > picture.side() / 2;
    pixel_m_ =
        std::max({picture.side() / (is_wide_ ? 56 : 100), picture.finest(), is_scale_guessed_ ? 0 : map.pixelSize()});
    const Eigen::AlignedBox2d extent = map.extentOn(plan_);
    const Vector2d radius = Vector2d::Constant(3.5 * uncertainty.place_m + 8 * pixel_m_);
    const double beyond_m = is_scale_guessed_ ? 0 : picture.side() / 4;
    region_ = Eigen::AlignedBox2d(extent.min().array() - beyond_m, extent.max().array() + beyond_m)
                  .intersection({-radius, radius});
    if (region_.isEmpty()) return;
    if (!is_scale_guessed_) {
      addBands(std::exp(-freedom_.y()), std::exp(freedom_.y()));
    } else {
      const double least = std::max(*uncertainty.least_scale, 0.7 * map.pixelSize() / pixel_m_);
      addBands(least, std::max(least, std::min(kLargestGuess, 2 * extent.sizes().maxCoeff() / picture.side())));
    }
  }

  MapSearch run(Progress& told) {
    constexpr double kWorthReporting = 2e7;
    constexpr double kClearLead = 6;
    if (bands_.empty()) return result_;
    Progress unheard = told.unheard();
    Progress& progress = work_ > kWorthReporting ? told : unheard;
    std::size_t steps = 0;
    for (const ScaleBand& band : bands_) steps += band.warps.size();
    progress.begin("Searching the basemap", steps);
    MapSweep sweep(map_, plan_, region_, bands_.back().scale * pixel_m_,
                   bands_.front().scale * picture_.area().sizes().norm());
    for (const ScaleBand& band : bands_) {
      const bool was_found = is_scale_guessed_ && result_.score > result_.by_chance + kClearLead;
      for (const Placing& rough :
           sweep.find(picture_.at(pixel_m_), band.scale, band.warps, is_wide_ ? 8 : 3, progress)) {
        progress.throwIfCancelled();
        consider(refinePlacing(picture_, map_, rough, pixel_m_, freedom_));
      }
      if (was_found) break;
    }
    result_.has_map = sweep.hasMetMap();
    for (const PlacingAtLevel& other : tried_) {
      if (isApart(other.placing, result_.levels.back().placing)) result_.rival = std::max(result_.rival, other.score);
    }
    return std::move(result_);
  }

 private:
  static constexpr double kLargestGuess = 60;  // Times the guessed scale.

  /// From the largest scale down, since each band costs twice as much as the one before.
  void addBands(double least, double most) {
    constexpr double kBand = 0.35;            // In the logarithm of the scale.
    constexpr double kMostGuessedWork = 3e9;  // Places times warps.
    constexpr double kPlacesPerTrial = 8;     // Neighbouring places score alike.
    const double step = warpStep(picture_.at(pixel_m_).grid.size);
    const double span = std::log(most / least);
    const int count = std::max(static_cast<int>(std::ceil(span / kBand)), 1);
    const int scales = std::max(static_cast<int>(std::lround(span / count / step)), 1);
    const int turns = static_cast<int>(std::lround(freedom_.x() / step));
    for (int number = 0; number < count; ++number) {
      ScaleBand band{most * std::exp(-(number + 0.5) * span / count)};
      for (int turn = -turns; turn <= turns; ++turn) {
        for (int scale = 0; scale < scales; ++scale)
          band.warps.push_back({turn * step, std::exp(((scale + 0.5) / scales - 0.5) * span / count)});
      }
      const double work =
          static_cast<double>(band.warps.size()) * (region_.volume() / square(band.scale * pixel_m_) + 1);
      if (is_scale_guessed_ && number > 0 && work_ + work > kMostGuessedWork) {
        result_.is_cut_short = true;
        break;
      }
      work_ += work;
      bands_.push_back(std::move(band));
    }
    result_.by_chance = std::sqrt(2 * std::log(std::max(work_ / kPlacesPerTrial, 100.0)));
  }

  [[nodiscard]] bool isApart(const Placing& one, const Placing& other) const {
    constexpr double kNearPixels = 8;
    constexpr double kNearTurn = 0.4;  // rad
    return one.site.toPlan(other.site.origin()).norm() > kNearPixels * pixel_m_ * other.warp.scale ||
           std::abs(std::remainder(one.warp.turn - other.warp.turn, 2 * kPi)) > kNearTurn;
  }

  void consider(std::vector<PlacingAtLevel> levels) {
    const PlacingAtLevel best = tried_.emplace_back(overAllLevels(levels));
    if (!result_.levels.empty() && best.score <= result_.score) return;
    result_.levels = std::move(levels);
    result_.score = best.score;
    result_.rival = best.rival;
  }

  GroundPicture& picture_;
  const MapSet& map_;
  nav::WorldFrame plan_;
  bool is_scale_guessed_;
  Vector2d freedom_;  ///< How far the turn, and the logarithm of the scale, may be off.
  bool is_wide_ = false;
  double pixel_m_ = 0;  ///< Of the picture, in the sweep.
  Eigen::AlignedBox2d region_;
  std::vector<ScaleBand> bands_;
  double work_ = 0;
  std::vector<PlacingAtLevel> tried_;
  MapSearch result_;
};

}  // namespace

MapSearch searchMap(GroundPicture& picture, const MapSet& map, const nav::Geodetic& centre,
                    const nav::GroundSigmas& uncertainty, Progress& progress) {
  return Searcher(picture, map, centre, uncertainty).run(progress);
}

}  // namespace triptych::mosaic
