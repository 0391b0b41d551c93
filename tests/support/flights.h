#pragma once

#include <map>

#include "app/results/results.h"
#include "tests/support/test.h"

namespace triptych::test {

/// Half a minute of flight, with a turn and a small camera, as the text of a scenario.
std::string smallScenario();
/// That flight, as the fixture has rendered it. Copy it before changing it.
const fs::path& smallFlight();
fs::path copyOfSmallFlight(const fs::path& folder);
/// A frame every two seconds for 96 s. Frames 41 to 47 show the ground of 16 to 10, from the opposite heading and
/// higher.
const fs::path& returningFlight();

/// Twelve seconds of the mosaic paper's scan: 60 frames, of which every fourth looks down.
std::string scanScenario();
const fs::path& scanFlight();
/// The small flight over steep hills, from a start that is known to 40 m.
const fs::path& hillyFlight();

/// Holds two flights. `leader` has GNSS. `follower` has none, and is 8 s behind, lower, and with another camera.
const fs::path& formationFlights();

/// Renders all those flights into a folder, which tests then find through TRIPTYCH_TEST_FLIGHTS. Without that, each
/// process renders those that it needs.
void renderFixtures(const fs::path& folder);

/// The folder lasts as long as the process.
fs::path simulated(const std::string& name, const std::string& scenario);

/// These replace the first occurrence, which must be there.
std::string replaced(std::string text, const std::string& from, const std::string& to);
void editFile(const fs::path& file, const std::string& from, const std::string& to);
/// Lines count from 1.
void replaceLine(const fs::path& file, int line, const std::string& text);

/// Tags by their Exiv2 keys. An empty value removes one.
using Tags = std::map<std::string, std::string>;
void writeTags(const fs::path& photo, const Tags& tags);
/// The small flight's frames as photos that a DJI camera might have tagged, with a metre of noise in their positions.
fs::path makePhotoFolder(const fs::path& folder);

struct Outcome {
  int status = 0;
  std::string out;
  std::string messages;
  std::vector<Finding> findings;  ///< With the error, if any. Only from within this process.
};

/// Runs `triptych` within this process.
Outcome triptych(const std::vector<std::string>& arguments);

struct Score {
  double rms_m = 0;
  double drift_rms_m = 0;  ///< Less the first row's error.
  double max_m = 0;
  double within_three_sigma = 0;
};

Score score(const nav::Trajectory& estimate, const fs::path& truth_file);

/// Fails the test unless the sigmas hold throughout, and from `from_s` on the error and the sigma are under `most_m`.
void verifyHeldByTerrain(nav::Trajectory track, const fs::path& truth_file, double from_s, double most_m);

struct MosaicScore {
  int patches = 0;
  double found = 0;  ///< The share of them.
  double offset_p95_m = 0;
};

/// Looks for patches of a mosaic in an RGBA image of the true ground.
MosaicScore scoreMosaic(const fs::path& mosaic_file, const fs::path& ground_file);

}  // namespace triptych::test
