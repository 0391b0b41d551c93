#include "app/command/commands.h"

#include <fmt/core.h>

#include "app/command/progress_bar.h"
#include "app/files/json.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/pipeline/plan.h"
#include "app/pipeline/triplets/project_rating.h"
#include "app/simulate/simulate.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

template <typename Work>
auto withProgressBar(const Console& console, const Work& work) {
  ProgressBar bar(console.messages, console.is_terminal);
  Progress progress([&](const std::string& stage, double fraction) { bar.show(stage, fraction); }, console.stop);
  return work(progress);
}

Project projectFor(const std::vector<fs::path>& inputs, const fs::path& out) {
  if (inputs.size() > 1)
    throw InputError(inputs[1].string(), "this version solves one vehicle at a time", "Run each flight on its own");
  const fs::path& input = inputs.front();
  if (auto project = projectNamedBy(input, out)) return std::move(*project);
  if (out.empty())
    throw InputError(input.string(), "this is not a project, and no --out is given", "Add --out DIR for the results");
  return {out, input};
}

nav::Geodetic parsePlace(const std::string& text) {
  const std::size_t comma = text.find(',');
  const auto lat_deg = parseNumber(text.substr(0, comma));
  const auto lon_deg = comma == std::string::npos ? std::nullopt : parseNumber(text.substr(comma + 1));
  if (!lat_deg || !lon_deg || std::abs(*lat_deg) > 90 || std::abs(*lon_deg) > 360)
    throw InputError("--at", "\"" + text + "\" is not a place",
                     "Write latitude,longitude in degrees, such as 46.6,14.2");
  return {*lat_deg, *lon_deg};
}

}  // namespace

void runCommand(const std::vector<fs::path>& inputs, const fs::path& out, const std::function<void(Settings&)>& adjust,
                const Console& console) {
  Project project = projectFor(inputs, out);
  adjust(project.settings);
  const Results results = withProgressBar(console, [&](Progress& progress) { return runProject(project, progress); });
  console.messages << describeAsText(factsOf(results), results.findings) << "Results are in " << project.folder.string()
                   << "\n";
}

void infoCommand(const fs::path& input, bool as_json, const Console& console) {
  const bool names_project = isProject(input) && !fs::is_directory(input);
  const Project project = names_project ? loadProject(input) : Project{.input = input};
  Flight flight = importFlight(project.input);
  try {
    makePlan(flight, project.settings, flight.findings);
  } catch (const InputError& error) {
    flight.findings.warn(error.what());  // A run may yet be given what mends it.
  }
  console.out << (as_json ? describeAsJson(flight) : describeAsText(factsOf(flight), flight.findings));
}

void terrainCommand(const Settings& settings, const std::string& at, bool as_json, const Console& console) {
  const nav::Geodetic place = parsePlace(at);
  Findings findings;
  const terrain::TerrainModel model(settings.dtm, parseSettings(settings).terrain, findings);
  const auto sample = model.sampleAt(place);
  const std::optional<Vector2d> rise = model.slopeAt(place);
  const double slope_deg = degrees(std::atan(rise.value_or(Vector2d::Zero()).norm()));
  if (!sample)
    findings.warn("The place is in a void, or outside the model's " + terrain::describeExtent(model.corners()) + ".");
  console.messages << describeAsText({}, findings);
  if (as_json) {
    console.out << toText({{"height_m", sample ? Json(sample->height_m) : Json()},
                           {"stored_m", sample ? Json(sample->stored_m) : Json()},
                           {"slope_deg", rise ? Json(slope_deg) : Json()}});
    return;
  }
  std::vector<Fact> facts{
      {"Height", sample ? fmt::format("{:.2f} m above the ellipsoid", sample->height_m) : "unknown"}};
  if (sample) facts.emplace_back("Stored", fmt::format("{:.2f} m", sample->stored_m));
  if (rise) facts.emplace_back("Slope", fmt::format("{:.1f}°", slope_deg));
  console.out << describeAsText(facts, {});
}

void simulateCommand(const std::string& scenario, std::uint64_t seed, const fs::path& out, const Console& console) {
  withProgressBar(console, [&](Progress& progress) { simulateFlight(loadScenario(scenario), seed, out, progress); });
  console.messages << "The flight is in " << out.string() << "\n";
}

void studyCommand(const StudyRequest& request, const Console& console) {
  const StudyResults results =
      withProgressBar(console, [&](Progress& progress) { return runStudy(request, progress); });
  console.messages << describeAsText(factsOf(results), results.findings) << "Results are in " << request.folder.string()
                   << "\n";
}

void tripletCommand(const fs::path& path, const std::string& frames, bool as_json, const Console& console) {
  const nav::Triplet triplet = parseTriplet(frames, "frames");
  if (!isProject(path)) throw InputError(path.string(), "this is not a project", "Give the folder of a run's results");
  const Project project = loadProject(path);
  const Solution solution = hasResults(project.folder) ? loadResults(project.folder).solution : Solution();
  if (solution.frames.empty())
    throw InputError(path.string(), "its results hold no frames", "Run it first, on a flight with a camera");
  const nav::TripletRating rating = rateTriplet(project, solution, triplet);
  console.out << (as_json ? describeAsJson(rating) : describeAsText(factsOf(rating), {}));
}

}  // namespace triptych::app
