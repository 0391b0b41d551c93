#include <fmt/core.h>

#include "app/command/commands.h"
#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/flight/description.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/import.h"
#include "app/import/recordings/log_channels.h"
#include "app/import/several_flights.h"
#include "app/pipeline/plan/plan.h"
#include "app/project/vehicles.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::string describeControl(const std::vector<SurveyedPoint>& points) {
  std::vector<std::string> names;
  for (const SurveyedPoint& point : points)
    names.push_back(
        fmt::format("{} ({}{})", point.name, point.is_check ? "a check, " : "", countOf(point.marks.size(), "mark")));
  return listOf(names, 20);
}

std::string describeFlight(const Project& project, bool as_json) {
  parseSettings(project.settings);
  Flight flight = importFlight(project);
  std::vector<Fact> facts = factsOf(flight);
  try {
    const std::vector<SurveyedPoint> points = makePlan(flight, project, flight.findings).ground_points;
    if (!points.empty()) facts.emplace_back("Control", describeControl(points));
  } catch (const InputError& error) {
    // Only a warning, as `run` may be given an option that cures it.
    flight.findings.warnings.push_back(error.finding());
  }
  std::ranges::copy(factsOf(flight.account), std::back_inserter(facts));
  return as_json ? describeAsJson(flight, channelsOf(flight)) : describeAsText(facts, flight.findings);
}

/// Describes a calibration or a raster, which accompany a flight, as a `Flight` with no samples or frames.
std::optional<Flight> companionAt(const fs::path& file) {
  if (std::error_code error; !fs::is_regular_file(file, error)) return std::nullopt;
  Flight flight{.name = file.stem()};
  if (mayBeCalibration(file)) {
    const CalibrationFile calibration = readCalibrationFile(file);
    flight.format = calibration.format + " calibration";
    for (const CameraSection& section : calibration.cameras) flight.lenses.push_back({section.camera, section.camera});
    flight.findings.assume("not-a-flight", "This is no flight. Give it to one with --camera.");
    return flight;
  }
  if (!std::set<std::string>{".tif", ".tiff", ".hgt", ".dt0", ".dt1", ".dt2", ".asc", ".dem"}.contains(
          lowerCase(file.extension().string())))
    return std::nullopt;
  const terrain::TerrainModel model({file}, {}, flight.findings);
  flight.format = "raster of " + terrain::describeExtent(model.corners());
  flight.findings.assume("not-a-flight", "This is no flight. Give it to one with --dtm or --basemap.");
  return flight;
}

std::string describeCompanion(const Flight& companion) {
  std::vector<Fact> facts = factsOf(companion);
  std::erase_if(facts, [](const Fact& fact) { return fact.first != "Format" && fact.first != "Camera"; });
  return describeAsText(facts, companion.findings);
}

}  // namespace

void infoCommand(const fs::path& input, const std::string& vehicle, const std::function<void(Settings&)>& adjust,
                 bool as_json, const Console& console) {
  if (const std::optional<Flight> companion = companionAt(input))
    return void(console.out << (as_json ? describeAsJson(*companion) : describeCompanion(*companion)));
  const bool names_project = isProject(input) && !fs::is_directory(input);
  Project project = names_project ? loadProject(input) : newProject({}, flightsAmong({input}));
  adjustSettings(project, vehicle, adjust);
  if (!project.isGroup() || !vehicle.empty()) return void(console.out << describeFlight(project, as_json));
  std::string text;
  for (int i = 0; i < project.vehicleCount(); ++i)
    text += (i == 0 ? "" : as_json ? "," : "\n") + describeFlight(project.focusedOn(i), as_json);
  console.out << (as_json ? toText(Json::parse("[" + text + "]")) : text);
}

}  // namespace triptych::app
