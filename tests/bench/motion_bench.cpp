// Compares the motion that a homography gives against the temporary mosaic with that from two plain frames:
//   triptych-motion-bench
// It renders the scenario mosaic-scan over ever fainter ground.

#include <fmt/core.h>

#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/simulate/scenario.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "tests/support/flights.h"

namespace triptych::test {
namespace {

/// The recorded gimbal angles stand in for the true ones, which are within 0.005 degrees of them.
nav::Pose trueCamera(const nav::TrueMotion& motion, const app::Frame& frame) {
  return motion.at(frame.t).world_from_body * nav::Pose{frame.body_from_camera, Vector3d::Zero()};
}

void measure(const fs::path& folder, const nav::TrueMotion& motion, const char* method, const fs::path& out) {
  const std::vector<app::Frame> frames = app::importFlight(folder).frames;
  Progress progress;
  const app::Solution solution =
      app::runProject({out, folder, {.aid = "mosaic", .mosaic = false, .scan_method = method}}, progress).solution;
  std::vector<double> points;
  std::vector<double> directions;
  std::vector<double> turns;
  for (const mosaic::TemporaryMosaic& mosaic : solution.temporary_mosaics) {
    const nav::Pose truth =
        trueCamera(motion, frames[mosaic.reference()]).inverse() * trueCamera(motion, frames[mosaic.next]);
    const auto& found = mosaic.motion;
    points.push_back(mosaic.inliers);
    // No estimate counts as the worst one.
    directions.push_back(found ? degrees(std::acos(found->direction.dot(truth.position.normalized()))) : 180);
    turns.push_back(found ? degrees(found->reference_from_frame.angularDistance(truth.rotation)) : 180);
  }
  const auto within = std::ranges::count_if(directions, [](double error) { return error < 15; });
  fmt::print("  {:9} {:4.0f} points, direction {:5.1f}°, within 15° {:3.0f}%, rotation {:5.1f}°, updates {} of {}\n",
             method, nav::median(points), nav::median(directions), 100.0 * within / std::ssize(points),
             nav::median(turns), std::ranges::count(solution.updates, true, &nav::UpdateRecord::accepted),
             solution.updates.size());
}

}  // namespace
}  // namespace triptych::test

int main() {
  using namespace triptych;
  for (const std::string contrast : {"0.3", "0.15", "0.08"}) {
    const std::string scenario =
        test::replaced(app::scenarioText("mosaic-scan"), "contrast: 0.3", "contrast: " + contrast);
    const nav::TrueMotion motion = nav::fly(app::parseScenario(scenario, "mosaic-scan").plan, 50);
    const test::Scratch out;
    fmt::print("Contrast {}, medians:\n", contrast);
    const auto flight = test::simulated(contrast, scenario);
    for (const char* method : {"mosaic", "two-view"}) test::measure(flight, motion, method, out.path());
  }
}
