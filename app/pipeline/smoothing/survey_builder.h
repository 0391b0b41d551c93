#pragma once

#include <deque>

#include "app/pipeline/smoothing/voyage.h"
#include "nav/smoother/survey.h"

namespace triptych::app {

/// A survey, with the terrain maps that it points to.
struct BuiltSurvey {
  nav::Survey survey;
  std::deque<nav::TerrainMap> maps;
};

/// Gathers all that the filters accepted of these flights, in the first one's world, and notes each one's place in it.
void buildSurvey(std::span<Voyage> voyages, BuiltSurvey& built);

/// The parts of a lens that a flight with an IMU is to test.
nav::CalibrationFreedom lensFreedomOf(const Job& job);

}  // namespace triptych::app
