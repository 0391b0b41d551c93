#pragma once

#include <deque>

#include "app/review/shared_bench.h"
#include "app/settings/vehicle_names.h"
#include "ui/document/open_flight.h"

namespace triptych::ui {

/// A cooperative update, as one vehicle recorded it.
struct Link {
  int vehicle = 0;
  const nav::UpdateRecord* record = nullptr;
  nav::SharedTriplet frames;  ///< All of them exist.

  /// The first other vehicle that took part.
  [[nodiscard]] int giver() const;
};

/// The flights of a project that has several. A shared pointer to any of them keeps all alive.
struct OpenGroup : std::enable_shared_from_this<OpenGroup> {
  std::deque<OpenFlight> flights;
  std::vector<Link> links;                ///< In order of time.
  std::optional<app::SharedBench> bench;  ///< Once there are results.

  /// Makes the links and the bench, once all the flights are read.
  void join();

  [[nodiscard]] SharedFlight share(int vehicle) const { return {shared_from_this(), &flights.at(vehicle)}; }
  [[nodiscard]] const app::FrameResult& frame(const nav::FrameOfVehicle& frame) const {
    return flights[frame.vehicle].solution().frames[frame.frame];
  }
  /// Nothing if there is no such frame.
  [[nodiscard]] std::optional<nav::FrameOfVehicle> find(const app::NamedFrame& named) const;
  /// Nothing if the frame has no pose.
  [[nodiscard]] std::optional<nav::Geodetic> cameraOf(const nav::FrameOfVehicle& frame) const;
};

}  // namespace triptych::ui
