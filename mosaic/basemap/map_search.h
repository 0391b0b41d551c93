#pragma once

#include "mosaic/basemap/placing.h"
#include "nav/aids/basemap/basemap.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// The best placing of a picture that a search found. Scores are in sigmas of chance.
struct MapSearch {
  std::vector<PlacingAtLevel> levels;  ///< From coarse to fine. Empty if nothing was found.
  double score = 0;                    ///< From the two levels where it stands out most.
  double rival = 0;                    ///< The best of any other placing, near or far.
  double by_chance = 0;                ///< What the best of so many trials scores on a wrong map.
  bool has_map = false;                ///< Whether the map has any pixels in the region.
  bool is_cut_short = false;           ///< Whether the smallest of unknown scales would have taken too long.
};

/// Searches a map for a picture, over three sigmas of place, heading and scale about `centre`, or over all of the map
/// if the place is unknown. A coarse sweep proposes placings, and finer levels judge them. A long search reports its
/// progress. Throws `Cancelled` or `InputError`.
MapSearch searchMap(GroundPicture& picture, const MapSet& map, const nav::Geodetic& centre,
                    const nav::GroundSigmas& uncertainty, Progress& progress);

}  // namespace triptych::mosaic
