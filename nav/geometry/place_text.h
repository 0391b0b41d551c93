#pragma once

#include <optional>
#include <string>

#include "nav/geometry/earth.h"

namespace triptych::nav {

enum class Notation { kDegrees, kDegreesAndMinutes, kUtm, kMgrs };

/// To a metre or better, and without the height.
std::string placeText(const Geodetic& place, Notation notation);
/// Reads any of those notations, and degrees, minutes and seconds. After a UTM zone, N and S name the hemisphere, and
/// any other letter a band.
std::optional<Geodetic> placeFromText(std::string text);

}  // namespace triptych::nav
