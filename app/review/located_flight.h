#pragma once

#include "app/geolocation/geolocator.h"
#include "app/results/results.h"

namespace triptych::app {

/// A project's flight in focus with its results, ready for its pixels to be located. Throws `InputError`.
struct LocatedFlight {
  explicit LocatedFlight(const Project& project);

  Flight recording;
  Results results;
  std::shared_ptr<const terrain::HeightField> terrain;
  Geolocator locator;
};

}  // namespace triptych::app
