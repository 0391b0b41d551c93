#include <gdal_priv.h>

#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/filter/trajectory_error.h"
#include "terrain/raster/terrain_model.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// Fixes against maps, on the recordings in the folder that `TRIPTYCH_TEST_DATA` names.
class RecordedFixesTest : public QObject {
  Q_OBJECT

  const fs::path data_ = qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString();
  const fs::path ngi_ = data_ / "data/ngi-frames";
  test::Scratch scratch_;

  Solution run(const fs::path& input, const Settings& settings) {
    Progress progress;
    return runProject({scratch_ / input.filename(), input, settings}, progress).solution;
  }

  [[nodiscard]] Settings surveySettings() const {
    return {.camera = ngi_ / "ngi_int_param.yaml",
            .poses = ngi_ / "ngi_xyz_opk.csv",
            .dtm = {ngi_ / "dem.tif"},
            .dtm_heights = "egm96"};
  }

 private slots:
  void initTestCase() { test::needSharedData(); }

  void terrainBoundsTheError_data() {
    QTest::addColumn<QString>("flight");
    QTest::addColumn<QString>("aids");
    QTest::addColumn<double>("from_s");
    QTest::addColumn<double>("most_m");
    QTest::newRow("ridge") << "ridge"
                           << "sequential,terrain" << 10.0 << 3.3;
    QTest::newRow("loop") << "loop"
                          << "sequential,terrain" << 60.0 << 3.3;
    // smoothed_test.cpp has the scan.
  }

  void terrainBoundsTheError() {
    QFETCH(QString, flight);
    QFETCH(QString, aids);
    QFETCH(double, from_s);
    QFETCH(double, most_m);
    const fs::path folder = data_ / "flights" / flight.toStdString();
    test::verifyHeldByTerrain(run(folder, {.aid = aids.toStdString(), .mosaic = false, .smooth = false}).filtered,
                              folder / "truth.csv", from_s, most_m);
  }

  /// It flies along the mirror's axis, so the two are alike to within a metre.
  void theScansOwnModelMirroredGivesNoFix() {
    const fs::path model = scratch_ / "mirrored.tif";
    writeFile(model, readBytes(data_ / "flights/scan/dtm.tif"));
    terrain::startGdal();
    if (const terrain::Dataset copy{GDALDataset::Open(model.c_str(), GDAL_OF_UPDATE)}) {
      cv::Mat1f heights(copy->GetRasterYSize(), copy->GetRasterXSize());
      for (const GDALRWFlag way : {GF_Read, GF_Write}) {
        QCOMPARE(copy->GetRasterBand(1)->RasterIO(way, 0, 0, heights.cols, heights.rows, heights.data, heights.cols,
                                                  heights.rows, GDT_Float32, 0, 0),
                 CE_None);
        cv::flip(heights, heights, 1);
      }
    }
    const Solution solution = run(data_ / "flights/scan", {.aid = "mosaic,terrain",
                                                           .dtm = {model},
                                                           .dtm_heights = "ellipsoid",
                                                           .dtm_sigma_m = 2.5,
                                                           .mosaic = false,
                                                           .smooth = false});
    QVERIFY(std::ranges::none_of(solution.updates,
                                 [](const auto& update) { return isFix(update.kind) && update.accepted; }));
  }

  void surveyFramesAgreeWithinTwoPixels() {
    Settings settings = surveySettings();
    settings.aid = "none";
    settings.gsd_m = 3;
    settings.skip_frames = {1, 2, 3};
    run(ngi_, settings);
    fs::rename(scratch_ / "ngi-frames" / kMosaicFile, scratch_ / "first.tif");
    settings.skip_frames = {0, 2, 3};
    run(ngi_, settings);
    const test::MosaicScore score = test::scoreMosaic(scratch_ / "ngi-frames" / kMosaicFile, scratch_ / "first.tif");
    QCOMPARE_GT(score.found * score.patches, 90.0);
    QCOMPARE_LT(score.offset_p95_m, 1.5 * 5.8);
  }

  void surveyFramesAreFoundFromTwoHundredMetresOff() {
    Settings settings = surveySettings();
    settings.mosaic = false;
    settings.aid = "none";
    const nav::Geodetic surveyed = run(ngi_, settings).best.back().position;
    settings.poses_crs = "+proj=tmerc +lon_0=25 +x_0=160 +y_0=-120 +datum=WGS84";
    settings.basemap = {ngi_ / "sentinel2_b432_byte.tif"};
    for (const char* aids : {"gnss,terrain", "gnss,sequential,basemap"}) {
      settings.aid = aids;
      QCOMPARE_LT(nav::WorldFrame(surveyed).toWorld(run(ngi_, settings).best.back().position).norm(), 15.0);
    }
  }

  void terrainFilesGiveGdalsHeights() {
    const terrain::Declared declared{terrain::HeightDatum::kEgm96, 1};
    Findings findings;
    for (const char* name :
         {"AST_L1A_00303182012144228_Z.tif", "N44W072.hgt", "meras_100m_dem.tif", "n00_e006_3arc_v2.dt1"}) {
      const terrain::TerrainModel model({data_ / "data/terrain" / name}, declared, findings);
      const terrain::Dataset dataset = terrain::openRaster(data_ / "data/terrain" / name);
      const terrain::Crs crs(dataset->GetProjectionRef(), name);
      std::array<double, 6> grid{};
      dataset->GetGeoTransform(grid.data());
      for (int i = 1; i < 40; ++i) {
        const int column = dataset->GetRasterXSize() * i / 40;
        const int row = dataset->GetRasterYSize() * (i * 7 % 40) / 40;
        double stored = 0;
        QCOMPARE(dataset->GetRasterBand(1)->RasterIO(GF_Read, column, row, 1, 1, &stored, 1, 1, GDT_Float64, 0, 0),
                 CE_None);
        const auto sample =
            model.sampleAt(*crs.toGeodetic({grid[0] + (column + 0.5) * grid[1], grid[3] + (row + 0.5) * grid[5]}));
        QVERIFY2(stored < -500 ? !sample : sample && std::abs(sample->stored_m - stored) < 0.01, name);
      }
    }
    VERIFY_CONTAINS(
        test::triptych({"terrain", data_ / "data/terrain/west_bijou_gully.asc", "--at", "39,-104"}).messages,
        "--dtm-crs");
  }
};

TRIPTYCH_TEST(RecordedFixesTest)

}  // namespace triptych::app

#include "fixes_test.moc"
