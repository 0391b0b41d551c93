#include "mosaic/global/global_mosaic.h"

#include <fstream>

#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/tile_codec.h"
#include "mosaic/image/image_file.h"
#include "terrain/surface/height_field.h"
#include "tests/support/hill_flight.h"
#include "tests/support/test.h"

namespace triptych::mosaic {

class GlobalMosaicTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  nav::WorldFrame world_;
  const terrain::LevelGround ground_{0};
  const nav::Camera camera_ = nav::Camera::ideal(600, 400, 500);
  int frames_made_ = 0;

  /// A grey frame from 100 m up, heading north, with a red square whose middle lies 20 m north and 30 m east of it.
  PlacedFrame frameAt(double north, double east, int grey) {
    cv::Mat picture(400, 600, CV_8UC3, cv::Scalar::all(grey));
    picture({445, 95, 10, 10}) = cv::Scalar(255, 0, 0);
    const auto file = scratch_ / (std::to_string(frames_made_++) + ".png");
    std::ofstream(file, std::ios::binary) << encodeImage(picture, ".png");
    nav::Geodetic place = world_.fromPlan({north, east});
    place.height_m = 100;
    const nav::Pose pose{world_.worldFromNed(world_.toWorld(place)) * nav::panTiltRotation(0, 0),
                         world_.toWorld(place)};
    return {file, camera_, pose, footprintOf(world_, ground_, camera_, pose)};
  }

  MosaicFacts write(const std::vector<PlacedFrame>& frames, const MosaicOptions& options = {}) {
    Progress progress;
    return writeGlobalMosaic(scratch_ / "mosaic.tif",
                             {world_, ground_, frames, options, test::freshCheckpoints(scratch_ / "pieces")}, progress);
  }

  [[nodiscard]] cv::Vec4b colourAt(const MosaicReader& reader, double north, double east) const {
    const Eigen::Array2i pixel = reader.grid().pixelOf(world_.fromPlan({north, east}))->array().round().cast<int>();
    return reader.read({pixel.x(), pixel.y(), 1, 1}, {1, 1}).at<cv::Vec4b>(0, 0);
  }

 private slots:
  void init() { world_ = nav::WorldFrame({46, 9, 0}); }

  void pixelsLandOnTheirGround_data() {
    QTest::addColumn<double>("lat_deg");
    QTest::addColumn<double>("lon_deg");
    QTest::addColumn<QString>("crs");
    QTest::addColumn<QString>("name");
    QTest::newRow("south") << -33.9 << 18.6 << ""
                           << "34S";
    QTest::newRow("zone border") << 46.0 << 11.9999 << ""
                                 << "32N";
    QTest::newRow("date line") << -17.0 << 179.9999 << ""
                               << "60S";
    QTest::newRow("date line, in degrees") << -17.0 << 179.9999 << "EPSG:4326"
                                           << "WGS 84";
    QTest::newRow("feet") << 40.7 << -74.0 << "EPSG:2263"
                          << "Long Island";
  }

  void pixelsLandOnTheirGround() {
    QFETCH(double, lat_deg);
    QFETCH(double, lon_deg);
    QFETCH(QString, crs);
    QFETCH(QString, name);
    world_ = nav::WorldFrame({lat_deg, lon_deg, 0});
    MosaicOptions options;
    if (!crs.isEmpty()) options.crs.emplace(crs.toStdString(), "");
    const MosaicFacts facts = write({frameAt(0, 0, 100)}, options);
    VERIFY_CONTAINS(facts.crs, name.toStdString());
    QCOMPARE(facts.gsd_m, 0.2);
    QCOMPARE_LT(facts.width, 720);
    const MosaicReader reader(scratch_ / "mosaic.tif");
    for (const double offset : {-0.65, 0.65}) {
      QCOMPARE_GT(int{colourAt(reader, 20 + offset, 30 + offset)[0]}, 200);
      QCOMPARE_LT(int{colourAt(reader, 20 + 2 * offset, 30)[0]}, 140);
      QCOMPARE_LT(int{colourAt(reader, 20, 30 + 2 * offset)[0]}, 140);
    }
    QCOMPARE(colourAt(reader, 0, 59)[3], 255);
    QCOMPARE(colourAt(reader, 0, 61)[3], 0);
  }

  void exposuresMeetWithoutAStep() {
    write({frameAt(0, 0, 80), frameAt(0, 70, 160)});
    const MosaicReader reader(scratch_ / "mosaic.tif");
    QCOMPARE_LT(std::abs(colourAt(reader, -20, -30)[1] - colourAt(reader, -20, 100)[1]), 20);
    for (int step = 0; step < 350; ++step)
      QCOMPARE_LE(std::abs(colourAt(reader, -20, 0.2 * step)[1] - colourAt(reader, -20, 0.2 * step + 0.2)[1]), 2);
  }

