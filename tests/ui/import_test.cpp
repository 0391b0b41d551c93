#include "app/import/import.h"

#include <QComboBox>
#include <QLabel>

#include "app/files/text_file.h"
#include "tests/support/flights.h"
#include "tests/support/rewritten.h"
#include "tests/ui/driver.h"
#include "ui/import/import_dialog.h"
#include "ui/video/video_view.h"

namespace triptych::ui {

class ImportTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

 private slots:
  void initTestCase() { test::useHome(scratch_.path()); }

  void aVideoDroppedWithItsLogPlaysBesideItsFootprint() {
    const app::Flight flight = app::importFlight(test::smallFlight());
    test::writeVideo(flight, scratch_ / "clip.mp4");
    app::writeFile(scratch_ / "log.ulg", test::toUlog(test::streamsOf(flight, 50)));
    test::Driver user;
    user.drop({scratch_ / "log.ulg", scratch_ / "clip.mp4"});
    user.settle();
    QCOMPARE(user.flight().recording->fixes.size(), flight.fixes.size());
    user.click("Run");
    user.settle();
    QVERIFY(user.flight().mosaic);
    for (const int frame : {12, 3, 4}) {
      user.selection().setFrame(frame);
      user.settle();
      QVERIFY(user.part<VideoView>().isVisible() && !user.selection().frame()->footprint.empty());
      QCOMPARE_LT(
          std::abs(user.part<VideoView>().picture().moment.t - user.flight().recording->video->start_t - frame / 0.6),
          0.01);
    }
  }

  void tablesAreDeclaredAgainstAPreview() {
    app::writeFile(scratch_ / "sensor.csv",
                   test::replaced(app::readText(test::smallFlight() / "imu.csv"), "gx", "first"));
    std::filesystem::copy(test::smallFlight() / "gnss.csv", scratch_.path());
    test::Driver user;
    user.drop({scratch_ / "sensor.csv", scratch_ / "gnss.csv"});
    user.waitFor([&] { return user.window().findChild<ImportDialog*>() != nullptr; });
    user.settle();
    auto& dialog = user.part<ImportDialog>();
    VERIFY_CONTAINS(user.part<QLabel>("Import fault").text().toStdString(), "is given as gx");
    user.choose("imu column first", "gx", &dialog);
    user.choose("imu force_unit", "g", &dialog);
    user.settle();
    VERIFY_CONTAINS(user.part<QLabel>("Import fault").text().toStdString(), "not 9.8");
    user.choose("imu force_unit", "m/s2", &dialog);
    user.settle();
    VERIFY_CONTAINS(user.part<QLabel>("Import facts").text().toStdString(), "samples at 50 Hz");
    user.click("Import", &dialog);
    user.settle();
    QVERIFY(user.flight().recording->hasImu() && !user.flight().recording->fixes.empty());
  }

  void aBarometersTableIsShownWithItsUnit() {
    app::writeFile(scratch_ / "air.csv", "time,pressure_mbar\n0,966.1\n0.5,966.1\n1,966.0\n");
    test::Driver user;
    user.drop({test::smallFlight() / "imu.csv", scratch_ / "air.csv"});
    user.waitFor([&] { return user.window().findChild<ImportDialog*>() != nullptr; });
    user.settle();
    QCOMPARE(user.part<QComboBox>("barometer column pressure_mbar").currentText(), "pressure_pa");
    QCOMPARE(user.part<QComboBox>("barometer pressure_unit").currentText(), "hpa");
    VERIFY_CONTAINS(user.part<QLabel>("Import facts").text().toStdString(), "Barometer");
  }

  void klvWithWrongSumsOpensOnceThatIsAllowed() {
    std::string bytes = test::toKlv(test::sampleStreams().fixes);
    for (std::size_t end = bytes.size(); end > 0; end -= bytes.size() / 5) bytes[end - 1] ^= 1;
    app::writeFile(scratch_ / "turret.klv", bytes);
    test::Driver user;
    user.whenAsked([&](QWidget& dialog) { user.click("Yes", &dialog); });
    user.drop({scratch_ / "turret.klv"});
    user.waitFor([&] { return user.document().isOpen(); });
    user.settle();
    user.click("Run");
    user.settle();
    QCOMPARE(user.flight().solution().best.size(), 5U);
  }
};

TRIPTYCH_TEST(ImportTest)

}  // namespace triptych::ui

#include "import_test.moc"
