#include "nav/constraints/constraint_model.h"

#include "nav/constraints/track_equations.h"

namespace triptych::nav {

Linearisation ConstraintModel::linearise(const State& state) {
  const PoseTable poses(state.poses);
  PoseEquations equations(poses.columns());
  double cost = 0;
  for (const Track& track : tracks_) {
    if (track.size() < 2 || (options_.older_frames_are_counted && track.back().frame != state.newestFrame())) continue;
    cost += options_.method.isPublished()
                ? addPublished(equations, track, poses, options_.method, 1 / square(options_.noise_scale))
                : addReprojection(equations, track, poses);
  }
  return {equations.rows(poses), cost};
}

// p(newest | older) = p(all) / p(older). Taking both at one landmark keeps the difference positive.
double ConstraintModel::addReprojection(PoseEquations& equations, const Track& track, const PoseTable& poses) const {
  const double weight = 1 / square(options_.noise_scale);
  const LandmarkFit fit = fitLandmark(track, poses, options_.depth);
  if (fit.is_sound) equations.add(track, poses, fit, weight);
  if (!options_.older_frames_are_counted || track.size() < 3) return weight * fit.cost;
  const Track older(track.begin(), std::prev(track.end()));
  if (fit.is_sound) equations.add(older, poses, fit, -weight);
  return weight * (fit.cost - fitLandmark(older, poses, options_.depth).cost);
}

}  // namespace triptych::nav
