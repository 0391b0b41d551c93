#include "ui/document/opening.h"

#include <QStandardPaths>

#include "app/import/calibration/calibration.h"
#include "app/import/import.h"
#include "app/import/recordings/import_job.h"
#include "app/import/several_flights.h"
#include "app/log/log.h"
#include "app/pipeline/folder/run_claim.h"
#include "app/pipeline/plan/plan.h"
#include "app/pipeline/preview/rough_solution.h"
#include "app/project/autosave.h"
#include "app/project/frame_repository.h"
#include "app/project/vehicles.h"
#include "app/review/frame_passes.h"
#include "mosaic/image/map_image.h"
#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

/// A fault in one part must not keep the rest from opening.
template <typename Step>
void noteFault(OpenFlight& open, const Step& step) {
  try {
    step();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::runtime_error& error) {
    open.faults.emplace_back(error.what());
  }
}

void takeResults(OpenFlight& open) {
  open.results = app::loadResults(open.project);
  open.has_results = true;
  const app::Solution& solution = open.solution();
  if (!solution.best.empty())
    std::tie(open.start_t, open.end_t) = std::pair(solution.best.front().t, solution.best.back().t);
  open.loop_spans = app::spansForLoops(solution.frames);
  for (const nav::UpdateRecord& update : solution.updates) {
    if (isFix(update.kind)) open.fixes.push_back(&update);
  }
  if (!solution.frames.empty())
    open.bench = std::make_unique<app::TripletBench>(open.project.resultsFolder(), solution, open.project.settings);
  if (open.results.mosaic) open.mosaic = std::make_shared<mosaic::MapImage>(app::mosaicFileOf(open.project));
  for (const std::string& kind : open.results.kinds)
    open.mosaics_by_kind.push_back(
        std::make_shared<mosaic::MapImage>(app::mosaicFileOf(open.project, open.results, kind)));
  for (std::size_t i = 0; i < kMosaicLayers.size(); ++i) {
    const std::filesystem::path file = mosaic::fileBeside(app::mosaicFileOf(open.project), mosaic::kLayerNames[i]);
    if (open.mosaic && std::filesystem::exists(file))
      open.mosaic_layers[kMosaicLayers[i]] = std::make_shared<mosaic::MapImage>(file);
  }
}

/// If a file that the settings name is faulty, the flight is imported without it. The document's check then shows the
/// error at that setting's field.
void importRecording(OpenFlight& open, Progress& progress) {
  app::Project project = open.project;
  try {
    open.recording = std::make_shared<const app::Flight>(app::importFlight(project, &progress));
  } catch (const InputError&) {
    if (app::importSettingsOf(project.settings) == app::Settings()) throw;
    project.settings = {.checksums = project.settings.checksums};
    open.recording = std::make_shared<const app::Flight>(app::importFlight(project, &progress));
  }
  open.read_with = app::importSettingsOf(project.settings);
}

void takeRecording(OpenFlight& open, Progress& progress) {
  importRecording(open, progress);
  const app::Flight& flight = *open.recording;
  open.start_t = flight.startTime();
  open.end_t =
      std::max({flight.endTime(), flight.video ? flight.video->frames.back().t : open.start_t,
                flight.log.events.empty() || !flight.frames.empty() ? open.start_t : flight.log.events.back().t});
  try {
    Findings unused;
    const app::Plan plan = app::makePlan(flight, open.project, unused);
    open.terrain = plan.terrain;
    if (!open.has_results) open.rough = app::roughSolutionOf(flight, plan);
  } catch (const InputError& error) {
    app::logCause("The frames have no poses before a run", error);  // The document's check shows it at its field.
  }
  if (open.has_results) return;
  if (!open.project.isGroup()) open.results.name = flight.name;
  app::Solution& solution = open.results.solution;
  if (const nav::Trajectory recorded = flight.recordedTrack(); !recorded.empty())
    solution.world = nav::WorldFrame(recorded.front().position);
  if (flight.initial) solution.world = nav::WorldFrame(flight.initial->position);
  for (const app::Frame& frame : flight.frames)
    solution.frames.push_back(
        {frame.name, frame.file, frame.t, flight.cameraOf(static_cast<int>(solution.frames.size()))});
}

