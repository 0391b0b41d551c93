#include <regex>

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/geometry/rotation.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::replaced;

/// Lenses, rigs and antennas, and the starts of flights that lack something, on rendered frames.
class RigsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";
  const std::string lens_ = "fx: 360, fy: 360, cx: 199.5, cy: 149.5, distortion: [-0.05, 0, 0, 0]";

  Results run(const fs::path& flight, const Settings& settings = {.mosaic = false}) {
    Progress progress;
    return runProject({out_, flight, settings}, progress, {.overwrites = true});
  }

  static double errorOf(const Results& results, const fs::path& flight) {
    return test::score(results.solution.best, flight / "truth.csv").rms_m;
  }

  /// Returns the section as it was.
  static std::string replaceSection(const fs::path& flight, const std::string& key, const std::string& text) {
    const std::string yaml = readText(flight / "flight.yaml");
    std::smatch section;
    std::regex_search(yaml, section, std::regex("\n" + key + ":\n((  .*\n)+)"));
    writeFile(flight / "flight.yaml", section.prefix().str() + "\n" + text + section.suffix().str());
    return section[1];
  }

  /// A table of a flight's true positions, with those from `first_jumped` on, for six frames, 30 m to the north.
  [[nodiscard]] Settings withPositions(const fs::path& flight, int first_jumped = -6) const {
    const nav::Trajectory truth = importTruth(flight);
    std::string table = "filename,lat,lon,z\n";
    for (int i = -first_jumped; const Frame& frame : importFlight(flight).frames) {
      const nav::Geodetic at =
          nav::WorldFrame(truth[std::lround(frame.t * 10)].position).toGeodetic({i >= 0 && i < 6 ? 30.0 : 0, 0, 0});
      table += fmt::format("{},{},{},{}\n", frame.file.filename().string(), at.lat_deg, at.lon_deg, at.height_m);
      ++i;
    }
    writeFile(scratch_ / "positions.csv", table);
    return {.poses = scratch_ / "positions.csv", .mosaic = false};
  }

  [[nodiscard]] const fs::path& orbit() const {
    static const fs::path flight = test::simulated(
        "orbit",
        replaced(replaced(replaced(test::smallScenario(), "{seconds: 10}, {seconds: 14, turn_deg: 90}, {seconds: 6}",
                                   "{seconds: 70, turn_deg: 360}"),
                          "rate_hz: 0.6", "rate_hz: 0.5"),
                 lens_, "fov_deg: 50, mount_rpy_deg: [0, 60, 90]"));
    return flight;
  }

 private slots:
  void anAntennasLeverArmIsAllowedFor() {
    const fs::path flight =
        test::simulated("antenna", replaced(test::smallScenario(), "sigma_h_m: 1, sigma_v_m: 2",
                                            "sigma_h_m: 0.02, sigma_v_m: 0.02, lever_arm_m: [-1.2, 0.6, -1.2]"));
    QCOMPARE_LT(errorOf(run(flight), flight), 0.1);
    replaceSection(flight, "gnss", "");
    QCOMPARE_GT(errorOf(run(flight), flight), 1.0);
  }

  void aCameraWithNoCalibrationKeepsItsImu() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "rough");
    replaceSection(flight, "camera", "camera: {width: 400, height: 300, fov_deg: 70}\n");
    const Results results = run(flight);
    QVERIFY(!results.solution.filtered.empty());
    QCOMPARE_LT(errorOf(results, flight), 1.5);
    QCOMPARE_LT(std::abs(results.solution.frames[0].camera.fx / 360 - 1), 0.03);
  }

  void aFisheyeIsUsedAsDeclaredAndFoundWhereItIsNot() {
    const fs::path flight =
        test::simulated("fisheye", replaced(test::smallScenario(), lens_, "fov_deg: 110, model: equidistant"));
    const double focal = importFlight(flight).cameraOf(0).fx;
    const Results declared = run(flight, {.aid = "gnss,sequential"});
    QCOMPARE(declared.solution.count(FrameStatus::kMatched), declared.solution.frames.size());
    // A pixel at the rim covers ten metres of ground.
    QCOMPARE_LT(test::scoreMosaic(out_ / kMosaicFile, flight / "ground.tif").offset_p95_m, 10.0);

    run(flight / "frames", withPositions(flight));
    const nav::Camera found = loadResults(out_).solution.frames[0].camera;
    QVERIFY(found.isFisheye());
    QCOMPARE_LT(std::abs(found.fx / focal - 1), 0.05);
  }

  void twoCamerasWithTheirOwnMountsAndClocksFormOneRig() {
    // Two vehicles on one trajectory stand in for the two cameras.
    const fs::path both = test::simulated("both", replaced(test::smallScenario(), lens_, "fov_deg: 58") + R"(vehicles:
  - name: down
  - name: side
    camera: {rate_hz: 0.45, width: 400, height: 300, fov_deg: 50, mount_rpy_deg: [12, 0, 0], lever_arm_m: [0, 1, 0],
             time_offset_s: 0.3}
)");
    const fs::path flight = both / "down";
    const fs::path side = both / "side";
    const auto item = [](const std::string& name, const std::string& section) {
      return "- name: " + name + "\n" + section;
    };
    const std::string second = item("side", replaceSection(side, "camera", ""));
    const std::string first = item("down", replaceSection(flight, "camera", ""));
    writeFile(flight / "flight.yaml", readText(flight / "flight.yaml") + "cameras:\n" + first + second);
    fs::copy(side / "frames", flight / "side");
    const auto rowsOf = [](const fs::path& folder, const std::string& name) {
      const std::string table = readText(folder / "frames.csv");
      return std::regex_replace(table.substr(table.find('\n') + 1), std::regex("\n"), "," + name + "\n");
    };
    writeFile(flight / "frames.csv", "t,file,pan_deg,tilt_deg,camera\n" + rowsOf(flight, "down") +
                                         std::regex_replace(rowsOf(side, "side"), std::regex("frames/"), "side/"));

    const Results results = run(flight, {});
    const Solution& solution = results.solution;
    QCOMPARE(test::joined(results.findings.warnings), "");
    QCOMPARE(solution.count(FrameStatus::kMatched), solution.frames.size());
    QVERIFY(std::ranges::any_of(solution.pairs, [&](const PairResult& pair) {
      return pair.inliers > 50 && solution.frames[pair.first].camera != solution.frames[pair.second].camera;
    }));
    QCOMPARE_LT(solution.reprojection_rms_px.value(), 0.7);
    fs::copy(out_ / kCalibrationFile, scratch_ / "kept.yaml");
    QCOMPARE(importFlight(flight, {.camera = flight / "flight.yaml"}).lenses.size(), 2U);
    QCOMPARE_LT(errorOf(results, flight), 1.5);
    QCOMPARE(test::joined(run(flight, {.camera = scratch_ / "kept.yaml"}).findings.warnings), "");
  }

  void anObliqueOrbitNeedsNoAttitudes() {
    const Solution solution = run(orbit() / "frames", withPositions(orbit())).solution;
    QCOMPARE(solution.count(FrameStatus::kMatched), solution.frames.size());
    const nav::Trajectory truth = importTruth(orbit());
    for (std::size_t i = 0; const Frame& frame : importFlight(orbit()).frames) {
      const Quaterniond ned_from_camera =
          nav::rotationFromRpy(truth[std::lround(frame.t * 10)].attitude) * frame.body_from_camera;
      QCOMPARE_LT(degrees(solution.frames[i++].world_from_camera.value().rotation.angularDistance(ned_from_camera)),
                  1.0);
    }
  }

  void photosWhosePositionsJumpAreNamed() {
    const Results results = run(orbit() / "frames", withPositions(orbit(), 12));
    VERIFY_CODE(results.findings.warnings, "gnss-fault", "00012.jpg", "00017.jpg");
    QCOMPARE(results.solution.refinement.gnss_faults.at(0).fixes, 6);
  }
};

TRIPTYCH_TEST(RigsTest)

}  // namespace triptych::app

#include "rigs_test.moc"
