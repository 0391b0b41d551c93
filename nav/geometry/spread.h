#pragma once

#include <span>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Chooses up to `count` pixels, evenly over an image of `size`. They are offered best first; each cell of a grid gives
/// its best, then its second best, and so on. Returns their indices.
std::vector<std::size_t> spreadOver(std::span<const Vector2d> pixels, const Vector2d& size, std::size_t count);

}  // namespace triptych::nav
