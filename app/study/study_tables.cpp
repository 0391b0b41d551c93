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
  return text;
}

void addRow(TableWriter& table, double t, const std::string& vehicle, const std::string& method,
            const ErrorStatistics& errors) {
  table.number(t, 3).text(vehicle).text(method);
  for (int at = 0; at < StateVector::RowsAtCompileTime; at += 3) {
    table.numbers(errors.rms().segment<3>(at), kDecimals).numbers(errors.sigma().segment<3>(at), kDecimals);
    if (at == 0) table.number(errors.nees(), 4);
    table.numbers(errors.mean().segment<3>(at), kDecimals);
  }
  table.endRow();
}

}  // namespace

void writeErrors(const fs::path& file, const StudyResults& results) {
  TableWriter table(header());
  for (const MethodErrors& method : results.methods) {
    for (std::size_t row = 0; row < results.times.size(); ++row)
      addRow(table, results.times[row], results.name, method.name, method.by_time[row]);
  }
  table.save(file);
}

void writeSweep(const fs::path& file, const StudyResults& results) {
  const Sweep& sweep = results.plan.sweep.value();
  TableWriter table("parameter,value," + header());
  for (const SweepPoint& point : results.sweep) {
    for (const MethodErrors& method : point.methods) {
      table.text(sweep.parameter).number(point.value, kDecimals);
      addRow(table, sweep.at_s, results.name, method.name, method.by_time.front());
    }
  }
  table.save(file);
}

}  // namespace triptych::app
