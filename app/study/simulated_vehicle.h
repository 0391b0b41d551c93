#pragma once

#include "app/settings/options.h"
#include "app/simulate/error_statistics.h"
#include "app/simulate/scenario.h"
#include "app/study/route_survey.h"
#include "nav/aids/cooperative/fleet.h"
#include "nav/navigator/image_aids.h"
#include "nav/simulation/point_scene.h"

namespace triptych::app {

constexpr double kSameInstant = 1e-6;

/// The ground of one run, which all its vehicles see.
struct SimulatedGround {
  SimulatedGround(const Scenario& scenario, std::uint64_t run_seed);
  SimulatedGround(const SimulatedGround&) = delete;
  SimulatedGround& operator=(const SimulatedGround&) = delete;

  std::uint64_t seed;
  terrain::FractalGround hills;
  const terrain::HeightField& surface;  ///< The scenario's real ground, or else those.
  std::optional<terrain::SampledGround> model;
  nav::PointScene::Options scene;
};

/// One vehicle's simulated sensor data in one run, and its ground truth.
struct SimulatedFlight {
  /// `own` is the vehicle's scenario, and `vehicle` its number. `own` and `its_ground` must outlive the flight.
  SimulatedFlight(const Scenario& own, const SimulatedGround& its_ground, int vehicle, nav::TrueMotion true_motion);

  [[nodiscard]] double timeOf(int frame) const { return frame / scenario.frame_rate_hz; }
  [[nodiscard]] nav::Navigator makeNavigator(const Aids& aids) const;
  [[nodiscard]] nav::PointScene makeScene() const;
  void judge(const nav::Filter& filter, ErrorStatistics& errors) const;

  const Scenario& scenario;
  const SimulatedGround& ground;
  int number;
  nav::TrueMotion motion;
  std::vector<nav::PanTilt> gimbal;  ///< As recorded. The true attitudes differ by the gimbal's noise.
  std::vector<nav::ImuSample> samples;
  nav::InitialState initial;
  nav::Readings readings;
  std::vector<nav::Pose> cameras;  ///< In the scene's world.
};

/// A flight as one method navigates it.
class SimulatedVehicle : public nav::FleetMember {
 public:
  /// With no method, nothing aids the IMU. `names` lists all the vehicles, if there are several. `flight`, `plan` and
  /// any `survey` of its route must outlive the vehicle.
  SimulatedVehicle(const SimulatedFlight& flight, const StudyPlan& plan, const StudyMethod* method,
                   const std::vector<std::string>& names, const RouteSurvey* survey);

  [[nodiscard]] double nextFrameTime() const override;
  void takeFrame() override;
  nav::CooperativeAid* aid() override { return aids_ ? aids_->cooperation() : nullptr; }
  /// The true position, which decides whether the link is in range.
  [[nodiscard]] std::optional<nav::Geodetic> placeAt(double t) override;

  [[nodiscard]] nav::Navigator& navigator() { return navigator_; }
  [[nodiscard]] const std::optional<nav::ImageAids>& aids() const { return aids_; }

 private:
  const SimulatedFlight& flight_;
  double aided_until_;
  nav::Navigator navigator_;
  nav::PointScene scene_;
  std::optional<SimulatedBasemap> basemap_;
  std::optional<nav::ImageAids> aids_;
  int frame_;
};

}  // namespace triptych::app
