#include "nav/tracks/constraint_model.h"

namespace triptych::nav {

Linearisation ConstraintModel::linearise(const State& state) {
  const PoseTable poses(state.poses);
  PoseEquations equations(poses.columns());
  const TrackForm::Weighing weighing{1 / square(options_.noise_scale), options_.depth, options_.method.isSinglePass(),
                                     options_.older_frames_are_counted};
  double cost = 0;
  for (const Track& track : tracks_) {
    if (track.size() < 2 || (options_.older_frames_are_counted && track.back().frame != state.newestFrame())) continue;
    cost += options_.method.form->add(equations, track, poses, weighing, nullptr);
  }
  return {equations.rows(poses), cost};
}

}  // namespace triptych::nav
