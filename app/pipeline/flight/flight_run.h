#pragma once

#include "app/output/output_folder.h"
#include "app/pipeline/checkpoints/run_checkpoints.h"
#include "app/pipeline/inertial/handover.h"
#include "app/pipeline/job/job.h"
#include "app/project/frame_repository.h"
#include "app/results/results.h"

namespace triptych::app {

/// One flight's part in a run: what was read, the folder that it writes to, and its results as they grow.
class FlightRun {
 public:
  /// Reads the flight in the project's focus, and writes nothing but its keyframes. Throws `InputError`.
  FlightRun(Project project, Progress& progress, LiveListener live);
  FlightRun(const FlightRun&) = delete;
  FlightRun& operator=(const FlightRun&) = delete;

  [[nodiscard]] const Project& project() const { return project_; }
  [[nodiscard]] const Flight& flight() const { return flight_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] Results& results() { return results_; }

  /// Opens the frame repository. `staging` is the whole project's. All that follows needs it.
  void open(const fs::path& staging);
  /// In place of that, for a share of the work: it holds nothing, so there is a job but no repository or staging.
  const Job& join(mosaic::FrameLibrary::Depth most = mosaic::FrameLibrary::Depth::kFindFeatures);
  [[nodiscard]] const Job& job() const { return job_.value(); }
  [[nodiscard]] FrameRepository& repository() { return repository_.value(); }
  [[nodiscard]] const fs::path& staging() const { return staging_; }

  /// A result for each frame, rejected already if its image cannot be used.
  [[nodiscard]] std::vector<FrameResult> inspectFrames(Findings& findings) const;
  [[nodiscard]] std::vector<FrameResult> inspectFrames() const { return inspectFrames(job().findings); }
  /// Finds the lenses that are not calibrated, if a filter is to run on them.
  void calibrate();
  /// Runs its filter, if it has an IMU. An IMU that is optional, and that the frames contradict, is left out.
  void filterAlone();
  void take(Navigated navigated);
  /// What was taken, before any smoothing.
  [[nodiscard]] const Navigated& navigated() const { return navigated_; }
  /// Notes the limits of the estimate, once it is final.
  void conclude();
  /// Writes the results, to be moved in. `top` is as `open` had it.
  void stage(const fs::path& top);
  /// Once they have been.
  void keepScene();

 private:
  void leaveImuOut();
  void makeJob(mosaic::FrameStore& store, mosaic::FrameLibrary::Depth most);

  Project project_;
  Progress& progress_;
  Flight flight_;
  Results results_;
  Plan plan_;
  Navigated navigated_;
  std::optional<LiveMosaic> live_;
  FeatureCheckpoints feature_checkpoints_{project_};
  fs::path staging_;
  std::optional<FrameRepository> repository_;
  std::optional<mosaic::FrameLibrary> library_;
  std::optional<Job> job_;
};

}  // namespace triptych::app
