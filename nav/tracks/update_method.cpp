#include "nav/tracks/update_method.h"

namespace triptych::nav {
namespace {

class ReprojectionForm : public TrackForm {
 public:
  // p(last | older) = p(all) / p(older). Linearising both at one landmark keeps the difference positive semidefinite.
  double add(PoseEquations& equations, const Track& track, const PoseTable& poses, const Weighing& weighing,
             const LandmarkFit* known) const override {
    const LandmarkFit fit = known != nullptr ? *known : fitLandmark(track, poses, weighing.depth);
    if (fit.is_sound) equations.add(track, poses, fit, weighing.precision);
    if (!weighing.older_frames_are_counted || track.size() < 3) return weighing.precision * fit.cost;
    const Track older(track.begin(), std::prev(track.end()));
    if (fit.is_sound) equations.add(older, poses, fit, -weighing.precision);
    return weighing.precision * (fit.cost - fitLandmark(older, poses, weighing.depth).cost);
  }
};

}  // namespace

const TrackForm& TrackForm::reprojection() {
  static const ReprojectionForm form;
  return form;
}

}  // namespace triptych::nav
