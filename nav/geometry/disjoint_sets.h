#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace triptych::nav {

/// Union-find over the numbers below a count. Each set is known by its lowest number.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  int firstOf(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(int a, int b) {
    const auto [first, second] = std::minmax({firstOf(a), firstOf(b)});
    parents_[second] = first;
  }

 private:
  std::vector<int> parents_;
};

}  // namespace triptych::nav
