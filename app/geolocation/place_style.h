#pragma once

#include "nav/geometry/place_text.h"

namespace triptych::app {

/// How people want places written.
struct PlaceStyle {
  nav::Notation notation = nav::Notation::kDegrees;
  bool is_above_sea = false;

  /// In metres from the origin, for a flight with no place on Earth.
  [[nodiscard]] std::string placeText(const nav::WorldFrame& world, const nav::Geodetic& place) const;
  [[nodiscard]] std::string heightText(const nav::WorldFrame& world, const nav::Geodetic& place) const;
};

}  // namespace triptych::app
