#include <QProcess>
#include <fstream>

#include <gdal_priv.h>
#include <opencv2/core.hpp>

#include "mosaic/global/global_mosaic.h"
#include "mosaic/global/tile_pyramid.h"
#include "mosaic/image/image_file.h"
#include "terrain/surface/height_field.h"
#include "tests/support/test.h"

namespace triptych::mosaic {

/// The judge is GDAL's own validator.
class CogTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const std::filesystem::path file_ = scratch_ / "mosaic.tif";
  const terrain::MapGrid grid_{terrain::Crs::utmAt({46, 9, 0}), {500'000, 5'100'000}, {0.5, 0.5}, 1100, 600};

  /// What it says if it fails or warns, and else nothing.
  static QString faultsOf(const std::filesystem::path& file) {
    QProcess python;
    python.setProcessChannelMode(QProcess::MergedChannels);
    python.start("/usr/bin/python3",
                 {"-m", "osgeo_utils.samples.validate_cloud_optimized_geotiff", "--full-check=yes", file.c_str()});
    if (!python.waitForFinished()) return "The validator did not run. Run scripts/install test.";
    const QString said = python.readAll();
    return said.contains("is a valid cloud optimized GeoTIFF") && !said.contains("warnings") ? "" : "Said: " + said;
  }

  static QString softwareOf(const std::filesystem::path& file) {
    return terrain::openRaster(file)->GetMetadataItem("TIFFTAG_SOFTWARE");
  }

  void writeTiles(const terrain::MapGrid& grid, std::uint64_t most_bytes) const {
    terrain::writeCog(file_, grid, terrain::Bands::kRgba, most_bytes, [](int level, int column, int row) {
      return encodeTile(cv::Mat(kTileSize, kTileSize, CV_8UC4, cv::Scalar(level, column, row, 255)),
                        terrain::Bands::kRgba);
    });
  }

 private slots:
  void mosaicsAndLayersAreValid_data() {
    QTest::addColumn<int>("type");
    QTest::newRow("8 bits") << CV_8UC3;
    QTest::newRow("16 bits") << CV_16UC1;
  }

  /// The frames lie far apart, so most tiles are left out.
  void mosaicsAndLayersAreValid() {
    QFETCH(int, type);
    const nav::WorldFrame world({46, 9, 0});
    const terrain::LevelGround ground(0);
    const nav::Camera camera = nav::Camera::ideal(600, 400, 500);
    cv::Mat picture(400, 600, type);
    cv::RNG(1).fill(picture, cv::RNG::UNIFORM, 50, 200);
    std::ofstream(scratch_ / "frame.png", std::ios::binary) << encodeImage(picture, ".png");
    std::vector<PlacedFrame> frames;
    for (const double far : {0, 400}) {
      const nav::Pose pose{nav::panTiltRotation(0, 0), {far, far, -100}};
      frames.push_back({.file = scratch_ / "frame.png",
                        .camera = camera,
                        .world_from_camera = pose,
                        .footprint = footprintOf(world, ground, camera, pose),
                        .samples = type == CV_16UC1   ? Samples::kWords
                                   : type == CV_32FC1 ? Samples::kFloats
                                                      : Samples::kPicture});
    }
    Progress progress;
    writeGlobalMosaic(file_, {world, ground, frames, {.has_layers = true}, test::freshCheckpoints(scratch_ / "pieces")},
                      progress);
    std::vector files{file_};
    for (const char* layer : kLayerNames) files.push_back(fileBeside(file_, layer));
    for (const std::filesystem::path& file : files) {
      QCOMPARE(faultsOf(file), "");
      QCOMPARE(softwareOf(file), "Triptych");
      QCOMPARE(terrain::openRaster(file)->GetRasterBand(1)->GetOverviewCount(), 3);
    }
    QCOMPARE(terrain::openRaster(files[1])->GetRasterBand(1)->GetOverview(2)->GetNoDataValue(), -1.0);
  }

  void aBigTiffAndASingleTileAreValid() {
    writeTiles(grid_, 1ULL << 33U);
    QCOMPARE(faultsOf(file_), "");
    writeTiles({grid_.crs, grid_.top_left, grid_.pixel_size, 100, 50}, 0);
    QCOMPARE(faultsOf(file_), "");
  }

  void theValidatorSeesADamagedTile() {
    writeTiles(grid_, 0);
    std::fstream(file_, std::ios::in | std::ios::out | std::ios::binary).seekp(-4, std::ios::end) << "oops";
    VERIFY_CONTAINS(faultsOf(file_).toStdString(), "trailer bytes are invalid");
  }

  void heightsAndTheSimulatedGroundNameTriptych() {
    terrain::writeHeights(file_, grid_, std::vector<float>(std::size_t{1100} * 600, 7));
    QCOMPARE(softwareOf(file_), "Triptych");
    Progress progress;
    writeAsMosaic(file_, grid_, cv::Mat4b(600, 1100, cv::Vec4b(1, 2, 3, 255)), "", progress);
    QCOMPARE(softwareOf(file_), "Triptych");
  }
};

TRIPTYCH_TEST(CogTest)

}  // namespace triptych::mosaic

#include "cog_test.moc"
