#include "app/review/shared_bench.h"

#include "app/pipeline/matching/triplet_checks.h"
#include "app/review/frame_passes.h"
#include "app/settings/options.h"

namespace triptych::app {

const SharedBench::Member& SharedBench::memberNamed(const std::string& name) const {
  std::vector<std::string> names;
  std::ranges::transform(members_, std::back_inserter(names), &Member::name);
  return members_[vehicleNamed(name, names, "frames")];
}

SharedPreview SharedBench::preview(const NamedTriplet& frames, const Settings& settings) const {
  const FramesOfVehicle frames_of = [&](const std::string& name) {
    const Solution& solution = *memberNamed(name).solution;
    return solution.world.isOnEarth() && !solution.filtered.empty() ? &solution.frames : nullptr;
  };
  if (auto fault = faultOfFrames(frames, frames_of)) return {frames, {{0, 1, 2}, *fault}};

  const NamedTriplet sorted = inOrderOfTime(frames, frames_of);
  const Member& asker = memberNamed(sorted[2].vehicle);
  std::array<TrialFrame, 3> trial;
  std::array<mosaic::KeyedFeatures, 3> features;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const Member& member = memberNamed(sorted[i].vehicle);
    trial[i] = {member.solution, sorted[i].frame};
    features[i] = member.bench->featuresOf(sorted[i].frame);
  }
  const CameraOfFrame camera_of = [&](int i) -> const nav::Camera& { return trial.at(i).result().camera; };
  return {sorted, rateFrames({0, 1, 2}, trial, matchForeignTriplet(asker.bench->library(), camera_of, features),
                             *parseSettings(settings).method.form)};
}

std::optional<SharedPreview> SharedBench::bestWithMate(const NamedFrame& earlier, const NamedFrame& later,
                                                       const Settings& settings) const {
  std::optional<SharedPreview> best;
  for (const int mate : matesOf(memberNamed(earlier.vehicle).solution->frames, earlier.frame)) {
    SharedPreview tried = preview({earlier, {earlier.vehicle, mate}, later}, settings);
    if (tried.frames[2] == later && tried.trial.correction_ned && (!best || ranksBefore(tried.trial, best->trial)))
      best = std::move(tried);
  }
  return best;
}

std::vector<SharedPreview> SharedBench::partnersOf(const NamedFrame& frame, const Settings& settings,
                                                   Progress& progress) const {
  constexpr std::size_t kMostOfEachVehicle = 3;
  const Member& own = memberNamed(frame.vehicle);
  const FrameResult& chosen = own.solution->frames.at(frame.frame);
  std::vector<SharedPreview> found;
  for (const Member& other : members_) {
    if (&other == &own || other.bench == nullptr || chosen.status == FrameStatus::kRejected) continue;
    for (const int like :
         other.bench->framesLike(*own.bench->featuresOf(frame.frame).features, kMostOfEachVehicle, progress)) {
      const NamedFrame partner{other.name, like};
      const bool is_earlier = other.solution->frames[like].t <= chosen.t;
      const auto best = bestWithMate(is_earlier ? partner : frame, is_earlier ? frame : partner, settings);
      if (best && std::ranges::count(found, best->frames, &SharedPreview::frames) == 0) found.push_back(*best);
      progress.throwIfCancelled();
    }
  }
  std::ranges::stable_sort(found, ranksBefore, &SharedPreview::trial);
  return found;
}

}  // namespace triptych::app
