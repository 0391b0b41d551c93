#include "app/files/json.h"
#include "app/geolocation/placed_marks.h"
#include "app/review/located_flight.h"
#include "app/video/video_file.h"
#include "nav/geometry/statistics.h"
#include "nav/maps/terrain_map.h"
#include "terrain/vector/vector_layer.h"
#include "tests/support/basemaps.h"
#include "tests/support/desk_trials.h"

namespace triptych::app {

class GeolocationTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  fs::path flight_;

  [[nodiscard]] std::string project() const { return scratch_ / "project"; }

 private slots:
  void initTestCase() { flight_ = test::runRenderedVideo(scratch_.path(), 1, 8); }

  void pixelsOfAnyFrameAreLocated() {
    test::ClickScore score;
    score.add(flight_, project());
    QCOMPARE_GT(score.clicks[1], 10);
    QCOMPARE_GE(score.within_ce90[1], score.clicks[1] * 7 / 10);
    const Json answer =
        Json::parse(test::triptych({"locate", project(), "--time", "3.3", "--pixel", "100,80", "--json"}).out);
    QCOMPARE_LT(
        nav::offsetFrom(test::truePin(flight_, 33, {100, 80}).place, {answer["lat_deg"], answer["lon_deg"]}).norm(),
        2 * answer["ce90_m"].get<double>());
    VERIFY_CODE(test::triptych({"locate", project(), "--time", "30", "--pixel", "1,1"}).findings, "out-of-range",
                "--time");
    VERIFY_CODE(test::triptych({"locate", project(), "--time", "3", "--pixel", "700,1"}).findings, "out-of-range",
                "--pixel");
  }

  void marksAreExportedWithChipsAndClips() {
    QCOMPARE(
        test::triptych(
            {"run", project(), "--annotate",
             R"({"name": "=Field", "shape": "area", "frames": [{"time": 3.3, "pixels": [[100, 80], [300, 80], [200, 200]]}]})"})
            .status,
        0);
    const auto exported = [&](const char* format, const char* file, std::vector<std::string> more = {}) {
      more.insert(more.begin(), {"export", project(), "--format", format, "--out", scratch_ / file});
      return test::triptych(more).status;
    };
    QCOMPARE(exported("marks", "marks.gpkg"), 0);
    QCOMPARE_LT(nav::offsetFrom(terrain::readOutline(scratch_ / "marks.gpkg").at(0),
                                test::truePin(flight_, 33, {100, 80}).place)
                    .norm(),
                8.0);
    QCOMPARE(exported("chip", "chip.png", {"--name", "=Field"}), 0);
    QCOMPARE(mosaic::readImage(scratch_ / "chip.png", mosaic::Colour::kRgb, INT_MAX).pixels.cols, 420);
    QCOMPARE(exported("chip", "other.png", {"--name", "Barn"}), 2);
    QCOMPARE(exported("clip", "clip.mp4", {"--span", "2.95:3.95"}), 0);
    int frames = 0;
    for (VideoReader clip(scratch_ / "clip.mp4"); clip.next();) ++frames;
    QCOMPARE(frames, 10);
    VERIFY_CONTAINS(readText(scratch_ / "project" / "report.html"), "<h3>=Field</h3>");
  }

  void unsoundMarksAreRefused() {
    for (const char* text : {"Barn", R"({"name": "a"})", R"({"name": "a", "places": [[95, 0]]})",
                             R"({"name": "a", "shape": "area", "places": [[1, 2], [1, 3]]})",
                             R"({"name": "a", "colour": "red", "places": [[1, 2]]})"})
      VERIFY_CODE(test::errorOf([&] { parseAnnotation(text, "--annotate"); }), "invalid-mark");
  }

  void aVectorFileIsABoundary() {
    writeFile(scratch_ / "site.kml",
              "<kml "
              "xmlns='http://www.opengis.net/kml/"
              "2.2'><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>8.9,47.25 8.9008,47.25 "
              "8.9008,47.2505 8.9,47.25</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>");
    QCOMPARE(test::triptych({"run", project(), "--boundary", scratch_ / "site.kml"}).status, 0);
    const mosaic::MosaicFacts facts = loadResults(loadProject(project())).mosaic.value();
    QCOMPARE_LT(facts.width * facts.gsd_m, 70.0);
  }
};

TRIPTYCH_TEST(GeolocationTest)

}  // namespace triptych::app

#include "geolocation_test.moc"
