#pragma once

#include "app/flight/flight.h"
#include "app/settings/options.h"
#include "terrain/reference/crs.h"

namespace triptych::app {

struct SurveyedPoint {
  std::string name;
  nav::Geodetic place;
  bool has_height = true;
  bool is_check = false;
  mosaic::MarkedPoint marks;

  /// Whether its name makes it a check point, as it does for OpenDroneMap.
  [[nodiscard]] bool isNamedCheck() const { return name.starts_with("CHK-"); }
};

/// The points of the settings' control file, which is in OpenDroneMap's `gcp_list.txt` form, with the analyst's marks
/// and check points. None if there is no file. Throws `InputError`.
std::vector<SurveyedPoint> readGroundPoints(const Settings& settings, const Flight& flight, Findings& findings);

/// From the first line of one of OpenDroneMap's lists. Throws an `InputError` that names `place`.
terrain::Crs crsOfHeader(const std::string& header, const std::string& place);

}  // namespace triptych::app
