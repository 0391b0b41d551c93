#pragma once

#include <functional>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// A k-d tree of numbered places.
class PointIndex {
 public:
  struct Entry {
    int number = 0;
    Vector3d place;
  };
  using Wanted = std::function<bool(int number)>;

  explicit PointIndex(std::vector<Entry> entries);

  /// Up to `count` of the wanted places that are within `reach`, the nearest first, and of equals the lowest number.
  [[nodiscard]] std::vector<int> nearest(const Vector3d& place, std::size_t count, const Wanted& is_wanted,
                                         double reach = std::numeric_limits<double>::infinity()) const;

 private:
  struct Search;

  /// A node is a range of entries. Its middle one splits the rest, along the axis that `axes_` has for it.
  void split(std::size_t first, std::size_t end);
  void visit(std::size_t first, std::size_t end, Search& search) const;

  std::vector<Entry> entries_;
  std::vector<int> axes_;
};

}  // namespace triptych::nav
