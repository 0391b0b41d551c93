#include "ui/scan/scan_view.h"

#include "tests/support/flights.h"
#include "tests/ui/driver.h"

namespace triptych::ui {

class ScanViewTest : public QObject {
  Q_OBJECT

 private slots:
  void bothMosaicsAreShownLiveAndBrowsedAfterwards() {
    const test::Scratch home;
    test::useHome(home.path());
    test::Driver user;
    user.drop({test::scanFlight()});
    user.settle();
    const ScanView& view = user.part<ScanView>();
    std::size_t live_frames = 0;
    std::size_t in_new_track = 0;
    bool was_scan_shown = false;
    connect(&user.document(), &Document::liveChanged, &user.window(), [&] {
      const auto& live = user.document().live();
      if (live) live_frames = live->frames.size();
      if (live && live->track) in_new_track = live->track->size();
      was_scan_shown |= live && live->temporary && view.isVisible();
    });
    user.click("Run");
    user.settle();
    QCOMPARE_GT(live_frames, 0U);
    QCOMPARE(in_new_track, user.flight().solution().frames.size());
    QVERIFY(was_scan_shown && !user.document().live());

    user.click("Scan");
    for (const int frame : {13, 42}) {
      user.clickTimeline(user.flight().solution().frames[frame].t);
      user.settle();
      QVERIFY(view.picture().outlines.contains(frame));
      QCOMPARE_GT(view.picture().image.width(), 600);
    }
  }

  void aDistantCamerasGroundFillsTheFirstView() {
    OpenFlight flight;
    app::Solution& solution = flight.results.solution;
    solution.frames.emplace_back().footprint = {{0, 0, 0}, {100, 100, 0}};
    const auto firstViewWithCameraAt = [&](double north_m) {
      const nav::Trajectory track{{.position = solution.world.toGeodetic(Vector3d(north_m, 0, -100))}};
      flight.tracks.clear();
      flight.tracks.push_back({Layer::kBest, "", {}, Qt::SolidLine, track});
      return std::round(flight.boundsOfInterest().max().x());
    };
    QCOMPARE(firstViewWithCameraAt(200), 200.0);
    QCOMPARE(firstViewWithCameraAt(3000), 100.0);
  }
};

TRIPTYCH_TEST(ScanViewTest)

}  // namespace triptych::ui

#include "scan_view_test.moc"