void makeLocator(OpenFlight& open) {
  if (!open.has_results && !open.rough.world.isOnEarth()) open.rough = open.solution();
  open.locator =
      std::make_unique<app::Geolocator>(*open.recording, open.has_results ? open.solution() : open.rough, open.terrain);
}

void noteMoves(OpenFlight& open, const OpenFlight& before) {
  const std::vector<nav::Triplet> earlier = app::parseSettings(before.project.settings).triplets;
  for (const nav::Triplet& frames : app::parseSettings(open.project.settings).triplets) {
    const auto placeIn = [&](const app::Solution& solution) {
      const auto pose =
          frames[2] < std::ssize(solution.frames) ? solution.frames[frames[2]].world_from_camera : std::nullopt;
      return pose ? std::optional(open.solution().world.toWorld(solution.world.toGeodetic(pose->position)))
                  : std::nullopt;
    };
    if (const auto from = placeIn(before.solution()), to = placeIn(open.solution());
        from && to && std::ranges::count(earlier, frames) == 0)
      open.moves_m[frames] = (*to - *from).norm();
  }
}

bool differ(const nav::WorldFrame& world, const nav::Trajectory& first, const nav::Trajectory& second) {
  return !std::ranges::equal(first, second, [&](const auto& a, const auto& b) {
    return (world.toWorld(a.position) - world.toWorld(b.position)).norm() < 1e-3;
  });
}

void listTracks(OpenFlight& open, const OpenFlight* before) {
  const app::Solution& solution = open.solution();
  const auto add = [&](const Track& track, bool is_shown = true) {
    if (is_shown && !track.trajectory.empty()) open.tracks.push_back(track);
  };
  const bool is_smoothed = !solution.filtered.empty() && differ(solution.world, solution.filtered, solution.best);
  add({Layer::kInertial, "Inertial alone", colours::kInertial, Qt::DotLine, solution.inertial});
  if (before != nullptr) {
    const nav::Trajectory& earlier = before->solution().best;
    add({Layer::kBefore, "Before the last run", colours::kBefore, Qt::DashLine, earlier},
        differ(solution.world, earlier, solution.best));
  }
  add({Layer::kTruth, "Truth", colours::kTruth, Qt::SolidLine, open.truth});
  if (open.recording)
    add({Layer::kGnss, "GNSS", colours::kGnss, Qt::NoPen, open.recording->recordedTrack()}, solution.world.isOnEarth());
  add({Layer::kFiltered, "Filtered", colours::kFiltered, Qt::SolidLine, solution.filtered}, is_smoothed);
  const char* without_imu = solution.frames.empty() ? "Recorded" : "Adjusted";
  const char* name = solution.filtered.empty() ? without_imu : is_smoothed ? "Smoothed" : "Filtered";
  add({Layer::kBest, open.project.isGroup() ? toQt(open.vehicleName()) : name, open.colour(), Qt::SolidLine,
       solution.best});
}

/// Adds the other vehicles' tracks, drawn beneath this flight's own best track.
void listCompanions(OpenFlight& open) {
  for (const OpenFlight* other : open.companions()) {
    const Track* best = other->track(other->has_results ? Layer::kBest : Layer::kGnss);
    if (best == nullptr) continue;
    const bool has_own = !open.tracks.empty() && open.tracks.back().layer != Layer::kVehicles;
    open.tracks.insert(open.tracks.end() - (has_own ? 1 : 0), {Layer::kVehicles, toQt(other->vehicleName()),
                                                               other->colour(), Qt::SolidLine, best->trajectory});
  }
}

void read(OpenFlight& open, bool with_results, const OpenFlight* before, Progress& progress) {
  const app::Project& project = open.project;
  open.results.name = project.isGroup() ? open.vehicleName() : project.input.filename().string();
  if (with_results && app::hasResults(project.resultsFolder())) noteFault(open, [&] { takeResults(open); });
  noteFault(open, [&] { takeRecording(open, progress); });
  if (open.solution().world.isOnEarth()) noteFault(open, [&] { open.truth = app::importTruth(project.input); });
  open.errors = nav::errorsAgainst(open.solution().best, open.truth);
  if (open.recording) makeLocator(open);
  if (before != nullptr) {
    open.mosaic_before = before->mosaic;
    noteMoves(open, *before);
  }
  listTracks(open, before);
}

