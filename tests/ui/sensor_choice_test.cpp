#include <QComboBox>

#include "tests/support/photo_files.h"
#include "tests/ui/driver.h"
#include "ui/map/layers_panel.h"

namespace triptych::ui {

class SensorChoiceTest : public QObject {
  Q_OBJECT

 private slots:
  void eachSensorsMosaicCanBeShown() {
    const test::Scratch scratch;
    test::useHome(scratch.path());
    test::Driver user;
    user.drop({test::makeBandPhotos(scratch / "bands")});
    user.settle();
    user.click("Run");
    user.settle();
    const auto first = user.part<LayersPanel>().shownMosaic();
    user.choose("Sensor", "Mosaic of red");
    user.settle();
    QVERIFY(first && user.part<LayersPanel>().shownMosaic() != first);
    QVERIFY(user.part<LayersPanel>().shownMosaic() == user.flight().mosaics_by_kind.at(1));
  }
};

TRIPTYCH_TEST(SensorChoiceTest)

}  // namespace triptych::ui

#include "sensor_choice_test.moc"
