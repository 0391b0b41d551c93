#pragma once

#include <string>

#include "nav/geometry/earth.h"

namespace triptych::terrain {

enum class HeightDatum { kEllipsoid, kEgm96 };

/// From `ellipsoid` or `egm96`. Throws an `InputError` that names `place`.
HeightDatum parseHeightDatum(const std::string& name, const std::string& place);
std::string nameOf(HeightDatum datum);
/// Metres in one `m`, `ft` or `us-ft`. Throws an `InputError` that names `place`.
double parseHeightUnit(const std::string& name, const std::string& place);

/// The height of the EGM96 geoid above the ellipsoid (m). Throws `InputError` if PROJ's grid is not installed.
double geoidHeight(const nav::Geodetic& place);

}  // namespace triptych::terrain
