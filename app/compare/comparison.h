#pragma once

#include "app/results/results.h"

namespace triptych::app {

constexpr const char* kRegisteredFile = "registered.tif";
constexpr const char* kChangeFile = "change.tif";

/// One project's mosaic against another's.
struct Comparison {
  struct Change {
    nav::Geodetic place;
    double area_m2 = 0;
    double strength = 0;  ///< In thresholds.
  };

  std::array<std::string, 2> names;
  double gsd_m = 0;
  Vector2d shift_m;     ///< How far north and east of the first the second lay.
  double misfit_m = 0;  ///< How far apart they still lie.
  double matched_share = 0;
  double compared_m2 = 0;
  std::vector<Change> changes;  ///< The plainest first.
  Findings findings;
};

/// Registers the second mosaic on the first, and writes it, the layer of change, a summary and a report. Throws
/// `InputError`, `Error` or `Cancelled`.
Comparison compareProjects(const Project& first, const Project& second, const fs::path& folder, bool overwrites,
                           Progress& progress);

std::vector<Fact> factsOf(const Comparison& comparison);

}  // namespace triptych::app
