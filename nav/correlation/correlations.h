#pragma once

namespace triptych::nav {

/// How the correlations between a filter and stored frames are kept.
enum class Correlations {
  kBounded,  ///< At constant cost, with a conservative bound where a correlation is unknown.
  kGraph,    ///< Exactly, in the cooperative paper's graph.
  kIgnored
};

}  // namespace triptych::nav
