#pragma once

#include "app/simulate/scenario.h"
#include "nav/aids/basemap/basemap.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// Where along one vehicle's route a basemap recognises the ground. Frames are rendered at stations along the true
/// route and registered as in a run. That is done once, and every run of a study draws its errors from what it shows.
class RouteSurvey {
 public:
  struct Station {
    int frame = 0;
    nav::Registration found;
    std::vector<nav::Geodetic> points;  ///< Where its matches truly lie.
  };

  /// One for each vehicle, or none if the study has no basemap. Throws `Cancelled` or `InputError`.
  static std::vector<RouteSurvey> of(const Scenario& scenario, Progress& progress);

  /// The last at or before a frame, or else the first.
  [[nodiscard]] const Station& stationAt(int frame) const;
  /// Says where the basemap holds the flight, and where it does not.
  void describe(const Scenario& vehicle, Findings& findings) const;

 private:
  std::vector<Station> stations_;
};

/// The basemap as one run of a study meets it, with a shift and with errors of its own.
class SimulatedBasemap : public nav::Basemap {
 public:
  /// `cameras` are the true poses by frame, in `world`. All that is given by reference must outlive it.
  SimulatedBasemap(const Scenario& scenario, const RouteSurvey& survey, const nav::WorldFrame& world,
                   const std::vector<nav::Pose>& cameras, const nav::Surface& ground, std::uint64_t seed);

  [[nodiscard]] double pixelSize() const override { return scenario_.basemap.map->pixelSize(); }
  [[nodiscard]] double shiftSigma() const override { return scenario_.basemap.sigma_m; }
  [[nodiscard]] nav::Registration locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                         std::span<const Vector3d> landmarks, const Vector3d& shift,
                                         const nav::GroundSigmas& uncertainty) const override;

 private:
  const Scenario& scenario_;
  const RouteSurvey& survey_;
  const nav::WorldFrame& world_;
  const std::vector<nav::Pose>& cameras_;
  const nav::Surface& ground_;
  std::uint64_t seed_;
};

}  // namespace triptych::app
