#include "nav/geometry/point_index.h"

#include <algorithm>
#include <set>
#include <span>

namespace triptych::nav {

struct PointIndex::Search {
  const Vector3d& place;
  std::size_t count;
  const Wanted& is_wanted;
  double squared_reach;  ///< It shrinks once enough are found.
  std::set<std::pair<double, int>> found;
};

PointIndex::PointIndex(std::vector<Entry> entries) : entries_(std::move(entries)), axes_(entries_.size()) {
  split(0, entries_.size());
}

void PointIndex::split(std::size_t first, std::size_t end) {
  if (end - first < 2) return;
  const std::span<Entry> own = std::span(entries_).subspan(first, end - first);
  Eigen::AlignedBox3d box;
  for (const Entry& entry : own) box.extend(entry.place);
  const std::size_t middle = (first + end) / 2;
  box.sizes().maxCoeff(&axes_[middle]);
  std::ranges::nth_element(own, own.begin() + std::ssize(own) / 2, {},
                           [&](const Entry& entry) { return entry.place[axes_[middle]]; });
  split(first, middle);
  split(middle + 1, end);
}

void PointIndex::visit(std::size_t first, std::size_t end, Search& search) const {
  if (first == end) return;
  const std::size_t middle = (first + end) / 2;
  const Vector3d offset = search.place - entries_[middle].place;
  if (offset.squaredNorm() <= search.squared_reach && search.is_wanted(entries_[middle].number)) {
    search.found.emplace(offset.squaredNorm(), entries_[middle].number);
    if (search.found.size() > search.count) search.found.erase(std::prev(search.found.end()));
    if (search.found.size() == search.count) search.squared_reach = search.found.rbegin()->first;
  }
  const double beyond = offset[axes_[middle]];
  beyond < 0 ? visit(first, middle, search) : visit(middle + 1, end, search);
  if (square(beyond) > search.squared_reach) return;
  beyond < 0 ? visit(middle + 1, end, search) : visit(first, middle, search);
}

std::vector<int> PointIndex::nearest(const Vector3d& place, std::size_t count, const Wanted& is_wanted,
                                     double reach) const {
  Search search{place, count, is_wanted, square(reach)};
  if (count > 0) visit(0, entries_.size(), search);
  std::vector<int> numbers;
  for (const auto& [squared, number] : search.found) numbers.push_back(number);
  return numbers;
}

}  // namespace triptych::nav
