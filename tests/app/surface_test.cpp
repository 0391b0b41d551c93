#include "app/files/json.h"
#include "app/settings/edits.h"
#include "mosaic/image/map_image.h"
#include "terrain/raster/terrain_model.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"

namespace triptych::app {

class SurfaceTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  [[nodiscard]] std::string project() const { return scratch_ / "project"; }
  [[nodiscard]] static nav::Geodetic groundIn(int frame, const Vector2d& pixel) {
    return test::truePin(test::smallFlight(), frame, pixel).place;
  }

  test::Outcome exportAs(const char* format, const char* file, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"export", project(), "--format", format, "--out", scratch_ / file});
    return test::triptych(more);
  }

 private slots:
  void initTestCase() {
    QCOMPARE(test::triptych({"run", test::smallFlight(), "--out", project(), "--surface", "dense", "--layers"}).status,
             0);
  }

  void placesAreFoundOnItAndItIsExportedOnAnyGrid() {
    const nav::Geodetic truth = groundIn(8, {220, 130});
    const Json located =
        Json::parse(test::triptych({"locate", project(), "--at", toText(std::vector{truth}), "--json"}).out);
    QCOMPARE_LT(std::abs(located["height_m"].get<double>() - truth.height_m), 2.0);
    QCOMPARE(exportAs("surface", "own.tif").status, 0);
    QCOMPARE(exportAs("surface", "other.tif", {"--crs", "EPSG:4326", "--gsd", "2", "--heights", "egm96"}).status, 0);
    for (const char* file : {"own.tif", "other.tif"}) {
      Findings findings;
      const terrain::TerrainModel model({scratch_ / file}, {}, findings);
      QCOMPARE_LT(std::abs(model.heightAt(truth).value() - located["height_m"].get<double>()), 0.5);
      QVERIFY(std::isnan(mosaic::MapImage(scratch_ / file).readValues({0, 0, 1, 1}, {1, 1})(0, 0)));
    }
  }

  void aMosaicIsCompressedAsAsked() {
    for (const char* name : {"zstd", "jpeg", "webp"}) {
      QCOMPARE(exportAs("geotiff", "small.tif", {"--compression", name}).status, 0);
      const mosaic::MapImage whole(scratch_ / "project/mosaic.tif");
      const cv::Rect all({}, whole.size());
      QCOMPARE_LT(cv::norm(mosaic::MapImage(scratch_ / "small.tif").read(all, all.size()), whole.read(all, all.size()),
                           cv::NORM_L1) /
                      all.area(),
                  name[0] == 'z' ? 1e-9 : 12);
      QCOMPARE_LT(fs::file_size(scratch_ / "small.tif"),
                  fs::file_size(scratch_ / "project/mosaic.tif") / (name[0] == 'z' ? 1 : 3));
    }
    VERIFY_CODE(exportAs("geotiff", "small.tif", {"--compression", "zip"}).findings, "unknown-name");
  }

  void anAreaIsFilledFromTheFrameThatIsChosen() {
    const std::string area =
        toText(std::vector{groundIn(6, {150, 20}), groundIn(6, {250, 20}), groundIn(6, {200, 70})});
    const auto sourceThere = [&] {
      const mosaic::MapImage sources(scratch_ / "project/mosaic-source.tif");
      const Vector2d pixel = sources.pixelOf(groundIn(6, {200, 40})).value();
      return sources.readValues({cvRound(pixel.x()), cvRound(pixel.y()), 1, 1}, {1, 1})(0, 0);
    };
    QCOMPARE_NE(sourceThere(), 6.0F);
    QCOMPARE(test::triptych({"run", project(), "--fill-from", "6@" + area}).status, 0);
    QCOMPARE(sourceThere(), 6.0F);
  }

  void anotherSurfaceLeavesNoDenseOneBehind() {
    QCOMPARE(test::triptych({"run", project(), "--surface", "smooth"}).status, 0);
    QVERIFY(!fs::exists(scratch_ / "project/surface.tif"));
    QCOMPARE(exportAs("surface", "smooth.tif").status, 0);
    QVERIFY(std::isnan(mosaic::MapImage(scratch_ / "smooth.tif").readValues({0, 0, 1, 1}, {1, 1})(0, 0)));
    VERIFY_CODE(
        test::triptych({"run", test::smallFlight() / "frames", "--out", scratch_ / "other", "--surface", "terrain"})
            .findings,
        "option-needs-another");
  }
};

TRIPTYCH_TEST(SurfaceTest)

}  // namespace triptych::app

#include "surface_test.moc"
