#include "app/solution/refinement.h"

#include <algorithm>

#include <fmt/format.h>

#include "app/settings/vehicle_names.h"

namespace triptych::app {

bool Refinement::bearsOut(const nav::UpdateRecord& update) const {
  if (update.kind == nav::Aid::kGnss)
    return update.accepted &&
           std::ranges::none_of(gnss_faults, [&](const nav::GnssFault& fault) { return fault.holds(update.t); });
  return update.accepted && ((update.kind != nav::Aid::kLoop && update.vehicles.empty()) ||
                             std::ranges::count(dropped_loops, tripletNameOf(update)) == 0);
}

std::string tripletNameOf(const nav::UpdateRecord& update) {
  const std::optional<NamedTriplet> named = namedFramesOf(update);
  return named ? toText(*named) : fmt::format("{}", fmt::join(update.frames, ","));
}

}  // namespace triptych::app
