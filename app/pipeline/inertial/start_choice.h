#pragma once

#include "app/pipeline/job.h"
#include "nav/navigator/start.h"

namespace triptych::app {

struct StartChoice {
  nav::Start start;
  std::vector<nav::GnssFix> fixes;  ///< Those that the filter is to apply after it.
};

/// The rest with which the IMU seems to begin, if the start depends on it. The frames are then matched to confirm it.
std::vector<nav::RestSpell> restToConfirm(const Flight& flight);

/// Starts from the flight's `initial`, else from GNSS, else at rest, and says which. Throws `InputError` if none will
/// do.
StartChoice chooseStart(const Job& job, const std::vector<FrameResult>& frames);
/// The same, told by `view_moves` whether the frames show motion from the start until a time.
StartChoice chooseStart(const Flight& flight, const Plan& plan, Findings& findings,
                        const std::function<bool(double until)>& view_moves);

}  // namespace triptych::app
