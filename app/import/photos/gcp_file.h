#pragma once

#include "app/flight/flight.h"
#include "app/settings/options.h"
#include "terrain/reference/crs.h"

namespace triptych::app {

struct SurveyedPoint {
  std::string name;
  nav::Geodetic place;
  bool has_height = true;
  double datum_sigma_m = 0;  ///< The error of height that all share, if another geoid stands in for their own.
  bool is_check = false;
  mosaic::MarkedPoint marks;

  /// Whether its name makes it a check point, as it does for OpenDroneMap.
  [[nodiscard]] bool isNamedCheck() const { return name.starts_with("CHK-"); }
};

/// Reads the ground control points (GCPs) from the settings' file, in OpenDroneMap's `gcp_list.txt` format, and applies
/// the analyst's marks and check points. Empty if there is no file. Throws `InputError`.
std::vector<SurveyedPoint> readGroundPoints(const Settings& settings, const Flight& flight, Findings& findings);

/// The CRS named on the first line of an OpenDroneMap list. Throws an `InputError` that names `place`.
terrain::Crs crsOfHeader(const std::string& header, const std::string& place);

}  // namespace triptych::app
