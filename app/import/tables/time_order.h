#pragma once

#include <span>

#include "app/files/text_file.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// Records from a table, each with its line.
template <typename Record>
struct Log {
  fs::path file;
  std::vector<Record> records;
  std::vector<std::size_t> lines;
  const char* counts = "line";  ///< What `lines` are numbers of.

  void add(Record record, std::size_t line) {
    records.push_back(std::move(record));
    lines.push_back(line);
  }
};

/// The indices of the times to keep so that they rise. Names the lines left out, and throws `InputError` if the clock
/// has jumped back for good.
std::vector<std::size_t> risingTimes(std::span<const double> times, std::span<const std::size_t> lines,
                                     const fs::path& file, Findings& findings);

/// Drops the records whose `t` repeats or is out of order.
template <typename Record>
void keepRisingTimes(Log<Record>& log, Findings& findings) {
  std::vector<double> times;
  times.reserve(log.records.size());
  for (const Record& record : log.records) times.push_back(record.t);
  Log<Record> kept{.file = log.file, .counts = log.counts};
  for (const std::size_t i : risingTimes(times, log.lines, log.file, findings)) kept.add(log.records[i], log.lines[i]);
  log = std::move(kept);
}

}  // namespace triptych::app
