#include "nav/filter/update_kind.h"

#include <algorithm>
#include <array>

namespace triptych::nav {
namespace {

constexpr std::array kKindNames{"gnss", "sequential", "loop", "mosaic", "terrain", "basemap", "cooperative", "rest"};

}  // namespace

std::string nameOf(UpdateKind kind) {
  return kKindNames.at(static_cast<std::size_t>(kind));
}

std::optional<UpdateKind> updateKindNamed(std::string_view name) {
  const auto* found = std::ranges::find(kKindNames, name);
  return found == kKindNames.end() ? std::nullopt : std::optional(static_cast<UpdateKind>(found - kKindNames.begin()));
}

}  // namespace triptych::nav
