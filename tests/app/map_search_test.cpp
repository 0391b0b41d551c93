#include <fmt/core.h>

#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/settings/options.h"
#include "nav/maps/terrain_map.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// Flights that have no position, or only a rough one, and are placed by a basemap or by hand.
class MapSearchTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  fs::path photos_;
  fs::path map_;
  nav::Trajectory truth_;
  std::vector<double> times_;

  Results run(const fs::path& flight, Settings settings, Progress& progress) {
    settings.mosaic = false;
    settings.deny_gnss = {"0:"};
    return runProject({scratch_ / "out", flight, settings}, progress, {.overwrites = true});
  }

  Results run(const fs::path& flight, const Settings& settings) {
    Progress progress;
    return run(flight, settings, progress);
  }

  [[nodiscard]] nav::Geodetic truePlace(int frame) const { return truth_.at(std::lround(10 * times_[frame])).position; }

  [[nodiscard]] std::string startOffBy(const Vector2d& north_east, int frame = 0) const {
    return toText(std::vector{nav::movedBy(truePlace(frame), north_east)});
  }

  /// The worst across the ground. Infinite if a camera lies beyond four of its sigmas, or if none is placed.
  [[nodiscard]] double errorOfCameras(const Results& results) const {
    double worst = -1;
    for (const FrameResult& frame : results.solution.frames) {
      if (frame.status == FrameStatus::kRejected) continue;
      const nav::Geodetic place = results.solution.world.toGeodetic(frame.world_from_camera.value().position);
      const double off_m = nav::offsetFrom(truePlace(std::stoi(frame.file.stem())), place).norm();
      worst = std::max(worst, square(off_m / 4) < frame.covariance.diagonal().head<2>().sum() ? off_m : INFINITY);
    }
    return worst < 0 ? INFINITY : worst;
  }

  [[nodiscard]] static std::string pinAt(int frame, const Vector2d& pixel) {
    return toText(test::truePin(test::smallFlight(), frame, pixel));
  }

 private slots:
  /// The gimbal's tags are all 0, as some models write them.
  void initTestCase() {
    photos_ = test::makePhotoFolder(scratch_ / "photos");
    map_ = test::writeBasemap(test::smallFlight(), scratch_ / "map.tif");
    truth_ = importTruth(test::smallFlight());
    for (const Frame& frame : importFlight(test::smallFlight()).frames) {
      times_.push_back(frame.t);
      test::writeTags(photos_ / frame.file.filename(),
                      {{"Xmp.drone-dji.GimbalRollDegree", "+0.00"},
                       {"Xmp.drone-dji.GimbalPitchDegree", "+0.00"},
                       {"Xmp.drone-dji.GimbalYawDegree", "+0.00"},
                       {"Xmp.drone-dji.FlightYawDegree",
                        fmt::format("{:+.2f}", degrees(truth_.at(std::lround(10 * frame.t)).attitude.z()))}});
    }
  }

  void theAirframesYawStandsInForADeadGimbals() {
    const Telemetry telemetry = importFlight(photos_).frames[0].telemetry;
    const Vector3d up_the_frame = telemetry.ned_from_camera * -Vector3d::UnitY();
    QCOMPARE_LT(std::abs(degrees(std::atan2(up_the_frame.y(), up_the_frame.x())) - 40), 2.0);
    QVERIFY(telemetry.sigma_heading && !telemetry.hasAttitude());
  }

  void photosAreFoundFromARoughStartOrFromNone() {
    for (const std::string& start : {startOffBy({50, -35}), std::string()}) {
      const Results results = run(photos_, {.start = start, .basemap = {map_}});
      QCOMPARE(results.solution.count(FrameStatus::kMatched), times_.size());
      QCOMPARE_LT(errorOfCameras(results), 4.0);
      VERIFY_CODE(results.findings.warnings, "heights-guessed");
      QCOMPARE_GT(results.solution.best[0].positionSigma().z(), 500.0);
    }
  }

  void aStartAndAGroundHeightPlaceThemRoughlyWithNoMap() {
    const Results results =
        run(photos_, {.position_sigma_m = 50, .start = startOffBy({50, -35}), .ground_height_m = 200});
    QCOMPARE_LT(errorOfCameras(results), 120.0);
    QCOMPARE_LT(std::abs(results.solution.best[0].position.height_m - 400), 15.0);
    QCOMPARE_LT(std::abs(results.solution.best[0].positionSigma().x() - 50), 5.0);
  }

  void untaggedFramesAreFoundAtAnyHeadingAndScale() {
    const Results results =
        run(test::smallFlight() / "frames", {.focal_px = 360, .ground_height_m = 200, .basemap = {map_}});
    QCOMPARE_LT(errorOfCameras(results), 30.0);
    QCOMPARE_LT(std::abs(results.solution.best[0].position.height_m - 400), 25.0);
  }

  void aMirroredMapPlacesNothing() {
    for (const int axis : {0, 1}) {
      const fs::path mirrored = test::writeBasemap(test::smallFlight(), scratch_ / "mirrored.tif",
                                                   [&](cv::Mat4b& pixels) { cv::flip(pixels, pixels, axis); });
      const Results results = run(photos_, {.basemap = {mirrored}});
      QVERIFY(!results.solution.world.isOnEarth());
      VERIFY_CODE(results.findings.warnings, "no-map-fix", "basemap");
    }
  }

  void aLoneFrameIsFixedFromItsHeightAboveTakeOff() {
    fs::create_directory(scratch_ / "lone");
    fs::copy(photos_ / "00003.jpg", scratch_ / "lone");
    for (const std::string& start : {startOffBy({30, 30}, 3), std::string()})
      QCOMPARE_LT(errorOfCameras(run(scratch_ / "lone", {.start = start, .basemap = {map_}})), 8.0);
  }

  void groupsThatShareNoGroundAreFoundEachOrLeftOut() {
    const std::vector gap{5, 6, 7, 8, 9, 10, 11, 12};
    const Results both = run(photos_, {.basemap = {map_}, .skip_frames = gap});
    QCOMPARE(both.solution.count(FrameStatus::kMatched), times_.size() - gap.size());
    QCOMPARE_LT(errorOfCameras(both), 25.0);  // Nothing shows the roll of a straight strip.
    const fs::path west = test::writeBasemap(test::smallFlight(), scratch_ / "west.tif", [](cv::Mat4b& pixels) {
      pixels.colRange(pixels.cols / 2, pixels.cols).setTo(cv::Scalar());
    });
    const Results one = run(photos_, {.basemap = {west}, .skip_frames = gap});
    QCOMPARE_LT(errorOfCameras(one), 25.0);
    VERIFY_CODE(one.findings.warnings, "frames-not-found");
  }

  void aFolderOfTilesOrAnotherProjectServesAsTheMap() {
    fs::create_directory(scratch_ / "tiles");
    for (const int half : {0, 1})
      test::writeBasemap(test::smallFlight(), scratch_ / fmt::format("tiles/{}.tif", half), [&](cv::Mat4b& pixels) {
        pixels.colRange(half * (pixels.cols / 2), (half + 1) * (pixels.cols / 2)).setTo(cv::Scalar());
      });
    QCOMPARE_LT(errorOfCameras(run(photos_, {.basemap = {scratch_ / "tiles"}})), 4.0);
    Progress progress;
    runProject({scratch_ / "yesterday", test::smallFlight(), {.aid = "gnss,sequential"}}, progress, {});
    QCOMPARE_LT(errorOfCameras(run(photos_, {.basemap = {scratch_ / "yesterday"}})), 4.0);
    VERIFY_CODE(test::errorOf([&] { run(photos_, {.basemap = {scratch_ / "out"}}); }), "no-mosaic");
  }

  void aProjectHoldsOneBasemapAsATextAndSeveralAsAList() {
    for (const std::vector<fs::path>& maps : {std::vector<fs::path>(), {map_}, {map_, scratch_ / "other.tif"}}) {
      const Project project{scratch_.path(), photos_, {.basemap = maps}};
      saveProject(project);
      QCOMPARE(loadProject(scratch_.path()).settings.basemap, maps);
      VERIFY_CONTAINS(toProjectText(project), maps.size() < 2 ? "\"basemap\": \"" : "\"basemap\": [");
    }
  }

  void aFlightWithAnImuIsFoundWithNoStart() {
    const fs::path flight = test::copyWithout(test::smallFlight(), scratch_ / "no-start", {"initial", "gnss"});
    const Results results = run(flight, {.basemap = {map_}});
    VERIFY_CODE(results.findings.assumptions, "starts-on-map");
    const test::Score score = test::score(results.solution.best, test::smallFlight() / "truth.csv");
    QCOMPARE_LT(score.rms_m, 3.0);
    QCOMPARE_GT(score.within_three_sigma, 0.95);
  }

  void aNarrowViewGivesNoStart() {
    const fs::path flight = test::copyWithout(test::scanFlight(), scratch_ / "narrow", {"initial", "gnss"});
    const fs::path map = test::writeBasemap(test::scanFlight(), scratch_ / "narrow.tif");
    VERIFY_CODE(test::errorOf([&] { run(flight, {.aid = "mosaic,basemap", .basemap = {map}}); }), "starts-in-motion");
  }

  void aStartWithNoNorthLeavesAnImusTrackInItsOwnFrame() {
    const fs::path flight = test::copyWithout(test::smallFlight(), scratch_ / "no-north", {"initial", "gnss"});
    const Results results = run(flight, {.aid = "sequential", .start = startOffBy({60, 40})});
    QVERIFY(!results.solution.world.isOnEarth());
    VERIFY_CODE(results.findings.warnings, "terrain-not-used");
    VERIFY_CODE(results.findings.warnings, "option-has-no-effect");
  }

  void aStartReplacesTheInitialPlace() {
    const Settings settings{.aid = "sequential", .position_sigma_m = 80, .start = startOffBy({60, 40})};
    QCOMPARE_LT(std::abs(errorOfCameras(run(test::smallFlight(), settings)) - 72), 8.0);
    VERIFY_CODE(test::errorOf([&] { run(photos_, {.start = "north"}); }), "invalid-place", "--start");
  }

  void aSearchReportsItsProgressAndCanBeCancelled() {
    std::stop_source stop;
    Progress progress(
        [&](const std::string& stage, double fraction) {
          if (stage == "Searching the basemap" && fraction > 0.05) stop.request_stop();
        },
        stop.get_token());
    QVERIFY_THROWS_EXCEPTION(
        Cancelled, run(test::smallFlight() / "frames", {.basemap = {test::smallFlight() / "ground.tif"}}, progress));
  }

  void fixesByHandPlacePhotosWithNoMap() {
    const Results results =
        run(photos_, {.map_points = {pinAt(1, {120, 200}), pinAt(9, {300, 80}), pinAt(16, {250, 100})}});
    QCOMPARE_LT(errorOfCameras(results), 25.0);
    QCOMPARE(std::ranges::count_if(results.solution.updates,
                                   [](const nav::UpdateRecord& update) {
                                     return update.is_by_hand && update.accepted &&
                                            update.residuals.at(0).residual_m < 3;
                                   }),
             3);
    VERIFY_CODE(test::errorOf([&] { run(photos_, {.map_points = {"1:900,20@-33.9,18.6"}}); }), "mark-outside-frame");
    VERIFY_CODE(test::errorOf([&] { run(photos_, {.map_points = {"1:90,20"}}); }), "invalid-point", "--map-point");
  }

  void aFixByHandCorrectsAnImusTrackAndAWrongOneIsRefused() {
    nav::MapPin wrong = test::truePin(test::smallFlight(), 14, {200, 150});
    wrong.place = nav::movedBy(wrong.place, {150, 0});
    const Results results =
        run(test::smallFlight(),
            {.aid = "sequential", .start = startOffBy({60, 40}), .map_points = {pinAt(8, {250, 100}), toText(wrong)}});
    QCOMPARE_LT(errorOfCameras(results), 6.0);
    VERIFY_CODE(results.findings.warnings, "map-point-refused");
  }
};

TRIPTYCH_TEST(MapSearchTest)

}  // namespace triptych::app

#include "map_search_test.moc"
