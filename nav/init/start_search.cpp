#include "nav/init/start_search.h"

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"
#include "nav/init/view_fit.h"
#include "nav/solver/not_solved.h"

namespace triptych::nav {
namespace {

double medianTilt(const Block& block) {
  std::vector<double> tilts;
  for (const View& view : block.views)
    tilts.push_back(std::acos(std::clamp((view.attitude_prior.world_from_camera * Vector3d::UnitZ()).z(), -1.0, 1.0)));
  return median(std::move(tilts));
}

void assume(const ViewFit& fit, Block& block) {
  for (View& view : block.views) {
    const Vector3d right = view.attitude_prior.world_from_camera * Vector3d::UnitX();
    view.attitude_prior.world_from_camera =
        expRotation({0, 0, std::atan2(-right.x(), right.y())}) * panTiltRotation(0, fit.tilt);
    view.attitude_prior.sigma_tilt = kGuessedTiltSigma;
  }
  for (Lens& lens : block.lenses) lens.camera = lens.prior = lens.prior.zoomed(fit.focal_factor);
}

bool isClearlyBetter(const Block& block, const Block& other) {
  constexpr double kMargin = 0.8;
  const auto residualOf = [](const Block& one) { return reprojectionRms(one, one.points).value_or(1e9); };
  return residualOf(block) < kMargin * residualOf(other) &&
         static_cast<double>(block.points.size()) > kMargin * static_cast<double>(other.points.size());
}

/// How well a reconstruction explains the evidence, by a measure that does not depend on the points that it kept.
struct Explained {
  double matches = 0;    ///< The share of the pairs' matches that fit.
  double positions = 1;  ///< The share of the tied views' measured positions that do.
  double rms_px = 0;
  double focal_change = 0;  ///< How far the stated focal lengths had to move, as a sum of log ratios.

  Explained(const Block& block, std::span<const ViewPair> pairs)
      : rms_px(reprojectionRms(block, block.points).value_or(1e9)) {
    constexpr double kRaySigmas = 2;
    constexpr double kPositionSigmas = 6;
    const std::vector<int> counts = pointsPerView(block);
    double offered = 0;
    for (const ViewPair& pair : pairs) {
      const Camera& camera = block.cameraOf(pair.first);
      for (const auto& [first, second] : pair.fewPixels()) {
        ++offered;
        TiePoint point{Vector3d::Zero(), {{pair.first, first}, {pair.second, second}}};
        point.position =
            intersect(block, point.seen, 2 * raySigmaOf(camera)).value_or(rayOf(block, point.seen[0]).at(1e9));
        if (counts[pair.first] > 0 && counts[pair.second] > 0 &&
            residualPx(block, point, point.seen[1]) < kRaySigmas * raySigmaOf(camera) * camera.fx)
          ++matches;
      }
    }
    matches /= std::max(offered, 1.0);
    double measured = 1;
    for (int view = 0; view < std::ssize(counts); ++view) {
      const View& own = block.views[view];
      if (counts[view] == 0 || !own.position_prior.is_measured) continue;
      ++measured;
      if ((own.world_from_camera.position - block.shiftedPrior(view))
              .cwiseQuotient(own.position_prior.sigmas())
              .norm() < kPositionSigmas)
        ++positions;
    }
    positions /= measured;
    for (const Lens& lens : block.lenses) {
      if (lens.focal_sigma_share < kUnknownFocalSigma)
        focal_change += std::abs(std::log(lens.camera.fx / lens.prior.fx));
    }
  }

  [[nodiscard]] double share() const { return matches * (1 + positions) / 2; }
  [[nodiscard]] bool isPoor() const { return share() < 0.85; }
  [[nodiscard]] bool beats(const Explained& other) const {
    constexpr double kMargin = 0.03;
    // Over flat ground, a wrong focal length can make a wrong lens fit almost as well as the right one.
    const double rms_share = focal_change < other.focal_change ? 1 : 0.85;
    return share() > other.share() + (rms_px < rms_share * other.rms_px ? -kMargin : kMargin);
  }
};

class Starts {
 public:
  Starts(const TelemetryBlock& scene, std::span<const ViewPair> pairs, const TrackChainer& chain,
         const Progress& progress)
      : pairs_(pairs), chain_(chain), progress_(progress), setting_(scene), best_(scene) {
    reconstruct(best_, pairs_, chain_, progress_);
  }

  [[nodiscard]] TelemetryBlock& best() { return best_; }

