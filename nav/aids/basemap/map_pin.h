#pragma once

#include "nav/filter/update_record.h"

namespace triptych::nav {

/// An analyst's fix by hand, which ties one pixel of a frame to a place on the map.
struct MapPin {
  int frame = 0;
  Vector2d pixel;
  Geodetic place;      ///< Its height is not used.
  double sigma_m = 0;  ///< Of the click on the map.
};

inline bool isRecordOf(const MapPin& pin, const UpdateRecord& record) {
  constexpr double kStoredDegrees = 1e-7;
  return record.is_by_hand && record.frames == std::vector{pin.frame} && !record.residuals.empty() &&
         std::hypot(record.residuals[0].place.lat_deg - pin.place.lat_deg,
                    std::remainder(record.residuals[0].place.lon_deg - pin.place.lon_deg, 360)) < kStoredDegrees;
}

}  // namespace triptych::nav
