#pragma once

#include <functional>

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

namespace triptych::nav {

/// The sum of `term(i)` for each `i` below `count`. It is parallel, and yet rounds alike on any number of threads.
inline double orderedSum(std::size_t count, const std::function<double(std::size_t)>& term) {
  constexpr std::size_t kAtOnce = 256;
  return tbb::parallel_deterministic_reduce(
      tbb::blocked_range<std::size_t>(0, count, kAtOnce), 0.0,
      [&](const tbb::blocked_range<std::size_t>& range, double sum) {
        for (std::size_t i = range.begin(); i < range.end(); ++i) sum += term(i);
        return sum;
      },
      std::plus());
}

}  // namespace triptych::nav
