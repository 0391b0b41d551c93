#include <map>
#include <numbers>

#include "nav/aids/gnss/gnss_factors.h"
#include "nav/aids/gnss/gnss_integrity.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

/// The views that have both tie points and a measured position.
std::vector<int> testableViews(const Block& block) {
  const std::vector<int> counts = pointsPerView(block);
  std::vector<int> views;
  for (int view = 0; view < std::ssize(counts); ++view) {
    if (counts[view] > 0 && block.views[view].position_prior.is_measured) views.push_back(view);
  }
  return views;
}

/// A narrow view cannot tell a turn from a shift, so its recorded attitudes must count for as much as they deserve.
/// This gives them the sigmas that their residuals show, and returns whether that is much of a change.
bool tightenNarrowViews(Block& block, std::span<const int> tied) {
  constexpr double kLeastSigma = radians(0.05);
  constexpr double kWorthSolving = 0.7;
  std::vector<double> tilts;
  std::vector<double> headings;
  for (const int index : tied) {
    if (!block.isNarrow(block.views[index])) continue;
    const AttitudeResidual residual = attitudeResidual(block.views[index]);
    tilts.push_back(residual.tilt / kMedianNorm2d);
    headings.push_back(std::abs(residual.heading) / kMedianNorm1d);
  }
  if (tilts.empty()) return false;
  const Vector2d sigmas = Vector2d(median(std::move(tilts)), median(std::move(headings))).cwiseMax(kLeastSigma);
  bool has_changed = false;
  for (View& view : block.views) {
    if (!block.isNarrow(view)) continue;
    AttitudePrior& prior = view.attitude_prior;
    has_changed |= sigmas[0] < kWorthSolving * prior.sigma_tilt || sigmas[1] < kWorthSolving * prior.sigma_heading;
    prior.lasts = true;
    prior.sigma_tilt = std::min(prior.sigma_tilt, sigmas[0]);
    prior.sigma_heading = std::min(prior.sigma_heading, sigmas[1]);
  }
  return has_changed;
}

/// A gimbal's recorded attitudes jitter little, and most of their error wanders as its positions' does. So in narrow
/// video, the sigma that was learnt goes to a Gauss-Markov state, and each view keeps only the jitter that the
/// differences between neighbours show. Returns whether there is such video.
bool modelAttitudeWander(Block& block, std::span<const int> tied) {
  constexpr double kLeastWander = radians(0.1);
  constexpr double kLeastJitter = radians(0.02);
  const auto wanders = [&](const View& view) {
    return view.wander && !view.attitude_wander && view.attitude_prior.lasts &&
           view.attitude_prior.sigma_heading < kGuessedTiltSigma;
  };
  std::vector<double> tilts;
  std::vector<double> headings;
  std::optional<Vector3d> last;
  for (const int index : tied) {
    const View& view = block.views[index];
    if (!wanders(view)) continue;
    const Vector3d residual = logRotation(view.world_from_camera.rotation * block.turnedPrior(index).conjugate());
    if (const std::optional<Vector3d> before = std::exchange(last, residual)) {
      tilts.push_back((residual - *before).head<2>().norm() / kMedianNorm2d / std::numbers::sqrt2);
      headings.push_back(std::abs((residual - *before).z()) / kMedianNorm1d / std::numbers::sqrt2);
    }
  }
  if (tilts.empty()) return false;
  const Vector2d jitter = Vector2d(median(std::move(tilts)), median(std::move(headings))).cwiseMax(kLeastJitter);
  std::map<int, int> knots;  // By the position's.
  for (View& view : block.views) {
    if (!wanders(view)) continue;
    AttitudePrior& prior = view.attitude_prior;
    if (!knots.contains(*view.wander)) {
      const double kept = knots.empty() ? 0 : block.shifts[*view.wander].kept;
      knots[*view.wander] =
          block.addShift(Vector3d(prior.sigma_tilt, prior.sigma_tilt, prior.sigma_heading).cwiseMax(kLeastWander));
      block.shifts.back().kept = kept;
    }
    view.attitude_wander = knots.at(*view.wander);
    prior.sigma_tilt = std::min(prior.sigma_tilt, jitter[0]);
    prior.sigma_heading = std::min(prior.sigma_heading, jitter[1]);
  }
  return true;
}

}  // namespace

