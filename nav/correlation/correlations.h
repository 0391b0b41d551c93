#pragma once

namespace triptych::nav {

/// How the correlations between a filter and stored frames are kept.
enum class Correlations {
  kBounded,  ///< At a cost that does not grow, and on the safe side where they are unknown.
  kGraph,    ///< Exactly, in the cooperative paper's graph.
  kIgnored
};

}  // namespace triptych::nav
