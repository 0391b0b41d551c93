#include <fstream>

#include "terrain/raster/geotiff.h"
#include "terrain/raster/terrain_model.h"
#include "terrain/surface/fitted_surface.h"
#include "tests/support/test.h"

namespace triptych::terrain {
namespace {

using test::inputErrorOf;
using test::joined;

constexpr nav::Geodetic kMiddle{46.6, 15, 0};  // On its UTM zone's meridian, where grid north is north.
const Declared kEllipsoidal{HeightDatum::kEllipsoid};

/// Two kilometres square around `kMiddle`, with heights by the metres east of it.
std::filesystem::path writeModel(const std::filesystem::path& file, const std::function<double(double)>& height) {
  const Crs crs = Crs::utmAt(kMiddle);
  std::vector<float> heights(100UL * 100);
  for (std::size_t i = 0; i < heights.size(); ++i)
    heights[i] = static_cast<float>(height(20.0 * static_cast<double>(i % 100) - 990));
  writeHeights(file, {crs, *crs.toMap(kMiddle) + Vector2d(-1000, 1000), {20, 20}, 100, 100}, heights);
  return file;
}

nav::Geodetic eastBy(double metres) {
  return nav::WorldFrame(kMiddle).fromPlan({0, metres});
}

}  // namespace

class TerrainTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  Findings findings_;

 private slots:
  void givesHeightAndSlope() {
    const TerrainModel model({writeModel(scratch_ / "slope.tif", [](double east) { return 500 + east / 10; })},
                             kEllipsoidal, findings_);
    QCOMPARE_LT(std::abs(*model.heightAt(eastBy(123)) - 512.3), 0.02);
    QCOMPARE_LT((*model.slopeAt(kMiddle) - Vector2d(0, 0.1)).norm(), 1e-3);
    QVERIFY(!model.heightAt(eastBy(1100)));
  }

  void geoidIsAddedBeforeARayIsCast() {
    QCOMPARE_LT(std::abs(geoidHeight({0, 0}) - 17.16), 0.05);  // NGA's published value.
    const TerrainModel model({writeModel(scratch_ / "flat.tif", [](double) { return 100; })}, {HeightDatum::kEgm96},
                             findings_);
    QCOMPARE(model.sampleAt(kMiddle)->stored_m, 100.0);
    const nav::WorldFrame world({kMiddle.lat_deg, kMiddle.lon_deg, 200 + geoidHeight(kMiddle)});
    const auto hit = model.castRay(world, {Vector3d::Zero(), Vector3d(1, 0, 1).normalized()});
    QCOMPARE_LT((*hit - Vector3d(100, 0, 100)).norm(), 0.05);
  }

  void aRayStopsAtTheFirstRidge() {
    const TerrainModel model(
        {writeModel(scratch_ / "ridge.tif", [](double east) { return std::max(0.0, 150 - std::abs(east - 300)); })},
        kEllipsoidal, findings_);
    const nav::WorldFrame world({kMiddle.lat_deg, kMiddle.lon_deg, 150});
    QCOMPARE_LT(std::abs(model.castRay(world, {Vector3d::Zero(), Vector3d(0, 5, 1).normalized()})->y() - 250), 0.5);
    QVERIFY(!model.castRay(world, {Vector3d::Zero(), Vector3d(0, -5, -1).normalized()}));
  }

  void voidsAreUnknownAndDoNotBleed() {
    for (const double marker : {-32768.0, 32767.0, std::nan("")}) {
      const TerrainModel model(
          {writeModel(scratch_ / "void.tif", [&](double east) { return east > 0 ? marker : 300; })}, kEllipsoidal,
          findings_);
      QCOMPARE(model.heightAt(eastBy(-12)).value_or(0), 300.0);
      QVERIFY(!model.heightAt(eastBy(-5)));
      QVERIFY(!model.heightAt(eastBy(200)));
    }
  }

  void feetAreConverted() {
    const TerrainModel model({writeModel(scratch_ / "feet.tif", [](double) { return 1000; })},
                             {HeightDatum::kEllipsoid, parseHeightUnit("us-ft", "")}, findings_);
    QCOMPARE_LT(std::abs(*model.heightAt(kMiddle) - 304.8006), 1e-4);
  }

  void anUnstatedDatumIsSaidToBeAssumed() {
    Findings findings;
    const TerrainModel model({writeModel(scratch_ / "plain.tif", [](double) { return 0; })}, {}, findings);
    QCOMPARE(*model.heightAt(kMiddle), geoidHeight(kMiddle));
    VERIFY_CODE(findings.warnings, "terrain-datum-assumed");
  }

  void aGridWithNoCrsNamesTheOption() {
    std::ofstream(scratch_ / "grid.asc") << "ncols 2\nnrows 2\nxllcorner 14\nyllcorner 46\ncellsize 1\n7 7\n7 7\n";
    VERIFY_CODE(test::errorOf([&] { TerrainModel({scratch_ / "grid.asc"}, {}, findings_); }), "no-crs");
    const TerrainModel model({scratch_ / "grid.asc"}, {HeightDatum::kEllipsoid, {}, Crs("EPSG:4326", "")}, findings_);
    QCOMPARE(*model.heightAt(kMiddle), 7.0);
  }

  void anImageIsNotTakenForHeights() {
    std::ofstream(scratch_ / "image.vrt") << R"(<VRTDataset rasterXSize="2" rasterYSize="2"><SRS>EPSG:4326</SRS>
        <GeoTransform>14,1,0,47,0,-1</GeoTransform><VRTRasterBand dataType="Byte"/><VRTRasterBand dataType="Byte"/>
        <VRTRasterBand dataType="Byte"/></VRTDataset>)";
    VERIFY_CODE(test::errorOf([&] { TerrainModel({scratch_ / "image.vrt"}, {}, findings_); }), "not-heights");
  }

  void fittedSurfaceFollowsTheGroundAndNotStrays() {
    const nav::WorldFrame world(kMiddle);
    std::vector<Vector3d> points;
    for (int north = -100; north <= 100; north += 4) {
      for (int east = -100; east <= 100; east += 4)
        points.emplace_back(north, east, points.size() % 37 == 0 ? -300 : -10 * std::sin(east / 40.0));
    }
    QCOMPARE_LT(std::abs(*FittedSurface(world, points, 5).heightAt(eastBy(60)) - 10 * std::sin(1.5)), 0.3);
  }
};

TRIPTYCH_TEST(TerrainTest)

}  // namespace triptych::terrain

#include "terrain_test.moc"
