#include <fmt/core.h>

#include "app/command/commands.h"
#include "app/command/project_arguments.h"
#include "app/formats/words.h"
#include "app/review/located_flight.h"
#include "app/settings/edits.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Locates the place with the first vehicle whose frames show it, or else with any that knows the ground there.
std::pair<Results, GroundPoint> locate(const NamedProject& named, const nav::Geodetic& place) {
  std::optional<std::pair<Results, GroundPoint>> found;
  for (int i = 0; i < named.project.vehicleCount() && (!found || found->second.sightings.empty()); ++i) {
    if (named.names_vehicle && i != named.project.focus) continue;
    const LocatedFlight flight(named.project.focusedOn(i));
    if (const auto point = locateOnGround(flight.results.solution, flight.terrain.get(), place))
      found.emplace(flight.results, *point);
  }
  if (!found)
    throw InputError("ground-unknown", "--at", "the ground there is unknown",
                     "Give a place on the mosaic, latitude first");
  return std::move(*found);
}

}  // namespace

void locateCommand(const fs::path& path, const std::string& vehicle, const std::string& at, bool as_json,
                   const Console& console) {
  const nav::Geodetic place = parsePlaces(at, 1, 1, "--at").front();
  const NamedProject named = projectWithResults(path, vehicle);
  const auto [results, point] = locate(named, place);
  if (named.project.isGroup()) console.messages << "As " << results.name << " saw it.\n";
  std::vector<Fact> facts = factsOf(point, results.solution.world);
  for (const auto& [frame, pixel, off_vertical] : point.sightings)
    facts.emplace_back(fmt::format("Frame {}", frame),
                       fmt::format("{}, at {:.1f}, {:.1f}", results.solution.frames[frame].name, pixel.x(), pixel.y()));
  console.out << (as_json ? describeAsJson(point, results.solution) : describeAsText(facts, {}));
}

void locatePixelCommand(const fs::path& path, const std::string& vehicle, double seconds, const std::string& pixel,
                        bool as_json, const Console& console) {
  const Words parts = split(pixel, ",");
  const std::vector<double> numbers = numbersOf(parts).value_or(std::vector<double>());
  if (numbers.size() != 2)
    throw InputError("invalid-point", "--pixel", phrase("\"{}\" is not a pixel", pixel),
                     "Write X,Y, such as 320.5,240");
  const Vector2d at(numbers[0], numbers[1]);
  const NamedProject named = projectWithResults(path, vehicle);
  if (named.project.isGroup() && !named.names_vehicle)
    throw InputError("option-needs-another", "--time", "the project has several vehicles", "Name one with --vehicle");
  const LocatedFlight flight(named.project);
  const Solution& solution = flight.results.solution;
  const std::optional<Moment> moment = flight.locator.momentOf({seconds});
  if (!moment)
    throw InputError("out-of-range", "--time", phrase("the flight has no picture at {:g} s", seconds),
                     "Give seconds from the flight's start, while the camera ran");
  const std::optional<FrameResult> view = flight.locator.exactViewAt(*moment);
  if (!view)
    throw InputError("no-pose", "--time", "the picture at that time has no pose",
                     "Choose another time, and see the run's warnings");
  if (!view->camera.contains(at, -0.5))
    throw InputError("out-of-range", "--pixel",
                     phrase("the picture is {} by {}", view->camera.width, view->camera.height),
                     "Give a pixel within it, from 0,0 at the top left");
  const std::optional<GroundPoint> point = flight.locator.locate(*view, at);
  if (!point)
    throw InputError("ground-unknown", "--pixel", "it shows no ground that is known",
                     "Give a pixel below the horizon, or run with --dtm");
  std::vector<Fact> facts = factsOf(*point, solution.world);
  if (solution.world.isOnEarth())
    facts.emplace(facts.begin() + 1, "MGRS", nav::placeText(point->place, nav::Notation::kMgrs));
  facts.emplace_back("Picture", fmt::format("at {:.3f} s{}{}", moment->t - solution.clock.start_t,
                                            solution.clock.utc_at_zero ? ", " : "", solution.clock.utcAt(moment->t)));
  console.out << (as_json ? describeAsJson(*point, solution, moment->t) : describeAsText(facts, {}));
}

}  // namespace triptych::app
