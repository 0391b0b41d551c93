#pragma once

#include <span>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Grid bucketing: chooses up to `count` pixels, evenly over an image of `size`. `pixels` must be sorted best first.
/// Each cell gives its best, then its second best, and so on. Returns their indices.
std::vector<std::size_t> spreadOver(std::span<const Vector2d> pixels, const Vector2d& size, std::size_t count);

}  // namespace triptych::nav
