#pragma once

#include "nav/init/reconstruction.h"

namespace triptych::nav {

/// Where the start that fits the images differs from what was recorded or guessed.
struct StartSearch {
  struct Tilt {
    double given = 0;  ///< From the vertical (rad).
    double found = 0;
  };

  std::optional<Tilt> tilt;
  bool found_fisheye = false;
};

/// Reconstructs the scene as recorded or guessed. Where the pairs suggest another tilt or focal length, or fit that
/// badly, it tries the other starts and the other lens model too, and keeps the one that explains the pairs best.
StartSearch reconstructBest(TelemetryBlock& scene, std::span<const ViewPair> pairs, const TrackChainer& chain,
                            const Progress& progress);

/// If most tied views differ from their recorded heading by one large angle, the camera is mounted so. This turns every
/// view's prior by that angle, and returns it.
std::optional<double> allowForMounting(Block& block);

}  // namespace triptych::nav
