#include "tests/support/desk_trials.h"

#include <opencv2/imgproc.hpp>

#include "app/compare/comparison.h"
#include "app/review/located_flight.h"
#include "app/simulate/simulate.h"
#include "app/simulate/simulated_video.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/tile_pyramid.h"
#include "nav/maps/terrain_map.h"
#include "tests/support/basemaps.h"

namespace triptych::test {
namespace {

void runOrThrow(const fs::path& flight, const fs::path& project) {
  const Outcome outcome = triptych({"run", flight, "--out", project});
  if (outcome.status != 0) throw std::runtime_error(outcome.messages);
}

/// Paints things of 5 by 8 m, as a shed is.
void paintThings(cv::Mat4b& pixels, const terrain::MapGrid& grid, const std::vector<nav::Geodetic>& places,
                 nav::Noise& noise) {
  const std::array<cv::Scalar, 5> colours{
      {{225, 225, 220, 255}, {160, 45, 35, 255}, {35, 35, 40, 255}, {50, 80, 150, 255}, {170, 170, 175, 255}}};
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Vector2d at = grid.pixelOf(places[i]).value();
    std::array<cv::Point2f, 4> corners;
    cv::RotatedRect(cv::Point2d(at.x(), at.y()), cv::Size2d(5 / grid.pixel_size.x(), 8 / grid.pixel_size.y()),
                    static_cast<float>(noise.normal(90)))
        .points(corners.data());
    cv::fillConvexPoly(pixels, std::vector<cv::Point>(corners.begin(), corners.end()), colours.at(i));
  }
}

}  // namespace

fs::path runRenderedVideo(const fs::path& folder, std::uint64_t seed, int seconds) {
  const std::string text =
      replaced(app::scenarioText("demo-video"), "[{seconds: 6}, {seconds: 12, turn_deg: 80}, {seconds: 4}]",
               fmt::format("[{{seconds: {}, turn_deg: {}}}]", seconds, 4 * seconds));
  Progress progress;
  // The truth of a pixel needs an exact mount, but the receiver errs as a real one does.
  app::Scenario scenario = app::parseScenario(text + "sensor_faults: false\n", "video");
  scenario.gnss.value().lasts = true;
  app::simulateFlight(scenario, seed, folder / "flight", progress);
  app::writeAsVideo(folder / "flight", folder / "video" / "flight.mp4", progress);
  runOrThrow(folder / "video", folder / "project");
  return folder / "flight";
}

void ClickScore::add(const fs::path& flight, const fs::path& project) {
  const app::LocatedFlight located(app::loadProject(project));
  const std::vector<app::Frame>& frames = located.recording.video.value().frames;
  for (int i = 0; i < std::ssize(frames); ++i) {
    const bool is_between = std::ranges::none_of(
        located.recording.frames, [&](const app::Frame& key) { return std::abs(key.t - frames[i].t) < 1e-3; });
    if (is_between && i % 5 != 0) continue;
    const app::FrameResult view = located.locator.exactViewAt({frames[i].t}).value();
    const Vector2d pixel(i * 211 % view.camera.width, i * 97 % view.camera.height);
    const app::GroundPoint point = located.locator.locate(view, pixel).value();
    errors_m.push_back(nav::offsetFrom(truePin(flight, i, pixel).place, point.place).norm());
    ++clicks.at(int{is_between});
    within_ce90.at(int{is_between}) += int{errors_m.back() <= point.ce90().value()};
  }
}

std::vector<nav::Geodetic> runChangedFlights(const fs::path& folder, std::uint64_t seed) {
  Progress progress;
  nav::Noise noise(seed);
  // A higher and longer flight makes ground enough for both.
  const std::string wide =
      replaced(replaced(smallScenario(), "height_m: 400", "height_m: 520"), "rate_hz: 0.6", "rate_hz: 0.3");
  app::simulateFlight(app::parseScenario(wide, "ground"), seed, folder / "ground", progress);
  const mosaic::MosaicReader ground(folder / "ground" / "ground.tif");
  std::vector<nav::Geodetic> things;
  for (const int turn : {0, 1}) {
    std::vector<nav::Geodetic> places;
    for (int i = 0; i < 5; ++i)
      places.push_back(truePin(folder / "ground", 2 + i, {150 + 25 * i, 125 + 50 * turn}).place);
    cv::Mat4b pixels = ground.overview(1 << 20);
    paintThings(pixels, ground.grid(), places, noise);
    things.insert(things.end(), places.begin(), places.end());
    if (turn == 1) cv::add(pixels.mul(cv::Scalar(0.7, 0.75, 0.85, 1)), cv::Scalar(12, 8, 5, 0), pixels);
    const std::string name = turn == 0 ? "first" : "second";
    mosaic::writeAsMosaic(folder / (name + ".tif"), ground.grid(), pixels, "", progress);
    std::string scenario =
        replaced(smallScenario(), "{height_m: 200, relief_m: 40, gsd_m: 0.6}",
                 fmt::format("{{orthophoto: {}.tif, dtm: ground/dtm.tif, dtm_heights: ellipsoid}}", name));
    scenario = replaced(scenario, "sigma_h_m: 1, sigma_v_m: 2", "sigma_h_m: 4, sigma_v_m: 6");
    if (turn == 1)
      scenario = replaced(replaced(scenario, "height_m: 400", "height_m: 415"), "heading_deg: 40", "heading_deg: 42");
    app::writeFile(folder / "scenario.yaml", scenario);
    app::simulateFlight(app::loadScenario(folder / "scenario.yaml"), 2 * seed + turn, folder / (name + "-flight"),
                        progress);
    runOrThrow(folder / (name + "-flight"), folder / name);
  }
  return things;
}

ChangeScore scoreChanges(const fs::path& folder, const std::vector<nav::Geodetic>& things) {
  constexpr double kReach = 10;  // m. The first mosaic itself is a few metres off.
  Progress progress;
  const app::Comparison comparison = app::compareProjects(
      app::loadProject(folder / "first"), app::loadProject(folder / "second"), folder / "comparison", false, progress);
  const auto isNear = [](const nav::Geodetic& thing, const app::Comparison::Change& change) {
    return nav::offsetFrom(thing, change.place).norm() < kReach;
  };
  ChangeScore score;
  for (const nav::Geodetic& thing : things)
    score.found += int{std::ranges::any_of(comparison.changes, std::bind_front(isNear, thing))};
  for (const app::Comparison::Change& change : comparison.changes)
    score.false_ones +=
        int{std::ranges::none_of(things, [&](const nav::Geodetic& thing) { return isNear(thing, change); })};
  return score;
}

}  // namespace triptych::test
