#include "app/simulate/simulation_claim.h"

#include <regex>

#include "app/files/file_digest.h"
#include "app/files/table_reader.h"
#include "app/output/output_folder.h"

namespace triptych::app {
namespace {

/// Format 1 kept no record, and its heading may have been copied into a real flight's file. But no recorder gives each
/// column just the decimals that the simulator does.
std::set<fs::path> filesOfUnrecordedSimulation(const fs::path& folder) {
  const auto has_first_row = [&](const char* name, const std::string& cells) {
    const std::string decimals = std::regex_replace(cells, std::regex(R"(#(\d+))"), R"(-?\d+\.\d{$1})");
    return std::regex_search(openingOf(folder / name, 400), std::regex("^t,[a-z_,]+\n" + decimals + "[,\n]"));
  };
  if (!openingOf(folder / "flight.yaml").starts_with(kSimulatedHeading) || !fs::exists(folder / kSimulatedTerrain) ||
      !has_first_row("imu.csv", "#6,#10,#10,#10,#7,#7,#7") || !has_first_row("truth.csv", "#6,#9,#9,#4,#4,#4,#4,#6") ||
      !has_first_row("frames.csv", "#6,frames/00000.jpg,#5,#5"))
    return {};
  std::set<fs::path> files{"flight.yaml", "imu.csv", "truth.csv", "frames.csv", "ground.tif", kSimulatedTerrain};
  if (has_first_row("gnss.csv", "#6,#9,#9,#4,#3,#3")) files.insert("gnss.csv");
  int number = 0;
  for (TableReader table(folder / "frames.csv", {"file"}); table.next(); ++number) {
    if (const std::string name = fmt::format("frames/{:05}.jpg", number); table.text("file") == name)
      files.insert(name);
  }
  return files;
}

}  // namespace

Claim claimOfSimulation(const fs::path& folder, const Flight& flight) {
  settleIfIdle(folder);
  const std::optional<FolderRecord> record = loadRecord(folder, Writer::kSimulate);
  std::set<fs::path> earlier = record ? std::set<fs::path>() : filesOfUnrecordedSimulation(folder);
  for (const auto& written : record ? record->files : decltype(record->files)()) {
    if (record->owns(folder, written.first)) earlier.insert(written.first);
  }
  std::set<fs::path> names = earlier;
  names.insert({"flight.yaml", "imu.csv", "frames.csv", "gnss.csv", "barometer.csv", "truth.csv", "ground.tif",
                kSimulatedTerrain});
  for (const Frame& frame : flight.frames) names.insert(frame.name);
  const auto is_ours = [=](const fs::path& name) {
    if (name == "frames") return !earlier.empty() || fs::is_empty(folder / name);
    return earlier.contains(name) && (!record || record->owns(folder, name));
  };
  return {folder, {names.begin(), names.end()}, {"frames"}, is_ours};
}

}  // namespace triptych::app
