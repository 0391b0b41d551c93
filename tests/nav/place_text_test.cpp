#include "nav/geometry/place_text.h"

#include "nav/maps/terrain_map.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {

class PlaceTextTest : public QObject {
  Q_OBJECT

 private slots:
  void everyNotationIsReadBack() {
    Noise noise(1);
    for (int i = 0; i < 200; ++i) {
      const Geodetic place{std::clamp(noise.normal(40), -79.0, 83.0), std::remainder(noise.normal(200), 360)};
      for (const Notation notation :
           {Notation::kDegrees, Notation::kDegreesAndMinutes, Notation::kUtm, Notation::kMgrs})
        QCOMPARE_LT(offsetFrom(placeFromText(placeText(place, notation)).value(), place).norm(), 1.5);
    }
  }

  void placesAreReadAsPeopleWriteThem() {
    // The Washington Monument.
    for (const char* text : {"38.889484, -77.035278", "38°53'22.1\"N 77°02'07.0\"W", "N38 53.369 W77 02.117",
                             "18S UJ 23478 06483", "18suj2347806483", "18N 323478 4306483"})
      QVERIFY2(placeFromText(text) && offsetFrom(*placeFromText(text), {38.889484, -77.035278}).norm() < 5, text);
    for (const char* text : {"", "north", "95, 10", "18S UJ 234 06"}) QVERIFY2(!placeFromText(text), text);
  }
};

TRIPTYCH_TEST(PlaceTextTest)

}  // namespace triptych::nav

#include "place_text_test.moc"