/// Returns the flight in focus.
std::shared_ptr<OpenFlight> read(const app::Project& project, bool with_results, const OpenFlight* before,
                                 Progress& progress) {
  if (!project.isGroup()) {
    auto open = std::make_shared<OpenFlight>(OpenFlight{project});
    read(*open, with_results, before, progress);
    return open;
  }
  const auto group = std::make_shared<OpenGroup>();
  for (int i = 0; i < project.vehicleCount(); ++i) {
    read(group->flights.emplace_back(OpenFlight{project.focusedOn(i), group.get()}), with_results,
         before != nullptr ? &before->group->flights.at(i) : nullptr, progress);
  }
  for (OpenFlight& flight : group->flights) listCompanions(flight);
  group->join();
  return {group, &group->flights[project.focus]};
}

std::string folderNameFor(const std::vector<fs::path>& inputs) {
  const std::string first = fs::is_directory(inputs.front()) ? inputs.front().filename() : inputs.front().stem();
  if (inputs.size() == 1) return first;
  return first + "+" + (inputs.size() == 2 ? inputs.back().filename().string() : std::to_string(inputs.size() - 1));
}

app::Project projectFor(const std::vector<fs::path>& paths, const fs::path& folder) {
  if (paths.size() == 1) {
    if (auto project = app::projectNamedBy(paths.front(), folder)) return std::move(*project);
    if (auto project = folder.empty() ? app::projectOfVehicleFolder(paths.front()) : std::nullopt)
      return std::move(*project);
  }
  std::vector<fs::path> inputs = app::flightsAmong(paths);
  for (fs::path& input : inputs) {
    input = fs::weakly_canonical(fs::absolute(app::folderOf(input)));
    if (!input.has_filename()) input = input.parent_path();
  }
  const auto is_free = [&](const fs::path& place) {
    if (!fs::exists(place) || fs::is_empty(place) || app::holdsProjectOf(place / app::kProjectFile, inputs))
      return true;
    const std::vector<fs::path> autosaves = app::Autosave::filesIn(place);
    return !app::isProject(place) &&
           (!autosaves.empty() ? app::holdsProjectOf(autosaves.front(), inputs)
                               : fs::exists(place / app::kRepositoryFile) || fs::exists(place / app::kKeyframeFolder));
  };
  fs::path chosen = folder.empty() ? projectsFolder() / folderNameFor(inputs) : folder;
  for (int number = 2; folder.empty() && !is_free(chosen); ++number)
    chosen = projectsFolder() / (folderNameFor(inputs) + "-" + std::to_string(number));
  return app::holdsProjectOf(chosen / app::kProjectFile, inputs) ? app::loadProject(chosen)
                                                                 : app::newProject(chosen, inputs);
}

}  // namespace

SharedFlight openPaths(const std::vector<fs::path>& paths, const fs::path& folder, Progress& progress,
                       const app::Settings& first) {
  app::Project project = projectFor(paths, folder);
  project.folder = fs::weakly_canonical(fs::absolute(project.folder));
  const bool is_saved = app::holdsProjectOf(project.folder / app::kProjectFile, project.inputs());
  if (!is_saved && !project.isGroup()) project.settings = first;
  const std::shared_ptr<OpenFlight> open = read(project, is_saved, nullptr, progress);
  for (int i = 0; i < project.vehicleCount() && !is_saved; ++i) {
    const OpenFlight& flight = open->group != nullptr ? open->group->flights[i] : *open;
    if (!flight.recording) app::importFlight(flight.project, &progress);  // Repeated, to throw its error.
  }
  open->autosave = std::make_shared<app::Autosave>();
  const auto is_its_own = [&](const fs::path& file) {
    return (is_saved || app::holdsProjectOf(file, project.inputs())) &&
           app::loadProject(file).vehicleNames() == project.vehicleNames();
  };
  noteFault(*open, [&] { open->recovered = open->autosave->recover(project.folder, is_its_own); });
  return open;
}

SharedFlight openProject(const app::Project& project, bool with_results, const OpenFlight* before) {
  Progress unheard;
  return read(project, with_results, before, unheard);
}

fs::path projectsFolder() {
  return toPath(QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation)) / "Triptych";
}

}  // namespace triptych::ui
