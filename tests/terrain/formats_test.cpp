#include <fstream>

#include <gdal_priv.h>

#include "nav/maps/terrain_map.h"
#include "terrain/raster/geotiff.h"
#include "terrain/raster/terrain_model.h"
#include "tests/support/test.h"

namespace triptych::terrain {
namespace {

namespace fs = std::filesystem;

/// One degree from 46 north and 8 east, as SRTM and DTED have it. It rises by a metre for each node east and two for
/// each south.
void writeDegree(const fs::path& file) {
  constexpr int kNodes = 1201;
  constexpr double kStep = 1.0 / (kNodes - 1);
  std::vector<float> heights;
  for (int row = 0; row < kNodes; ++row) {
    for (int column = 0; column < kNodes; ++column) heights.push_back(static_cast<float>(column + 2 * row));
  }
  writeHeights(file, {Crs("EPSG:4326", ""), {8 - kStep / 2, 47 + kStep / 2}, {kStep, kStep}, kNodes, kNodes}, heights);
}

void convert(const fs::path& from, const char* driver, const fs::path& to) {
  finishWriting(Dataset(GetGDALDriverManager()->GetDriverByName(driver)->CreateCopy(to.c_str(), openRaster(from).get(),
                                                                                    0, nullptr, nullptr, nullptr)));
}

void zip(const fs::path& file, const fs::path& archive, const std::string& member) {
  CPLCopyFile(("/vsizip/" + archive.string() + "/" + member).c_str(), file.c_str());
}

}  // namespace

class FormatsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  Findings findings_;
  const Crs utm_{"EPSG:32632", ""};
  const Declared ellipsoidal_{HeightDatum::kEllipsoid};

 private slots:
  void initTestCase() { writeDegree(scratch_ / "degree.tif"); }

  void eachFormatGivesItsHeights_data() {
    QTest::addColumn<QString>("driver");
    QTest::addColumn<QString>("name");
    for (const auto& [driver, name] :
         {std::pair{"SRTMHGT", "N46E008.hgt"}, {"DTED", "n46.dt1"}, {"AAIGrid", "grid.asc"}, {"USGSDEM", "quad.dem"}})
      QTest::newRow(driver) << driver << name;
  }

  void eachFormatGivesItsHeights() {
    QFETCH(QString, driver);
    QFETCH(QString, name);
    convert(scratch_ / "degree.tif", qPrintable(driver), scratch_ / name.toStdString());
    const TerrainModel model({scratch_ / name.toStdString()}, {}, findings_);
    const auto sample = model.sampleAt({46.75, 8.5004});
    QCOMPARE_LT(std::abs(sample.value().stored_m - 1200.48), 0.05);
    QCOMPARE_LT(std::abs(sample->height_m - sample->stored_m - geoidHeight({46.75, 8.5})), 0.01);
  }

  void anyGeoidServesThatHasAGrid() {
    const nav::Geodetic place{46.75, 8.5};
    const auto modelAbove = [&](const HeightDatum& datum, const fs::path& geoid) {
      return TerrainModel({scratch_ / "degree.tif"}, {.datum = datum, .geoid = geoid}, findings_);
    };
    const TerrainModel copernicus = modelAbove(HeightDatum::kEgm2008, {});
    QCOMPARE_LT(std::abs(copernicus.heightAt(place).value() - 1200 - geoidHeight(place)),
                3 * copernicus.heights().sigma() + 1);
    const HeightDatum national = parseHeightDatum("EPSG:5703", "");
    VERIFY_CODE(test::errorOf([&] { std::ignore = modelAbove(national, {}); }), "datum-not-supported", "NAVD88");
    writeHeights(scratch_ / "geoid.tif", {Crs("EPSG:4326", ""), {7.5, 47.5}, {1, 1}, 2, 2},
                 std::vector<float>{40, 44, 40, 44});
    QCOMPARE_LT(std::abs(modelAbove(national, scratch_ / "geoid.tif").heightAt(place).value() - 1242), 1e-3);
  }

  void zippedTilesAreReadWhateverTheArchivesName() {
    fs::create_directory(scratch_ / "zipped");
    convert(scratch_ / "degree.tif", "SRTMHGT", scratch_ / "N46E008.hgt");
    for (const char* name : {"N46E008.hgt.zip", "N46E008.SRTMGL3.hgt.zip", "download.ZIP"}) {
      zip(scratch_ / "N46E008.hgt", scratch_ / "zipped" / name, "L32/N46E008.hgt");
      QCOMPARE(TerrainModel({scratch_ / "zipped" / name}, {}, findings_).sampleAt({46.75, 8.5}).value().stored_m,
               1200.0);
    }
    QVERIFY(TerrainModel({scratch_ / "zipped"}, {}, findings_).heightAt({46.75, 8.5}));
    zip(scratch_ / "degree.tif", scratch_ / "zipped/download.ZIP", "more.tif");
    VERIFY_CODE(test::errorOf([&] { TerrainModel({scratch_ / "zipped"}, {}, findings_); }), "several-rasters");
    std::ofstream(scratch_ / "cut.zip") << "PK";
    VERIFY_CODE(test::errorOf([&] { TerrainModel({scratch_ / "cut.zip"}, {}, findings_); }), "no-raster");
  }

  void manyTilesActAsOneRasterAndKeepFewFilesOpen() {
    constexpr int kTiles = 100;
    fs::create_directory(scratch_ / "tiles");
    for (int tile = 0; tile < kTiles; ++tile) {
      const float west = 40.0F * static_cast<float>(tile);
      const std::vector<float> heights{west + 10, west + 30, west + 10, west + 30};
      writeHeights(scratch_ / "tiles" / (std::to_string(tile) + ".tif"),
                   {utm_, {5e5 + 200 * tile, 51e5}, {100, 100}, 2, 2}, heights);
    }
    const auto openFiles = [] { return std::distance(fs::directory_iterator("/proc/self/fd"), {}); };
    const auto before = openFiles();
    Findings findings;
    const TerrainModel model({scratch_ / "tiles"}, {}, findings);
    for (int east = 55; east < 200 * kTiles - 50; east += 67)
      QCOMPARE_LT(std::abs(model.sampleAt(*utm_.toGeodetic({5e5 + east, 51e5 - 100})).value().stored_m - east / 5.0),
                  0.01);
    QCOMPARE_LT(openFiles() - before, 40);
    QCOMPARE(findings.warnings.size(), 1U);
    VERIFY_CONTAINS(findings.warnings[0].text, "99 other files");
  }

  void aModelTooLargeForMemoryIsReadWhereItIsAskedFor() {
    Dataset dataset =
        createGeoTiff(scratch_ / "huge.tif", {utm_, {4e5, 52e5}, {1, 1}, 200'000, 200'000}, Bands::kHeights, 512);
    float height = 321;
    QCOMPARE(dataset->GetRasterBand(1)->RasterIO(GF_Write, 150'000, 170'000, 8, 8, &height, 1, 1, GDT_Float32, 0, 0),
             CE_None);
    finishWriting(std::move(dataset));
    const TerrainModel model({scratch_ / "huge.tif"}, ellipsoidal_, findings_);
    QCOMPARE(model.heightAt(*utm_.toGeodetic({550'004, 5'029'996})).value(), 321.0);
  }
};

TRIPTYCH_TEST(FormatsTest)

}  // namespace triptych::terrain

#include "formats_test.moc"
