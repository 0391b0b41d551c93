#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/results/verdict.h"
#include "mosaic/image/image_file.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;

class PhotosTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path folder_ = scratch_ / "Vol été 飛行";
  const fs::path out_ = scratch_ / "out";

  Results run(std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"run", folder_, "--out", out_});
    const test::Outcome outcome = test::triptych(options);
    if (outcome.status != 0) throw std::runtime_error(outcome.messages);
    return loadResults(out_);
  }

  void tagAll(const test::Tags& tags) const {
    for (const auto& entry : fs::directory_iterator(folder_)) test::writeTags(entry.path(), tags);
  }

  /// How far a frame's camera lies from where the small flight truly had it.
  static double residualOf(const Results& results, int frame) {
    const nav::WorldFrame& world = results.solution.world;
    const auto truth = nav::positionAt(world, importTruth(test::smallFlight()), 0.105 + frame / 0.6);
    return (results.solution.frames[frame].world_from_camera->position - *truth).norm();
  }

 private slots:
  void init() {
    fs::remove_all(folder_);
    test::makePhotoFolder(folder_);
  }

  void tagsAreRead() {
    test::writeTags(folder_ / "00002.jpg", {{"Exif.GPSInfo.GPSAltitude", ""}, {"Exif.Photo.FocalLength", "0/0"}});
    test::writeTags(folder_ / "00003.jpg", {{"Exif.Photo.FocalLengthIn35mmFilm", ""}});
    const Flight flight = importFlight(folder_);
    QCOMPARE_LT(std::abs(flight.frames[0].telemetry.position->lat_deg + 33.9), 1e-4);
    QCOMPARE_LT(std::abs(flight.lenses[flight.frames[2].lens].camera.fx - 358.2), 0.1);

    QCOMPARE_LT(std::abs(flight.frames[2].telemetry.position->height_m - 400), 3.0);
    QCOMPARE(flight.lenses.size(), 2U);
    VERIFY_CODE(flight.findings.warnings, "no-altitude-tags", "00002.jpg");
    VERIFY_CODE(flight.findings.warnings, "no-focal-length", "00003.jpg");
    tagAll({{"Exif.GPSInfo.GPSAltitude", "12/1"}, {"Exif.GPSInfo.GPSAltitudeRef", "1"}});
    QCOMPARE(importFlight(folder_).frames[1].telemetry.position->height_m, -12.0);
  }

  void photosBecomeAMosaicThoughTheirYawIsWrong() {
    test::writeTags(folder_ / "00002.jpg", {{"Xmp.drone-dji.GimbalYawDegree", "-140"},
                                            {"Xmp.drone-dji.GimbalRollDegree", "0"},
                                            {"Xmp.drone-dji.GimbalPitchDegree", "-90"},
                                            {"Exif.Image.Orientation", "6"}});
    const Results results = run();
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE(results.solution.best.size(), 18U);
    QCOMPARE_LT(*results.solution.reprojection_rms_px, 0.5);
    QCOMPARE_LT(std::abs(results.solution.frames[0].camera.distortion[0] + 0.05), 0.01);
    VERIFY_CODE(results.findings.warnings, "tags-wrong", "yaw", "1 frame");
    VERIFY_CODE(results.findings.warnings, "tags-wrong", "00002.jpg");
    const test::MosaicScore score = test::scoreMosaic(out_ / kMosaicFile, test::smallFlight() / "ground.tif");
    QCOMPARE_GT(score.found, 0.95);
    QCOMPARE_LT(score.offset_p95_m, 4.0);
  }

  void anUnknownDatumDoesNotInflateTheMosaicsSigma() {
    const Results results = run({"--position-sigma", "10"});
    const Matrix6d& middle = results.solution.frames[9].covariance;
    QCOMPARE_GT(std::sqrt(middle(2, 2)), 20.0);
    QCOMPARE_LT(std::abs(results.mosaic->sigma_m / std::sqrt(middle(0, 0) + middle(1, 1)) - 1), 0.05);
    QCOMPARE_GT(results.trust.accuracy.track_le90_m.value(), 1.5 * results.trust.accuracy.track_ce90_m.value());
  }

  void anUntidyFolderCostsOnlyItsBadPhotos() {
    fs::create_directory(folder_ / "copies");
    fs::copy(folder_ / "00004.jpg", folder_ / "copies/00004.jpg");
    fs::resize_file(folder_ / "00006.jpg", fs::file_size(folder_ / "00006.jpg") / 2);
    writeFile(folder_ / "00099.jpg", "not a photo");
    test::writeTags(folder_ / "00009.jpg",
                    {{"Exif.GPSInfo.GPSLatitude", "0/1 0/1 0/1"}, {"Exif.GPSInfo.GPSLongitude", "0/1 0/1 0/1"}});
    fs::rename(folder_ / "00000.jpg", folder_ / "=<b>x.JPG");
    const Results results = run();
    QCOMPARE(results.solution.frames.size(), 19U);
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 17U);
    QCOMPARE(results.solution.frames[6].status, FrameStatus::kRejected);
    QCOMPARE_LT(residualOf(results, 9), 3.0);
    QCOMPARE_LT(results.mosaic->width, 2000);
    VERIFY_CONTAINS(describeAsText(factsOf(results), {}), "Grade         sound");
    for (const auto& [code, name] : {std::pair("photo-copies", "copies/00004.jpg"),
                                     {"frames-left-out", "00006.jpg"},
                                     {"frames-left-out", "00099.jpg"},
                                     {"stray-positions", "00009.jpg"}})
      VERIFY_CODE(results.findings.warnings, code, name);
    VERIFY_CONTAINS(readText(out_ / "cameras.csv"), "\n'=<b>x.JPG,");
  }

  void aBlankPhotoIsPlacedByTelemetry() {
    const std::string tagged = mosaic::readImageBytes(folder_ / "00008.jpg");
    const std::string blank = mosaic::encodeImage(cv::Mat(300, 400, CV_8UC3, cv::Scalar::all(200)), ".jpg");
    const std::string tables = "\xFF\xDB";  // The tags end where the quantisation tables begin.
    writeFile(folder_ / "00008.jpg", tagged.substr(0, tagged.find(tables)) + blank.substr(blank.find(tables)));
    const Results results = run({"--no-mosaic"});
    QCOMPARE(results.solution.frames[8].status, FrameStatus::kNavigationOnly);
    QCOMPARE_LT(residualOf(results, 8), 5.0);
    QCOMPARE_GT(results.solution.frames[8].covariance.trace(), results.solution.frames[7].covariance.trace());
  }

  void untaggedHeadingsAreFoundWithoutComplaint() {
    tagAll({{"Xmp.drone-dji.GimbalYawDegree", "none"}});
    const Results results = run({"--no-mosaic"});
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE(joined(results.findings.warnings), "");
  }

  void aCameraUndergroundIsRaised() {
    tagAll({{"Exif.GPSInfo.GPSAltitude", "150/1"}});
    const Results results =
        run({"--dtm", test::smallFlight() / "dtm.tif", "--dtm-heights", "ellipsoid", "--no-mosaic"});
    VERIFY_CODE(results.findings.warnings, "heights-moved");
    QCOMPARE_LT(residualOf(results, 5), 5.0);
  }

  void imagesBridgeWithheldPositions() {
    const Results results = run({"--deny-gnss", "20:", "--no-mosaic"});
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE_LT(residualOf(results, 17), 8.0);
    QCOMPARE_GT(results.solution.frames[17].covariance.trace(), results.solution.frames[6].covariance.trace());
  }

  void photosWithNoPositionsMakeALocalMosaic() {
    tagAll({{"Exif.GPSInfo.GPSLatitude", ""}});
    const Results results = run();
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QVERIFY(results.mosaic);
    VERIFY_CODE(results.findings.warnings, "not-on-earth");
    const auto& frames = results.solution.frames;
    const double travelled = (frames[5].world_from_camera->position - frames[0].world_from_camera->position).norm();
    QCOMPARE_LT(std::abs(travelled / (5 * 20 / 0.6) - 1), 0.15);
  }
};

TRIPTYCH_TEST(PhotosTest)

}  // namespace triptych::app

#include "photos_test.moc"
