#pragma once

#include "app/pipeline/inertial/handover.h"
#include "app/pipeline/job/job.h"
#include "nav/aids/cooperative/fleet.h"

namespace triptych::app {

/// Runs the filter through a flight that has an IMU: alone, or a frame at a time among other vehicles.
class InertialRun : public nav::FleetMember {
 public:
  /// By so many it advances the job's progress, from `begin` to the end of `finish`.
  static constexpr std::size_t kSteps = 400;

  /// Chooses the start. `frames` come with their names and faults, and gain their poses.
  InertialRun(const Job& job, std::vector<FrameResult> frames);
  ~InertialRun() override;

  /// As far as it has come.
  [[nodiscard]] const Solution& solution() const { return solution_; }

  Navigated flyAlone();

  void begin(std::optional<nav::Membership> group);
  [[nodiscard]] double nextFrameTime() const override;
  void takeFrame() override;
  nav::CooperativeAid* aid() override;
  /// Where it believes that it is, for as long as its recording lasts.
  [[nodiscard]] std::optional<nav::Geodetic> placeAt(double t) override;
  Navigated finish();

 private:
  struct Underway;

  void noteFindings();
  [[nodiscard]] Handover handover() const;

  const Job& job_;
  nav::Start start_;
  nav::Readings readings_;
  Solution solution_;
  std::unique_ptr<Underway> underway_;
  int next_frame_ = 0;
};

}  // namespace triptych::app