  void aHugeExtentIsSparse() {
    QCOMPARE_GT(write({frameAt(0, 0, 100), frameAt(2000, 2000, 100)}).width, 10000);
    QCOMPARE_LT(std::filesystem::file_size(scratch_ / "mosaic.tif"), 300'000U);
    QCOMPARE(colourAt(MosaicReader(scratch_ / "mosaic.tif"), 2000, 2000), cv::Vec4b(100, 100, 100, 255));
  }

  void gdalReadsEveryLevelOfBothKindsOfTiff() {
    const terrain::MapGrid grid{terrain::Crs::utmAt({46, 9, 0}), {500'000, 5'100'000}, {0.5, 0.5}, 1000, 600};
    const auto file = scratch_ / "tiles.tif";
    for (const auto& [bytes, version] : {std::pair(1ULL << 20U, 42), {1ULL << 33U, 43}}) {
      terrain::writeCog(file, grid, terrain::Bands::kRgba, bytes, [](int level, int column, int row) {
        const cv::Mat tile(kTileSize, kTileSize, CV_8UC4, cv::Scalar(level, column, row, 255));
        return column == 1 && row == 0 ? "" : encodeTile(tile, terrain::Bands::kRgba);
      });
      QCOMPARE(std::ifstream(file).ignore(2).get(), version);
      const MosaicReader reader(file);
      QCOMPARE(reader.grid().top_left, grid.top_left);
      QCOMPARE(reader.read({999, 599, 1, 1}, {1, 1}).at<cv::Vec4b>(0, 0), cv::Vec4b(0, 1, 1, 255));
      QCOMPARE(reader.read({999, 0, 1, 1}, {1, 1}).at<cv::Vec4b>(0, 0), cv::Vec4b());
      QCOMPARE(reader.read({0, 0, 1000, 600}, {500, 300}).at<cv::Vec4b>(9, 9), cv::Vec4b(1, 0, 0, 255));
    }
  }

  void moreFramesThanAreHeldMeetAllTheSame() {
    std::vector<PlacedFrame> frames;
    for (int i = 0; i < 700; ++i) frames.push_back(frameAt(0, 40 * i, i % 2 == 0 ? 90 : 110));
    write(frames, {.gsd_m = 4});
    const MosaicReader reader(scratch_ / "mosaic.tif");
    for (int east = 200; east < 27'800; east += 30) QCOMPARE_LT(std::abs(colourAt(reader, -20, east)[1] - 100), 5);
  }

  void anAbsurdGridIsRefusedWithARemedy() {
    VERIFY_CODE(test::errorOf([&] { write({frameAt(0, 0, 100)}, {.gsd_m = 1e-4}); }), "mosaic-too-large");
  }

  void groundBehindARidgeIsLeftToFramesThatSeeIt() {
    world_ = nav::WorldFrame({test::HillFlight::kGround.lat_deg, test::HillFlight::kGround.lon_deg, 0});
    // A wall 60 m high and 20 m east of the first frame hides the ground from there to 55 m east.
    const test::ShapedGround wall([](const Vector2d& at) { return std::abs(at.y() - 20) < 2 ? 60 : 0; }, 2);
    const auto colourBehindWith = [&](const std::vector<PlacedFrame>& frames) {
      Progress progress;
      writeGlobalMosaic(scratch_ / "mosaic.tif",
                        {world_, wall, frames, {}, test::freshCheckpoints(scratch_ / "pieces")}, progress);
      return colourAt(MosaicReader(scratch_ / "mosaic.tif"), -10, 35);
    };
    QCOMPARE(colourBehindWith({frameAt(0, 0, 80)})[3], 0);
    QCOMPARE(colourAt(MosaicReader(scratch_ / "mosaic.tif"), -10, 58)[3], 255);
    QCOMPARE(colourBehindWith({frameAt(0, 0, 80), frameAt(0, 85, 80)}), cv::Vec4b(80, 80, 80, 255));
  }

  void theHorizonIsCutOff() {
    const auto footprintAt = [&](double tilt_deg) {
      return footprintOf(world_, ground_, camera_, {nav::panTiltRotation(0, radians(tilt_deg)), {0, 0, -100}});
    };
    QVERIFY(footprintAt(88).empty());
    QCOMPARE(footprintAt(65).size(), 16U);
    for (const Vector3d& point : footprintAt(65)) QCOMPARE_LT(point.norm(), 388.0);
  }
};

TRIPTYCH_TEST(GlobalMosaicTest)

}  // namespace triptych::mosaic

#include "global_mosaic_test.moc"
