#include "nav/aids/terrain/relief_fix.h"

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "nav/aids/terrain/relief_search.h"
#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Outcome = MapFix::Outcome;

constexpr double kTractCells = 3;
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// The distance (m) within which the model is linear: it departs from its tangent planes by less than its own error.
double linearReach(const TerrainMap& map, const WorldFrame& world, const Relief& relief, double enough_m) {
  constexpr std::size_t kSample = 30;
  constexpr double kGrowth = 1.4;
  const std::size_t stride = relief.points.size() / kSample + 1;
  double reach = map.grain();
  for (; reach < enough_m; reach *= kGrowth) {
    double excess = 0;
    for (std::size_t i = 0; i < relief.points.size(); i += stride) {
      const Geodetic place = world.toGeodetic(relief.points[i].position);
      const auto height = [&](const Vector2d& step) {
        return map.surface->heightAt(movedBy(place, step)).value_or(kUnknown);
      };
      const double middle = height(Vector2d::Zero());
      for (const int axis : {0, 1}) {
        const Vector2d step = kGrowth * reach * Vector2d::Unit(axis);
        const double bend = (height(step) + height(-step)) / 2 - middle;
        // The model's noise alone adds 1.5 variances to the squared bend.
        if (std::isfinite(bend)) excess += square(bend) - 2.5 * square(map.sigma_m);
      }
    }
    if (!(excess < 0)) break;
  }
  return reach;
}

/// Compares the images' relief with the model's, in sigmas of a tract's mean height. Averaging over a tract removes
/// noise, but not a difference in shape.
struct Likeness {
  double relief = 0;     ///< The model's relief beyond a quadratic surface, which any two hills have in common.
  double residuals = 0;  ///< The RMS residual, including the correction's chi-square against the prior.
  int tracts = 1;
  double noise = 1;  ///< Less, if the points fit far better than their declared errors.

  /// The largest RMS residual that chance explains, if the declared errors are right.
  [[nodiscard]] double largestRms(double sigmas = 3) const {
    return std::sqrt(chiSquareBound(tracts, sigmas) / tracts);
  }
  /// The difference in shape: the residuals beyond noise, plus what noise could hide.
  [[nodiscard]] double difference() const {
    constexpr double kHiddenByCaution = 0.2;  // Declared errors are mostly on the high side.
    return std::sqrt(std::max(square(residuals) - square(noise), 0.0) +
                     square(noise) * (kHiddenByCaution + std::sqrt(2.0 / tracts)));
  }
};

/// The relief's height residuals against the model. It remembers the last error that it was linearised at.
class HeightRows {
 public:
  /// On flat ground, `slope_share` is 0: what slope the model shows there is its noise.
  HeightRows(const TerrainMap& map, const WorldFrame& world, const Relief& relief, double slope_share = 1)
      : map_(map),
        world_(world),
        relief_(relief),
        slope_share_(slope_share),
        sigmas_(relief.points.size()),
        places_(relief.points.size()) {}

  Rows at(const VectorXd& error) {
    const Eigen::Index count = sigmas_.size();
    std::vector<Eigen::Index> known;
    std::vector<GroundSample> samples;
    for (Eigen::Index i = 0; i < count; ++i) {
      places_[i] = world_.toGeodetic(relief_.points[i].position + relief_.points[i].by_error * error);
      const auto sample = map_.sampleAt(places_[i]);
      if (!sample) continue;
      known.push_back(i);
      samples.push_back(*sample);
    }
    const SlopeTrust trust(samples);
    Rows rows{{}, MatrixXd::Zero(count, error.size()), VectorXd::Constant(count, kUnknown)};
    for (std::size_t k = 0; k < known.size(); ++k) {
      const Eigen::Index i = known[k];
      const ReliefPoint& point = relief_.points[i];
      const Vector3d rise = clearanceSlope(world_, point.position, slope_share_ * trust.gain * samples[k].slope);
      sigmas_[i] = std::sqrt(square(map_.sigma_m) + rise.dot(point.noise * rise));
      rows.jacobian.row(i) = rise.transpose() * point.by_error / sigmas_[i];
      rows.residual[i] = (samples[k].height_m - places_[i].height_m) / sigmas_[i];
      places_[i].height_m = samples[k].height_m;
    }
    return rows;
  }

  [[nodiscard]] std::vector<MapResidual> residualsOf(const RobustFit& fit) const {
    std::vector<MapResidual> residuals;
    for (int i = 0; i < fit.residuals.size(); ++i) {
      if (std::isfinite(fit.residuals[i])) residuals.push_back({places_[i], -fit.residuals[i] * sigmas_[i]});
    }
    return residuals;
  }

