#include "app/results/fix_tables.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/files/table_writer.h"
#include "app/project/project_files.h"

namespace triptych::app {
namespace {

using Bound = nav::Gate::Bound;

/// A figure that could not be worked out leaves its cell empty.
std::optional<double> ifFinite(double value) {
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Enough for four significant digits, however small the value.
int decimalsOf(double value) {
  return std::isnormal(value) ? std::clamp(3 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 24) : 0;
}

}  // namespace

void writeFixTables(const fs::path& folder, const std::vector<nav::UpdateRecord>& updates) {
  if (std::ranges::all_of(updates, [](const auto& update) { return update.gates.empty(); })) return;
  TableWriter gates("update,t,kind,gate,value,bound,limit,passed");
  TableWriter residuals("update,lat_deg,lon_deg,height_m,residual_m");
  for (std::size_t i = 0; i < updates.size(); ++i) {
    for (const nav::Gate& gate : updates[i].gates) {
      gates.number(i, 0).number(updates[i].t, 6).text(nameOf(updates[i].kind)).text(gate.name);
      gates.number(ifFinite(gate.value), decimalsOf(gate.value));
      gates.text(gate.bound == Bound::kAtMost ? "at most" : "at least");
      gates.number(ifFinite(gate.limit), decimalsOf(gate.limit)).number(gate.passes() ? 1 : 0, 0).endRow();
    }
    for (const auto& [place, residual_m] : updates[i].residuals)
      residuals.number(i, 0).position(place).number(ifFinite(residual_m), 2).endRow();
  }
  gates.save(folder / kGatesFile);
  residuals.save(folder / kResidualsFile);
}

void readFixTables(const fs::path& folder, std::vector<nav::UpdateRecord>& updates) {
  const auto updateOf = [&](TableReader& table) -> nav::UpdateRecord& {
    return updates[static_cast<std::size_t>(table.number("update", 0, static_cast<double>(updates.size()) - 1))];
  };
  const auto figure = [](TableReader& table, const char* column) {
    return table.optionalNumber(column).value_or(std::numeric_limits<double>::quiet_NaN());
  };
  if (fs::exists(folder / kGatesFile)) {
    for (TableReader table(folder / kGatesFile, {"update", "gate", "value", "bound", "limit"}); table.next();) {
      updateOf(table).gates.push_back({table.text("gate"), figure(table, "value"),
                                       table.text("bound") == "at most" ? Bound::kAtMost : Bound::kAtLeast,
                                       figure(table, "limit")});
      updateOf(table).is_by_hand |= table.text("gate") == nav::kPinGate;
    }
  }
  if (!fs::exists(folder / kResidualsFile)) return;
  for (TableReader table(folder / kResidualsFile, {"update", "lat_deg", "lon_deg", "height_m", "residual_m"});
       table.next();) {
    if (const auto residual_m = table.optionalNumber("residual_m"))
      updateOf(table).residuals.push_back(
          {{table.number("lat_deg"), table.number("lon_deg"), table.number("height_m")}, *residual_m});
  }
}

}  // namespace triptych::app
