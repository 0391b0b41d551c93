#include "app/study/study_tables.h"

#include <fmt/core.h>

#include "app/files/table_writer.h"

namespace triptych::app {
namespace {

constexpr int kDecimals = 6;

std::string header() {
  std::string text = "t,vehicle,method";
  for (const StateGroup& group : kStateGroups) {
    for (const std::string figure : {"rms", "sigma", "mean"}) {
      if (&group == kStateGroups.data() && figure == "mean") text += ",nees";
      for (const char* column : group.columns) text += fmt::format(",{}_{}", figure, column);
    }
  }
  return text + ",worst_n_m,worst_e_m,worst_d_m";
}

void addCells(TableWriter& table, double t, const std::string& vehicle, const std::string& method,
              const ErrorStatistics& errors) {
  table.number(t, 3).text(vehicle).text(method);
  for (int at = 0; at < StateVector::RowsAtCompileTime; at += 3) {
    table.numbers(errors.rms().segment<3>(at), kDecimals).numbers(errors.sigma().segment<3>(at), kDecimals);
    if (at == 0) table.number(errors.nees(), 4);
    table.numbers(errors.mean().segment<3>(at), kDecimals);
  }
  table.numbers(errors.worst(), kDecimals);
}

}  // namespace

void writeErrors(const fs::path& file, const StudyResults& results) {
  TableWriter table(header());
  for (const MethodErrors& method : results.methods) {
    for (std::size_t vehicle = 0; vehicle < results.vehicles.size(); ++vehicle) {
      for (std::size_t row = 0; row < results.times.size(); ++row) {
        addCells(table, results.times[row], results.vehicles[vehicle], method.name, method.by_vehicle[vehicle][row]);
        table.endRow();
      }
    }
  }
  table.save(file);
}

void writeCosts(const fs::path& file, const StudyResults& results) {
  TableWriter table("method,quarter,updates,milliseconds");
  for (const MethodErrors& method : results.methods) {
    for (int quarter = 0; quarter < CostStatistics::kQuarters; ++quarter) {
      if (method.costs.updates[quarter] == 0) continue;
      table.text(method.name).number(quarter + 1, 0).number(method.costs.updates[quarter], 0);
      table.number(method.costs.milliseconds(quarter), 3).endRow();
    }
  }
  table.save(file);
}

void writeSweep(const fs::path& file, const StudyResults& results) {
  std::string fix_columns = ",fixes,fixes_passed";
  for (const FixPart& part : kFixParts) fix_columns += fmt::format(",fix_rms_{0},fix_sigma_{0}", part.column);
  TableWriter table("parameter,value," + header() + fix_columns);
  for (std::size_t i = 0; i < results.sweeps.size(); ++i) {
    const Sweep& sweep = results.plan.sweeps[i];
    for (const SweepPoint& point : results.sweeps[i]) {
      for (const MethodErrors& method : point.methods) {
        table.text(sweep.parameter).number(point.value, kDecimals);
        addCells(table, sweep.at_s, results.name, method.name, method.by_time.front());
        table.number(method.fixes.count(), 0).number(method.fixes.passed(), 0);
        for (std::size_t part = 0; part < kFixParts.size(); ++part)
          table.number(method.fixes.rms(part), kDecimals).number(method.fixes.sigma(part), kDecimals);
        table.endRow();
      }
    }
  }
  table.save(file);
}

}  // namespace triptych::app
