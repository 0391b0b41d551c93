#include <deque>

#include <fmt/core.h>

#include "app/command/commands.h"
#include "app/command/progress_bar.h"
#include "app/command/project_arguments.h"
#include "app/review/triplet_facts.h"
#include "app/settings/options.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::string lineOf(const std::string& frames, const TripletPreview& preview) {
  const nav::TripletRating& rating = preview.rating;
  return fmt::format("{:<15} {}, {} points, moves {:.1f} m, sigma from {:.1f} to {:.1f} m\n", frames,
                     nameOf(rating.verdict), rating.common_points, preview.correction_ned.value().norm(),
                     rating.sigma_before_m, rating.sigma_after_m);
}

void checkFrame(double frame, const std::string& name, const Solution& solution) {
  const auto count = static_cast<double>(solution.frames.size());
  if (frame != std::floor(frame) || frame < 0 || frame >= count)
    throw InputError("no-such-frame", "frames", phrase("frame {} does not exist", name),
                     phrase("Give one from 0 to {}", count - 1));
}

void rateWithinFlight(const Project& project, const std::string& frames, bool as_json, const Console& console) {
  const std::optional<double> single = parseNumber(frames);
  const nav::Triplet triplet = single ? nav::Triplet() : parseTriplet(frames, "frames");
  const Results results = loadResults(project);
  if (results.solution.frames.empty())
    throw InputError("no-frames", project.folder.string(), "its results hold no frames",
                     "Run it first, on a flight with a camera");
  const TripletBench bench(project.resultsFolder(), results.solution, project.settings);
  if (!single) {
    const TripletPreview preview = bench.preview(triplet, project.settings);
    return void(console.out << (as_json ? describeAsJson(preview) : describeAsText(factsOf(preview), {})));
  }
  checkFrame(*single, frames, results.solution);
  const auto partners = withProgressBar(console, [&](Progress& progress) {
    return bench.partnersOf(static_cast<int>(*single), project.settings, progress);
  });
  if (partners.empty()) console.messages << "No other pass over this frame's ground was found.\n";
  if (as_json) return void(console.out << describeAsJson(partners));
  for (const TripletPreview& partner : partners) console.out << lineOf(toText(partner.frames), partner);
}

void rateAcrossVehicles(const Project& project, const std::string& frames, bool as_json, const Console& console) {
  const std::optional<NamedFrame> single = parseNamedFrame(frames);
  const NamedTriplet triplet = single ? NamedTriplet() : parseNamedTriplet(frames, "frames");
  std::deque<Solution> solutions;
  std::deque<TripletBench> benches;
  std::vector<SharedBench::Member> members;
  for (int i = 0; i < std::ssize(project.vehicles); ++i) {
    const Project own = project.focusedOn(i);
    const Solution& solution = solutions.emplace_back(loadResults(own).solution);
    members.push_back(
        {project.vehicles[i].name, &solution,
         solution.frames.empty() ? nullptr : &benches.emplace_back(own.resultsFolder(), solution, own.settings)});
  }
  const SharedBench bench(members);
  if (!single) {
    const SharedPreview preview = bench.preview(triplet, project.settings);
    return void(console.out << (as_json ? describeAsJson(preview) : describeAsText(factsOf(preview), {})));
  }
  checkFrame(single->frame, frames, solutions[vehicleNamed(single->vehicle, project.vehicleNames(), "frames")]);
  const auto partners = withProgressBar(
      console, [&](Progress& progress) { return bench.partnersOf(*single, project.settings, progress); });
  if (partners.empty()) console.messages << "No other vehicle's frames of this ground were found.\n";
  if (as_json) return void(console.out << describeAsJson(partners));
  for (const auto& [named, trial] : partners) console.out << lineOf(toText(named), trial);
}

}  // namespace

void tripletCommand(const fs::path& path, const std::string& vehicle, const std::string& frames, bool as_json,
                    const Console& console) {
  const auto [project, names_vehicle] = projectWithResults(path, vehicle);
  if (frames.find(':') != std::string::npos) return rateAcrossVehicles(project, frames, as_json, console);
  if (project.isGroup() && !names_vehicle)
    throw InputError("vehicle-not-named", "frames", "the project has several vehicles, and these frames name none",
                     phrase("Write each as {}:4, or give --vehicle", project.vehicles[0].name));
  rateWithinFlight(project, frames, as_json, console);
}

}  // namespace triptych::app