  [[nodiscard]] Likeness likeness(const RobustFit& fit) const {
    constexpr double kStraySigmas = 3;
    MatrixXd shapes = MatrixXd::Zero(fit.residuals.size(), 6);
    VectorXd heights = VectorXd::Zero(fit.residuals.size());
    for (int i = 0; i < fit.residuals.size(); ++i) {
      if (!std::isfinite(fit.residuals[i])) continue;
      const Vector2d at = offsetFrom(places_.front(), places_[i]) / map_.cellSize();
      shapes.row(i) << 1, at.x(), at.y(), square(at.x()), at.x() * at.y(), square(at.y());
      shapes.row(i) /= sigmas_[i];
      heights[i] = places_[i].height_m / sigmas_[i];
    }
    heights -= shapes * ldltSolveVector(shapes.transpose() * shapes, shapes.transpose() * heights);
    std::map<Cell, Vector3d> tracts;  // Sums of heights and of residuals, and their number.
    for (int i = 0; i < fit.residuals.size(); ++i) {
      if (!std::isfinite(fit.residuals[i])) continue;
      const double most = kStraySigmas * std::max(fit.misfit, 1.0);
      tracts.try_emplace(cellOf(relief_.points[i].position, kTractCells * map_.cellSize()), Vector3d::Zero())
          .first->second += Vector3d(heights[i], std::clamp(fit.residuals[i], -most, most), 1);
    }
    Vector2d squares(0, fit.chi_square + 1);
    for (const auto& entry : tracts) squares += entry.second.head<2>().cwiseAbs2() / entry.second.z();
    const int count = std::max(static_cast<int>(tracts.size()), 1);
    return {std::sqrt(squares[0] / count), std::sqrt(squares[1] / count), count, std::clamp(2 * fit.misfit, 0.5, 1.0)};
  }

 private:
  const TerrainMap& map_;
  const WorldFrame& world_;
  const Relief& relief_;
  double slope_share_;
  VectorXd sigmas_;
  std::vector<Geodetic> places_;  ///< On the model, where that is known.
};

std::vector<RowWorth> worthsOf(const TerrainMap& map, const Relief& relief) {
  std::vector<RowWorth> worths;
  worths.reserve(relief.points.size());
  for (const ReliefPoint& point : relief.points)
    worths.push_back({point.share, cellOf(point.position, kTractCells * map.cellSize())});
  return worths;
}

/// Whether the model has all but one height wherever the relief may lie.
bool isFlatThroughout(const TerrainMap& map, const WorldFrame& world, const Relief& relief) {
  constexpr int kDirections = 8;
  constexpr double kMostSigmas = 2;
  const Geodetic middle = world.toGeodetic(relief.centre());
  const double height_m = map.surface->heightAt(middle).value_or(kUnknown);
  double squares = 0;
  for (int i = 0; i < 2 * kDirections; ++i) {
    const Vector2d step =
        Eigen::Rotation2Dd(kPi * i / kDirections) * Vector2d((i % 2 == 0 ? 3 : 1.5) * relief.spread(), 0);
    squares += square(map.surface->heightAt(movedBy(middle, step)).value_or(kUnknown) - height_m);
  }
  return squares < 2 * kDirections * square(kMostSigmas * map.sigma_m);
}

/// Fits the rows from a start, and gates their residuals.
void fitHeights(const TerrainMap& map, const Relief& relief, HeightRows& rows, const VectorXd& start, std::size_t cells,
                MapFix& fix) {
  constexpr double kMostMisfit = 3;
  fix.fit = fitRobustly(
      relief.covariance, start, [&](const VectorXd& error) { return rows.at(error); }, worthsOf(map, relief));
  fix.record.inliers = fix.fit.inliers;
  fix.record.residuals = rows.residualsOf(fix.fit);
  fix.check(Gate::atMost("misfit (sigmas)", fix.fit.misfit, kMostMisfit),
            fmt::format("the relief in the images misses the terrain model by {:.0f} times its error", fix.fit.misfit),
            Outcome::kContradicted);
  fix.check(Gate::atLeast("cells that fit", fix.fit.inliers,
                          std::floor(0.7 * static_cast<double>(std::max(cells, fix.record.residuals.size())))),
            "too little of the relief fits the terrain model", Outcome::kInconclusive);
}

constexpr const char* kOtherShape = "the relief in the images has another shape than the terrain model's";

