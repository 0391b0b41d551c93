#pragma once

#include "app/output/output_folder.h"
#include "app/pipeline/checkpoints/run_checkpoints.h"
#include "app/pipeline/inertial/handover.h"
#include "app/pipeline/job/job.h"
#include "app/project/frame_repository.h"
#include "app/results/results.h"

namespace triptych::app {

/// The state of one flight during a run: its input, its plan, its output folder and its results so far.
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

  /// Opens the frame repository. `staging` is the whole project's staging folder. Call it before the methods below.
  void open(const fs::path& staging);
  /// Replaces `open` in a process that runs one part of the job. It makes a `Job`, but no repository or staging folder.
  const Job& join(mosaic::FrameLibrary::Depth most = mosaic::FrameLibrary::Depth::kFindFeatures);
  [[nodiscard]] const Job& job() const { return job_.value(); }
  [[nodiscard]] FrameRepository& repository() { return repository_.value(); }
  [[nodiscard]] const fs::path& staging() const { return staging_; }

  /// A result for each frame, rejected already if its image cannot be used.
  [[nodiscard]] std::vector<FrameResult> inspectFrames(Findings& findings) const;
  [[nodiscard]] std::vector<FrameResult> inspectFrames() const { return inspectFrames(job().findings); }
  /// Estimates the intrinsics of uncalibrated lenses from the images, if the filter is going to need them.
  void calibrate();
  /// Finds the start on the basemap, if the filter has nothing else to give it a place on Earth.
  void findStart();
  /// Runs the filter, if the flight has an IMU. An optional IMU is dropped if the frames contradict it.
  void filterAlone();
  void take(Navigated navigated);
  /// The result given to `take`, before any smoothing.
  [[nodiscard]] const Navigated& navigated() const { return navigated_; }
  enum class Restraint { kLens, kTelemetry };
  /// Takes a freedom from the plan because a check has failed, and forgets the findings of the solution that failed it.
  /// Returns false, and changes nothing, if the flight has no such freedom or cannot do without it.
  bool restrain(Restraint restraint, const std::string& reason);
  /// Adds the warnings about the final estimate.
  void conclude();
  /// Writes the results to the staging folder. `top` is the folder given to `open`.
  void stage(const fs::path& top);
  /// Saves the scene to the frame repository, once the results have been moved in.
  void keepScene();

 private:
  void leaveImuOut();
  void makeJob(mosaic::FrameStore& store, mosaic::FrameLibrary::Depth most);

  Project project_;
  Progress& progress_;
  Flight flight_;
  Results results_;
  Plan plan_;
  Findings planned_;   ///< The findings of the import and the plan.
  FlightClock clock_;  ///< As it was read, as the flight may lose its IMU.
  Navigated navigated_;
  std::optional<LiveMosaic> live_;
  FeatureCheckpoints feature_checkpoints_{project_};
  fs::path staging_;
  std::optional<FrameRepository> repository_;
  std::optional<mosaic::FrameLibrary> library_;
  std::optional<Job> job_;
};

}  // namespace triptych::app
