#include "app/command/commands.h"

#include <fmt/core.h>

#include "app/command/progress_bar.h"
#include "app/command/project_arguments.h"
#include "app/compare/comparison.h"
#include "app/compare/kept_runs.h"
#include "app/export/group_export.h"
#include "app/files/json.h"
#include "app/import/several_flights.h"
#include "app/pipeline/pipeline.h"
#include "app/project/rival_edits.h"
#include "app/project/vehicles.h"
#include "app/settings/options.h"
#include "app/simulate/simulate.h"
#include "terrain/raster/terrain_model.h"
#include "terrain/vector/vector_layer.h"

namespace triptych::app {

void Console::tell(const std::vector<Fact>& facts, const Findings& findings) const {
  messages << describeAsText(facts, findings);
  if (!on_finding) return;
  std::ranges::for_each(findings.assumptions, on_finding);
  std::ranges::for_each(findings.warnings, on_finding);
}

void runCommand(const RunRequest& request, const std::function<void(Settings&)>& adjust, const Console& console) {
  Project project = projectToRun(request.inputs, request.out);
  adjustSettings(project, request.vehicle, [&](Settings& settings) {
    adjust(settings);
    if (std::error_code error; fs::is_regular_file(settings.boundary, error))
      settings.boundary = toText(terrain::readOutline(settings.boundary));
  });
  const fs::path& first = request.inputs.front();
  const RunOptions options{request.overwrites,
                           request.out.empty() && (fs::is_directory(first) || first.filename() == kProjectFile)};
  if (!request.part.empty())
    return withProgressBar(
        console, [&](Progress& progress) { runPart(project, parseJobPart(request.part, false), progress, options); });
  const std::vector<Results> all =
      withProgressBar(console, [&](Progress& progress) { return runVehicles(project, progress, options); });
  for (const Results& results : all) {
    if (project.isGroup()) console.messages << results.name << "\n";
    console.tell(factsOf(results), results.findings);
    console.messages << (project.isGroup() ? "\n" : "");
  }
  console.messages << "Results are in " << project.folder.string() << "\n";
  if (std::ranges::any_of(all, [](const Results& results) { return results.trust.grade == Trust::Grade::kFailed; }))
    throw SilentFailure();
}

void terrainCommand(const Settings& settings, const std::string& at, bool as_json, const Console& console) {
  const nav::Geodetic place = parsePlaces(at, 1, 1, "--at").front();
  Findings findings;
  const terrain::TerrainModel model(settings.dtm, parseSettings(settings).terrain, findings);
  const auto sample = model.sampleAt(place);
  const std::optional<Vector2d> rise = model.slopeAt(place);
  const double slope_deg = degrees(std::atan(rise.value_or(Vector2d::Zero()).norm()));
  if (!sample)
    findings.warn("outside-terrain", phrase("The place is in a void, or outside the model's {}.",
                                            terrain::describeExtent(model.corners())));
  console.tell({}, findings);
  if (as_json) {
    console.out << toText(Json{{"height_m", sample ? Json(sample->height_m) : Json()},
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

void simulateCommand(const std::string& scenario, std::uint64_t seed, const fs::path& out, bool overwrites,
                     const Console& console) {
  const Scenario loaded = loadScenario(scenario);
  const Findings findings = withProgressBar(console, [&](Progress& progress) {
    return simulateFlight(loaded, seed, out, progress, {scenario, overwrites});
  });
  console.tell({}, findings);
  console.messages << (loaded.vehicles.empty() ? "The flight is in " : "The flights are in ") << out.string() << "\n";
}

void studyCommand(const StudyRequest& request, const std::string& part, const Console& console) {
  if (!part.empty())
    return withProgressBar(
        console, [&](Progress& progress) { runStudyShare(request, parseJobPart(part, true).share, progress); });
  const StudyResults results =
      withProgressBar(console, [&](Progress& progress) { return runStudy(request, progress); });
  console.tell(factsOf(results), results.findings);
  console.messages << "Results are in " << request.folder.string() << "\n";
}

void keepCommand(const fs::path& path, const std::string& name, bool overwrites, const Console& console) {
  console.out << keepRun(projectWithResults(path, "").project, name, overwrites).string() << "\n";
}

void compareCommand(const fs::path& first, const fs::path& second, const fs::path& out, bool overwrites,
                    const Console& console) {
  const Comparison comparison = withProgressBar(console, [&](Progress& progress) {
    return compareProjects(projectWithResults(first, "").project, projectWithResults(second, "").project, out,
                           overwrites, progress);
  });
  console.tell(factsOf(comparison), comparison.findings);
  console.messages << "Results are in " << out.string() << "\n";
}

void exportCommand(const fs::path& path, const std::string& vehicle, const ExportRequest& request,
                   const Console& console) {
  const NamedProject named = projectWithResults(path, vehicle);
  std::vector<std::string> written;
  const Findings findings = withProgressBar(console, [&](Progress& progress) {
    if (!named.names_vehicle) return exportForAll(named.project, request, progress, written);
    written.push_back(request.file.string());
    return exportResults(named.project, loadResults(named.project), request, progress);
  });
  console.tell({}, findings);
  console.messages << "Exported to " << listOf(written) << "\n";
}

}  // namespace triptych::app
