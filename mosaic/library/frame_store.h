#pragma once

#include <optional>
#include <string>

#include "mosaic/matching/pair_matching.h"

namespace triptych::mosaic {

/// Caches features and matches between runs. A key hashes all the inputs of its value, so no entry is ever stale. Safe
/// to use from several threads.
class FrameStore {
 public:
  virtual ~FrameStore() = default;

  virtual std::optional<Features> loadFeatures(const std::string& key) = 0;
  virtual void saveFeatures(const std::string& key, const Features& features) = 0;
  virtual std::optional<Matches> loadMatches(const std::string& key) = 0;
  virtual void saveMatches(const std::string& key, const Matches& matches) = 0;
};

}  // namespace triptych::mosaic