/// A small patch of any ground is flat, so the first height needs a wide one.
void fixHeight(const TerrainMap& map, const WorldFrame& world, const Relief& relief, std::size_t cells, bool is_first,
               MapFix& fix) {
  constexpr double kWidePatch = 100;  // Cells.
  HeightRows rows(map, world, relief, 0);
  fitHeights(map, relief, rows, VectorXd::Zero(relief.covariance.cols()), cells, fix);
  const Likeness alike = rows.likeness(fix.fit);
  fix.check(Gate::atMost("misfit of tracts (sigmas)", alike.residuals, alike.largestRms()), kOtherShape,
            is_first ? Outcome::kContradicted : Outcome::kNothingThere);
  if (is_first)
    fix.check(Gate::atLeast("cells of flat ground", static_cast<double>(cells), kWidePatch),
              "too little of the flat ground has been seen", Outcome::kInconclusive);
  fix.record.is_height_only = true;
  fix.is_doubtful = is_first;
  fix.may_confirm = alike.residuals < alike.largestRms(1);
  fix.conclude();
}

}  // namespace

Vector3d clearanceSlope(const WorldFrame& world, const Vector3d& point, const Vector2d& slope) {
  return world.worldFromNed(point) * -slope.homogeneous();
}

std::vector<GroundSample> groundUnder(const TerrainMap& map, const WorldFrame& world,
                                      const std::vector<ReliefPoint>& points) {
  std::vector<GroundSample> samples;
  for (const ReliefPoint& point : points) {
    if (const auto sample = map.sampleAt(world.toGeodetic(point.position))) samples.push_back(*sample);
  }
  return samples;
}

MapFix fixOnRelief(const TerrainMap& map, const WorldFrame& world, const Relief& relief, bool is_locked,
                   bool has_height) {
  constexpr double kLeastIntricacy = 3.5;
  MapFix fix;
  const std::vector<GroundSample> ground = groundUnder(map, world, relief.points);
  const bool is_small = std::ssize(relief.points) < kFewestCells;
  fix.check(Gate::atLeast("cells with a height", static_cast<double>(ground.size()), kFewestCells),
            is_small ? "the images span too few of the terrain model's cells" : "the terrain model has no heights here",
            is_small && !ground.empty() ? Outcome::kInconclusive : Outcome::kNothingThere);
  if (!fix.record.reason.empty()) return fix;
  const double slope = SlopeTrust(ground).steepest;
  if (slope < SlopeTrust::kLeastSlope && isFlatThroughout(map, world, relief)) {
    fixHeight(map, world, relief, ground.size(), !is_locked && !has_height, fix);
    return fix;
  }
  fix.check(Gate::atLeast("slope", slope, SlopeTrust::kLeastSlope), "the terrain model is too flat here",
            Outcome::kNothingThere);
  if (!fix.record.reason.empty()) return fix;

  const double region_m = 3 * relief.spread();
  const double reach_m = linearReach(map, world, relief, region_m);
  const bool is_searched = region_m > reach_m;
  const ReliefMatch match = is_searched ? ReliefSearch(map, world, relief).find(relief, slope)
                                        : ReliefMatch{VectorXd::Zero(relief.covariance.cols())};
  HeightRows rows(map, world, relief);
  fitHeights(map, relief, rows, match.error, ground.size(), fix);
  if (is_searched) {
    fix.check(Gate::atMost("farthest rival (m)", match.reach_m, 1.5 * reach_m),
              fmt::format("the fit is ambiguous: a place {:.0f} m away fits as well", match.reach_m),
              Outcome::kInconclusive);
  }
  if (is_searched || !is_locked) {
    const Likeness alike = rows.likeness(fix.fit);
    // A model may be worse than declared, but then the relief must stand out all the more.
    fix.check(Gate::atMost("misfit of tracts (sigmas)", alike.residuals,
                           std::max(alike.largestRms(), alike.relief / (1.5 * kLeastIntricacy))),
              kOtherShape, Outcome::kContradicted);
    fix.check(Gate::atLeast("relief over difference in shape", alike.relief / alike.difference(), kLeastIntricacy),
              "the relief is too plain to tell this ground from other ground", Outcome::kInconclusive);
    fix.is_doubtful = !is_locked && alike.relief / alike.difference() < 2 * kLeastIntricacy;
    // Ground that only resembles the model leaves a little more than the declared errors, however much is gathered.
    fix.may_confirm = alike.residuals < std::max(alike.largestRms(1), alike.relief / (1.5 * kLeastIntricacy));
  }
  fix.conclude();
  return fix;
}

}  // namespace triptych::nav