bool TelemetryFactors::dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) {
  // A lens that is not modelled in full bends a block, and a late clock shifts each strip, by several sigmas.
  constexpr double kLeastFaultSigmas = 5;
  constexpr double kSuspectSigmas = 3;
  constexpr std::size_t kPointsPerView = 60;
  constexpr double kNoWeight = 1e3;  // m. Nothing else holds the block's place, so the priors cannot be left out.
  const std::vector<int> views = testableViews(graph.block);
  const auto isSuspect = [&](int view) {
    const View& own = graph.block.views[view];
    // A narrow view is no witness of its own position.
    return !graph.block.isNarrow(own) && (own.world_from_camera.position - graph.block.shiftedPrior(view))
                                                 .cwiseQuotient(own.position_prior.sigmas())
                                                 .norm() > kSuspectSigmas;
  };
  if (std::ranges::none_of(views, isSuspect)) return false;

  Block free = graph.block;
  free.points = thinned(free, std::move(free.points), kPointsPerView);
  for (const int view : views)
    free.views[view].position_prior.sigma_h = free.views[view].position_prior.sigma_v = kNoWeight;
  GraphProblem problem(free, options);
  std::vector<TestedFix> tested;
  for (const int view : views) {
    const View& own = graph.block.views[view];
    tested.push_back({own.t, own.position_prior.sigmas(), problem.positionResidual(own, view)});
  }
  const double scale = std::max(residualScaleOf(tested), 1.0);
  std::vector<GnssFault> found = findFaultySpans(tested, scale, Posterior(problem, {}, progress));
  std::erase_if(found, [&](const GnssFault& fault) {
    return fault.size_m < kLeastFaultSigmas * scale * tested[tested.size() / 2].sigma.x();
  });

  std::vector<double> sound;
  for (const View& view : graph.block.views) {
    if (view.position_prior.is_measured) sound.push_back(view.t);
  }
  const std::size_t before = sound.size();
  for (const GnssFault& fault : found) recordFault(fault, sound, faults);
  // If most of them disagree with the images, the block may as well be what is wrong.
  if (sound.size() == before || 3 * sound.size() < before) {
    faults.clear();
    return false;
  }
  for (View& view : graph.block.views) {
    if (view.position_prior.is_measured && !std::ranges::binary_search(sound, view.t))
      view.position_prior = {view.position_prior.position, kNoWeight, kNoWeight, false};
  }
  return true;
}

bool TelemetryFactors::reweigh(Block& block, const GraphProblem& /*problem*/) {
  constexpr std::size_t kFewestViews = 8;
  const std::vector<int> views = testableViews(block);
  if (views.size() < kFewestViews) return false;
  const bool has_wander =
      std::ranges::any_of(block.views, [](const View& view) { return view.attitude_wander.has_value(); });
  const bool is_tightened = !has_wander && tightenNarrowViews(block, views);
  if (std::exchange(is_weighed_, true)) return is_tightened || modelAttitudeWander(block, views);
  std::vector<double> across;
  std::vector<double> down;
  std::vector<double> tilts;
  for (const int index : views) {
    const View& view = block.views[index];
    const Vector3d residual = view.world_from_camera.position - block.shiftedPrior(index);
    across.push_back(residual.head<2>().norm() / view.position_prior.sigma_h / kMedianNorm2d);
    down.push_back(std::abs(residual.z()) / view.position_prior.sigma_v / kMedianNorm1d);
    tilts.push_back(attitudeResidual(view).tilt / view.attitude_prior.sigma_tilt / kMedianNorm2d);
  }
  const auto scale = [](const std::vector<double>& residuals) { return std::clamp(median(residuals), 0.5, 10.0); };
  const Vector3d scales(scale(across), scale(down), scale(tilts));
  for (View& view : block.views) {
    if (!block.isNarrow(view)) view.attitude_prior.sigma_tilt *= scales[2];
    if (!view.position_prior.is_measured) continue;
    view.position_prior.sigma_h *= scales[0];
    view.position_prior.sigma_v *= scales[1];
  }
  return true;
}

}  // namespace triptych::nav
