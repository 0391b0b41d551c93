#include "app/command/project_arguments.h"

#include "app/import/several_flights.h"
#include "app/output/output_folder.h"
#include "app/project/vehicles.h"
#include "nav/job/input_error.h"

namespace triptych::app {

Project projectToRun(const std::vector<fs::path>& inputs, const fs::path& out) {
  if (auto project = inputs.size() == 1 ? projectNamedBy(inputs.front(), out) : std::nullopt)
    return std::move(*project);
  if (out.empty())
    throw InputError(
        "no-out", inputs.front().string(),
        inputs.size() == 1 ? "this is not a project, and no --out is given" : "several flights are given, and no --out",
        "Add --out DIR for the results");
  return newProject(out, flightsAmong(inputs));
}

NamedProject projectWithResults(const fs::path& path, const std::string& vehicle) {
  settleIfIdle(fs::is_directory(path) ? path : fs::absolute(path).parent_path());
  const std::optional<Project> owner = projectOfVehicleFolder(path);
  if (!owner && !isProject(path))
    throw InputError("not-a-project", path.string(), "this is not a project", "Give the folder of a run's results");
  const Project project = focusedOn(owner ? *owner : loadProject(path), vehicle);
  if (!hasResults(project.resultsFolder()))
    throw InputError("no-results", path.string(), "the project has no results", "Run it first");
  return {project, owner || !vehicle.empty()};
}

}  // namespace triptych::app
