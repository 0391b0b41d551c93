#pragma once

#include "app/settings/options.h"
#include "nav/aids/sequential/sequential_aid.h"
#include "nav/simulation/sensors.h"

namespace triptych::test {

/// A flight over hills whose camera reports image points, once a second, so that the filter is tested without images.
struct PointFlight {
  struct Options {
    nav::FlightPlan plan{{46, 8, 1000}, 25, 0.4, radians(1), {{12}, {16, radians(100)}, {8}}};
    nav::ImuModel imu{10 * nav::kDegreePerHour, 10 * nav::kMilliG, 0.05 * nav::kDegreePerRootHour, 100 * nav::kMicroG};
    double false_share = 0;  ///< Of the image points.
  };

  PointFlight(const Options& options, std::uint64_t seed);

  /// The tracks that end in the filter's newest pose.
  [[nodiscard]] nav::Tracks tracksFor(const nav::Filter& filter) const;

  nav::TrueMotion motion;
  std::vector<nav::ImuSample> samples;
  std::vector<nav::GnssFix> fixes;
  nav::InitialState initial;
  nav::Pose body_from_camera{nav::panTiltRotation(0, 0), {0.3, 0, 0.1}};
  std::vector<std::map<int, nav::Observation>> frames;  ///< Frame i is at i seconds, and holds sightings by landmark.
};

struct Flown {
  nav::Filter filter;
  nav::InertialVector error;
  std::vector<nav::UpdateRecord> records;
};

/// Runs the sequential aid through a flight, believing `declared` of its IMU.
Flown flyWithImages(const PointFlight& flight, const nav::ImuModel& declared);
/// The filter's error against the truth.
nav::InertialVector errorOf(const nav::Filter& filter, const nav::TrueMotion& motion);

}  // namespace triptych::test
