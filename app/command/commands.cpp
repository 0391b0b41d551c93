#include "app/command/commands.h"

#include <fmt/core.h>

#include "app/command/progress_bar.h"
#include "app/files/json.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/pipeline/plan.h"
#include "app/review/ground_point.h"
#include "app/review/triplet_facts.h"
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

std::pair<Project, Results> projectWithResults(const fs::path& path) {
  if (!isProject(path)) throw InputError(path.string(), "this is not a project", "Give the folder of a run's results");
  const Project project = loadProject(path);
  if (!hasResults(project.folder)) throw InputError(path.string(), "the project has no results", "Run it first");
  return {project, loadResults(project)};
}

void listPartners(const TripletBench& bench, int frame, const Settings& settings, bool as_json,
                  const Console& console) {
  const auto partners =
      withProgressBar(console, [&](Progress& progress) { return bench.partnersOf(frame, settings, progress); });
  if (partners.empty()) console.messages << "No other pass over this frame's ground was found.\n";
  if (as_json) return void(console.out << describeAsJson(partners));
  for (const auto& [frames, rating, pairs, correction] : partners) {
    console.out << fmt::format("{:<16}{}, {} points, moves {:.1f} m, sigma from {:.1f} to {:.1f} m\n", toText(frames),
                               nameOf(rating.verdict), rating.common_points, correction->norm(), rating.sigma_before_m,
                               rating.sigma_after_m);
  }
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
  Flight flight = importFlight(project.input, project.settings);
  try {
    makePlan(flight, project.settings, flight.findings);
  } catch (const InputError& error) {
    flight.findings.warn(error.what());  // A run may yet be given what mends it.
  }
  console.out << (as_json ? describeAsJson(flight) : describeAsText(factsOf(flight), flight.findings));
}

void terrainCommand(const Settings& settings, const std::string& at, bool as_json, const Console& console) {
  const nav::Geodetic place = parsePlaces(at, 1, 1, "--at").front();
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
  const std::optional<double> single = parseNumber(frames);
  const nav::Triplet triplet = single ? nav::Triplet() : parseTriplet(frames, "frames");
  const auto [project, results] = projectWithResults(path);
  const auto count = static_cast<double>(results.solution.frames.size());
  if (count == 0)
    throw InputError(path.string(), "its results hold no frames", "Run it first, on a flight with a camera");
  if (single && (*single != std::floor(*single) || *single < 0 || *single >= count))
    throw InputError("frames", "frame " + frames + " does not exist", fmt::format("Give one from 0 to {}", count - 1));
  const TripletBench bench(project.folder, results.solution);
  if (single) return listPartners(bench, static_cast<int>(*single), project.settings, as_json, console);
  const TripletPreview preview = bench.preview(triplet, project.settings);
  console.out << (as_json ? describeAsJson(preview) : describeAsText(factsOf(preview), {}));
}

void exportCommand(const fs::path& path, const ExportRequest& request, const Console& console) {
  const auto opened = projectWithResults(path);
  const Findings findings = withProgressBar(
      console, [&](Progress& progress) { return exportResults(opened.first, opened.second, request, progress); });
  console.messages << describeAsText({}, findings) << "Exported to " << request.file.string() << "\n";
}

void locateCommand(const fs::path& path, const std::string& at, bool as_json, const Console& console) {
  const nav::Geodetic place = parsePlaces(at, 1, 1, "--at").front();
  const auto [project, results] = projectWithResults(path);
  Findings unused;
  const Plan plan = makePlan(importFlight(project.input, project.settings), project.settings, unused);
  const std::optional<GroundPoint> point = locateOnGround(results.solution, plan.terrain.get(), place);
  if (!point) throw InputError("--at", "the ground there is unknown", "Give a place on the mosaic, latitude first");
  std::vector<Fact> facts = factsOf(*point, results.solution.world);
  for (const auto& [frame, pixel, off_vertical] : point->sightings)
    facts.emplace_back(fmt::format("Frame {}", frame),
                       fmt::format("{}, at {:.1f}, {:.1f}", results.solution.frames[frame].name, pixel.x(), pixel.y()));
  console.out << (as_json ? describeAsJson(*point, results.solution) : describeAsText(facts, {}));
}

}  // namespace triptych::app
