#pragma once

#include "app/log/log.h"
#include "nav/job/input_error.h"

namespace triptych::ui {

/// The result of a look at the ground, or an empty one if a tile of the terrain model or a frame cannot be read. The
/// map and the video report those faults themselves.
template <typename Look>
auto unlessUnreadable(const Look& look) -> decltype(look()) {
  try {
    return look();
  } catch (const InputError& error) {
    app::logCause("A place is not shown", error);
    return {};
  }
}

}  // namespace triptych::ui
