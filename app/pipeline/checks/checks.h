#pragma once

#include "app/pipeline/job/job.h"
#include "app/solution/solution.h"
#include "app/solution/trust.h"

namespace triptych::app {

/// How far the solved track lies from one recorded position.
struct Departure {
  double t = 0;
  Vector3d ned;    ///< Solved less recorded (m).
  Vector3d sigma;  ///< As the position states it.
};

/// For the positions that the solver was given and has not named as faulty.
std::vector<Departure> departuresOf(const Job& job, const Solution& solution);

/// Every check that the flight's data allows.
std::vector<Check> checksOn(const Job& job, const Solution& solution);

}  // namespace triptych::app
