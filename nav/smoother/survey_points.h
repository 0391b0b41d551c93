#pragma once

#include "nav/smoother/survey.h"

namespace triptych::nav {

/// Makes the block's points afresh from the tracks, where its views now put them. Ground control stays.
void placePoints(Survey& survey);

/// Ties each point to the plane that touches the terrain model under it.
void standOnTerrain(Survey& survey);

/// How many times their declared sigmas the image points usually miss by. Zero if there are none.
double usualMiss(const Block& block);

}  // namespace triptych::nav
