#pragma once

#include "app/import/tables/table_layout.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// Turns a table's column `t` into seconds, row by row. GPS time becomes UTC, and so does a date with its zone.
class TableClock {
 public:
  /// Both must outlive it.
  TableClock(const TableLayout& layout, Findings& findings)
      : layout_(layout), findings_(findings), unit_(layout.factor("time_unit")), scale_(layout.chosen("time_scale")) {}

  /// Throws `InputError`.
  double read(TableReader& table);

 private:
  const TableLayout& layout_;
  Findings& findings_;
  double unit_;
  std::string scale_;
  double last_ = 0;
  double weeks_ = 0;
};

}  // namespace triptych::app
