#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/matches/match_view.h"
#include "ui/scene/scene_view.h"

namespace triptych::ui {

/// ctest runs this with OpenGL withheld from Qt, and at twice the usual scale.
class NoOpenGlTest : public QObject {
  Q_OBJECT

 private slots:
  void allButThe3dViewWorks() {
    const test::Scratch scratch;
    test::useHome(scratch.path());
    test::Driver user({1100, 700});
    user.drop({test::smallFlight()});
    user.settle();
    user.press("Ctrl+R");
    user.settle();
    QVERIFY(user.part<SceneView>().lacksOpenGl());
    QCOMPARE(user.window().devicePixelRatioF(), 2.0);
    user.clickMap(user.flight().pointAt(25)->position);
    user.settle();
    QCOMPARE(user.part<MatchView>().canvas().picture().frames.at(0).number, 15);
  }
};

TRIPTYCH_TEST(NoOpenGlTest)

}  // namespace triptych::ui

#include "no_opengl_test.moc"
