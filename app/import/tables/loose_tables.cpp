#include "app/import/tables/loose_tables.h"

#include <fmt/format.h>

#include "app/import/tables/flight_tables.h"
#include "app/import/tables/table_guess.h"

namespace triptych::app {

Streams readLooseTable(const fs::path& file) {
  const std::optional<TableLayout> layout = guessLayout(file);
  if (layout && layout->kind == TableKind::kPoses)
    throw InputError("poses-without-images", file.string(), "this is a table of cameras, with no images",
                     "Give their folder, and this with --poses");
  if (!layout || layout->kind > TableKind::kGnss)
    throw InputError("columns-unknown", file.string(), "its columns cannot be told for an IMU's or a receiver's",
                     "Declare them under tables in a flight.yaml, or with Import tables in the window");
  Streams streams;
  std::vector<std::string> parts;
  for (const std::string& name : layout->form().required)
    parts.push_back(name + (parts.empty() ? " in column " : " in ") + layout->columns.at(name));
  for (const auto& [key, value] : layout->choices) parts.push_back(key + " " + value);
  streams.findings.assume("columns-guessed",
                          phrase("{} is guessed to have {}. To say otherwise, declare it in a flight.yaml.",
                                 file.filename().string(), fmt::join(parts, ", ")));
  if (layout->kind == TableKind::kImu) {
    Log<nav::ImuSample> log = readImuTable(*layout, streams.findings);
    keepRisingTimes(log, streams.findings);
    streams.imu = std::move(log.records);
    streams.has_body_axes = false;
  } else {
    streams.fixes = readFixTable(*layout, streams.findings);
    if (!layout->choices.contains("heights") && layout->columns.at("height_m") != "height_m")
      streams.heights = Heights::kUnstated;
  }
  const bool is_dated = !streams.fixes.empty() && streams.fixes[0].t > 1e8;
  if (is_dated || layout->choices.contains("time_scale")) streams.utc_at_zero = 0;
  return streams;
}

}  // namespace triptych::app