  /// A camera that holds one tilt over level ground. Relief and banking can fool that fit, so it only proposes.
  std::optional<StartSearch::Tilt> tryFittedTilt() {
    constexpr double kGainOverGuess = 1.15;
    constexpr double kGainOverRecord = 2;
    constexpr double kGrossTilt = radians(25);
    const bool is_recorded = setting_.has_recorded_attitudes;
    const bool has_focal = std::ranges::any_of(
        setting_.block.lenses, [](const Lens& lens) { return lens.focal_sigma_share < kUnknownFocalSigma; });
    const ViewFit fit = fitView(setting_.block, pairs_, !has_focal && !is_recorded);
    const double given = medianTilt(setting_.block);
    if (fit.gain < (is_recorded ? kGainOverRecord : kGainOverGuess) ||
        (is_recorded && std::abs(fit.tilt - given) < kGrossTilt))
      return std::nullopt;
    TelemetryBlock setting = setting_;
    assume(fit, setting.block);
    TelemetryBlock trial = setting;
    reconstruct(trial, pairs_, chain_, progress_);
    if (isClearlyBetter(best_.block, trial.block)) return std::nullopt;
    setting_ = std::move(setting);
    best_ = std::move(trial);
    return StartSearch::Tilt{given, fit.tilt};
  }

  bool tryRelativePoses(const TelemetryBlock& given) {
    if (!Explained(best_.block, pairs_).isPoor()) return false;
    TelemetryBlock setting = given;
    setting.uses_relative_poses = true;
    return take(std::move(setting));
  }

  /// Each uncalibrated lens that is wide, or that the adjustment finds strongly barrelled, is tried as a fisheye.
  bool tryFisheyes(const TelemetryBlock& given) {
    constexpr double kBarrel = -0.12;
    constexpr double kWideHalfDiagonal = 1.2;  // In focal lengths: 100 degrees across, for a pinhole.
    constexpr double kFisheyeFocalSigma = 0.15;
    const bool is_poor = Explained(best_.block, pairs_).isPoor();
    bool is_found = false;
    // With no focal length to go by, these are the angles from the axis to a corner.
    for (const double half_view : {radians(60), radians(80)}) {
      TelemetryBlock setting = is_poor ? given : setting_;
      bool is_new = false;
      for (std::size_t i = 0; i < setting.block.lenses.size(); ++i) {
        const Lens& declared = given.block.lenses[i];
        const double half_diagonal = declared.prior.diagonal() / 2 / declared.prior.fx;
        const bool has_focal = declared.focal_sigma_share < kUnknownFocalSigma;
        const bool is_suspect = best_.block.lenses[i].camera.distortion[0] < kBarrel ||
                                (has_focal ? half_diagonal > kWideHalfDiagonal : is_poor);
        if (declared.isCalibrated() || declared.prior.isFisheye() || !is_suspect) continue;
        Lens& lens = setting.block.lenses[i];
        lens.prior = declared.prior.zoomed(has_focal ? 1 : half_diagonal / half_view);
        lens.prior.model = LensModel::Kind::kEquidistant;
        lens.camera = lens.prior;
        lens.focal_sigma_share = std::max(lens.focal_sigma_share, kFisheyeFocalSigma);
        is_new |= !has_focal || half_view == radians(60);
      }
      if (is_new) is_found |= take(std::move(setting));
    }
    return is_found;
  }

 private:
  /// Keeps a start if it does better than the best so far.
  bool take(TelemetryBlock setting) {
    TelemetryBlock trial = setting;
    try {
      reconstruct(trial, pairs_, chain_, progress_);
    } catch (const NotSolved&) {
      return false;  // A start that is wrong may break the solver down.
    }
    if (!Explained(trial.block, pairs_).beats(Explained(best_.block, pairs_))) return false;
    setting_ = std::move(setting);
    best_ = std::move(trial);
    return true;
  }

  std::span<const ViewPair> pairs_;
  const TrackChainer& chain_;
  const Progress& progress_;
  TelemetryBlock setting_;  ///< What the best was reconstructed from.
  TelemetryBlock best_;
};

}  // namespace

StartSearch reconstructBest(TelemetryBlock& scene, std::span<const ViewPair> pairs, const TrackChainer& chain,
                            const Progress& progress) {
  Starts starts(scene, pairs, chain, progress);
  StartSearch search{starts.tryFittedTilt()};
  if (!pairs.empty()) {
    if (starts.tryRelativePoses(scene)) search.tilt.reset();
    search.found_fisheye = starts.tryFisheyes(scene);
  }

  scene = std::move(starts.best());
  return search;
}

std::optional<double> allowForMounting(Block& block) {
  constexpr double kLeastAgreement = 0.8;  // The length of the mean of the residuals as unit vectors.
  constexpr int kFewestViews = 4;
  constexpr double kLeastTurn = radians(40);
  const std::vector<int> counts = pointsPerView(block);
  Vector2d sum = Vector2d::Zero();
  int tied = 0;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    if (counts[i] == 0) continue;
    const double residual = attitudeResidual(block.views[i]).heading;
    sum += Vector2d(std::cos(residual), std::sin(residual));
    ++tied;
  }
  const double turn = std::atan2(sum.y(), sum.x());
  if (tied < kFewestViews || sum.norm() < kLeastAgreement * tied || std::abs(turn) < kLeastTurn) return std::nullopt;
  for (View& view : block.views)
    view.attitude_prior.world_from_camera = expRotation({0, 0, turn}) * view.attitude_prior.world_from_camera;
  return turn;
}

}  // namespace triptych::nav
