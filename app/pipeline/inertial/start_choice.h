#pragma once

#include "app/pipeline/job/job.h"
#include "nav/init/inertial_start.h"

namespace triptych::app {

struct StartChoice {
  nav::Start start;
  nav::Readings readings;  ///< Those that the filter is to apply after it.
};

/// The rest with which the IMU seems to begin, if the start depends on it. The frames are then matched to confirm it.
std::vector<nav::RestSpell> restToConfirm(const Flight& flight);

/// Starts from the flight's `initial`, else from GNSS, else at rest, else from its frames, and says which. Throws
/// `InputError` if none will do.
StartChoice chooseStart(const Job& job, const std::vector<FrameResult>& frames);
/// The same without a look at the frames, for a preview.
StartChoice chooseStart(const Flight& flight, const Plan& plan);

}  // namespace triptych::app
