#pragma once

#include "app/simulate/scenario.h"

/// A scenario's real maps.  These throw `InputError`.
namespace triptych::app {

/// Opens the `orthophoto` and the `dtm` of the ground's section, and the study's `basemap`, as far as they are given.
/// The ground's height and pixel size get their defaults from them.
void readRealMaps(const YamlMap& yaml, Scenario& scenario);
/// Refuses a route that leaves the orthophoto or the terrain model, or that runs into the ground.
void checkRoute(const Scenario& scenario, const nav::TrueMotion& motion);

/// The text with those paths made absolute, so that it can be used away from its folder.
std::string withAbsolutePaths(const std::string& text, const fs::path& folder);

}  // namespace triptych::app
