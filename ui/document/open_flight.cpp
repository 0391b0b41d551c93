#include "ui/document/open_flight.h"

#include <QStandardPaths>

#include "app/import/import.h"
#include "app/pipeline/plan.h"
#include "nav/geometry/statistics.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

/// A fault in what is only shown must not keep the rest from opening.
template <typename Step>
void warnOnFault(Findings& findings, const Step& step) {
  try {
    step();
  } catch (const InputError& error) {
    findings.warn(error.what());
  }
}

/// Returns the recorded positions.
nav::Trajectory takeRecording(OpenFlight& open) {
  const app::Flight flight = app::importFlight(open.project.input);
  open.facts = app::factsOf(flight);
  open.available_aids = app::availableAids(flight);
  Findings findings = flight.findings;
  warnOnFault(findings, [&] { open.terrain = app::makePlan(flight, open.project.settings, findings).terrain; });
  nav::Trajectory recorded = flight.recordedTrack();
  open.start_t = flight.startTime();
  open.end_t = flight.endTime();
  if (open.has_results) return recorded;

  open.findings.assumptions = findings.assumptions;
  open.findings.warnings.insert(open.findings.warnings.end(), findings.warnings.begin(), findings.warnings.end());
  open.results.name = flight.name;
  app::Solution& solution = open.results.solution;
  if (!recorded.empty()) solution.world = nav::WorldFrame(recorded.front().position);
  if (flight.initial) solution.world = nav::WorldFrame(flight.initial->position);
  for (const app::Frame& frame : flight.frames)
    solution.frames.push_back({frame.name, frame.file, frame.t, flight.lenses[frame.lens].camera});
  return recorded;
}

bool holdsProjectOf(const fs::path& folder, const fs::path& input) {
  std::error_code error;
  try {
    return app::isProject(folder) && fs::equivalent(app::loadProject(folder).input, input, error);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Eigen::AlignedBox3d OpenFlight::bounds() const {
  Eigen::AlignedBox3d box;
  if (!tracks.empty()) {
    for (const nav::TrajectoryPoint& point : tracks.back().trajectory)
      box.extend(solution().world.toWorld(point.position));
  }
  for (const app::FrameResult& frame : solution().frames) {
    for (const Vector3d& point : frame.footprint) box.extend(point);
  }
  return box.isEmpty() ? Eigen::AlignedBox3d(Vector3d::Constant(-50), Vector3d::Constant(50)) : box;
}

const nav::TrajectoryPoint* OpenFlight::pointAt(double t) const {
  if (tracks.empty()) return nullptr;
  const nav::Trajectory& points = tracks.back().trajectory;
  auto at = std::ranges::lower_bound(points, t, {}, &nav::TrajectoryPoint::t);
  if (at == points.end() || (at != points.begin() && t - std::prev(at)->t < at->t - t)) --at;
  return &*at;
}

Uncertainty OpenFlight::uncertaintyAt(const nav::TrajectoryPoint& point) const {
  const Vector3d centre = solution().world.toWorld(point.position);
  const Matrix3d turn = solution().world.worldFromNed(centre).toRotationMatrix();
  return {centre, square(3) * turn * point.position_covariance * turn.transpose()};
}

std::vector<Uncertainty> OpenFlight::sampleUncertainties() const {
  constexpr std::size_t kCount = 20;
  const nav::Trajectory& best = solution().best;
  std::vector<Uncertainty> samples;
  for (std::size_t i = 0; i < best.size(); i += best.size() / kCount + 1) samples.push_back(uncertaintyAt(best[i]));
  return samples;
}

double OpenFlight::magnificationFor(double size_m) const {
  std::vector<double> radii;
  for (const Uncertainty& sample : sampleUncertainties())
    radii.push_back(std::sqrt(sample.covariance.diagonal().maxCoeff()));
  const double wanted = radii.empty() ? 1 : size_m / std::max(nav::median(radii), 1e-4);
  double factor = 1;
  for (const double round : {2, 5, 10, 20, 50, 100, 200, 500, 1000}) factor = round <= wanted ? round : factor;
  return factor;
}

OpenFlight openProject(const app::Project& project) {
  OpenFlight open{project};
  if (holdsProjectOf(project.folder, project.input) || (app::isProject(project.folder) && !fs::exists(project.input))) {
    warnOnFault(open.findings, [&] {
      if (!app::hasResults(project.folder)) return;
      open.results = app::loadResults(project.folder);
      open.findings = open.results.findings;
      open.has_results = true;
    });
  }
  nav::Trajectory recorded;
  if (open.has_results) {
    warnOnFault(open.findings, [&] { recorded = takeRecording(open); });
  } else {
    recorded = takeRecording(open);
  }
  warnOnFault(open.findings, [&] { open.truth = app::importTruth(project.input); });

  const app::Solution& solution = open.solution();
  if (solution.world.isOnEarth()) {
    open.tracks = {{"Truth", colours::kTruth, false, open.truth}, {"GNSS", colours::kGnss, true, recorded}};
  } else {
    open.truth.clear();
  }
  open.tracks.insert(open.tracks.begin(), {"Inertial alone", colours::kInertial, false, solution.inertial});
  open.tracks.push_back({"Corrected", colours::kCorrected, false, solution.best});
  std::erase_if(open.tracks, [](const Track& track) { return track.trajectory.empty(); });
  if (open.facts.empty() && !solution.best.empty()) {
    open.start_t = solution.best.front().t;
    open.end_t = solution.best.back().t;
  }
  return open;
}

fs::path projectsFolder() {
  return toPath(QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation)) / "Triptych";
}

app::Project projectFor(const fs::path& path, const fs::path& folder) {
  if (auto project = app::projectNamedBy(path, folder)) return std::move(*project);
  fs::path input = fs::weakly_canonical(fs::absolute(path));
  if (!input.has_filename() || input.filename() == "flight.yaml") input = input.parent_path();
  fs::path chosen = folder.empty() ? projectsFolder() / input.filename() : folder;
  for (int number = 2; folder.empty() && fs::exists(chosen) && !holdsProjectOf(chosen, input); ++number)
    chosen = projectsFolder() / (input.filename().string() + "-" + std::to_string(number));
  return holdsProjectOf(chosen, input) ? app::loadProject(chosen) : app::Project{chosen, input};
}

}  // namespace triptych::ui
