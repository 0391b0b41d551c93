#include <QLineEdit>
#include <QSpinBox>
#include <QTreeWidget>

#include "app/files/text_file.h"
#include "app/flight/trajectory_file.h"
#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/export/export_dialog.h"
#include "ui/style/style.h"
#include "ui/triplets/triplet_view.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

/// How far the error at the end is from that at the start.
double driftOf(const nav::Trajectory& track, const nav::Trajectory& truth) {
  const auto errors = nav::errorsAgainst(track, truth);
  return (errors.back().position - errors.front().position).norm();
}

double driftIn(test::Driver& user) {
  return driftOf(user.flight().solution().best, user.flight().truth);
}

void openWithNoAids(test::Driver& user, const fs::path& flight) {
  user.answerWithFile(flight);
  user.press("Ctrl+O");
  user.settle();
  for (const char* aid : {"GNSS", "Images", "Loops", "Terrain"}) user.click(aid);
}

void pressAndSettle(test::Driver& user, const char* keys) {
  user.press(keys);
  user.settle();
}

void exportTrack(test::Driver& user, const fs::path& file) {
  user.press("Ctrl+E");
  auto& dialog = user.part<ExportDialog>();
  user.choose("--format", "csv", &dialog);
  user.type(user.part<QLineEdit>("--out", &dialog), toQt(file));
  user.click("Export", &dialog);
  user.settle();
}

}  // namespace

class AnalystTest : public QObject {
  Q_OBJECT

 private slots:
  void aDriftedFlightIsMended_data() {
    QTest::addColumn<bool>("is_recorded");
    QTest::newRow("a small flight") << false;
    QTest::newRow("the loop flight") << true;
  }

  void aDriftedFlightIsMended() {
    QFETCH(bool, is_recorded);
    const fs::path data = qgetenv("TRIPTYCH_TEST_DATA").toStdString();
    if (is_recorded && data.empty()) QSKIP("TRIPTYCH_TEST_DATA is not set");
    const test::Scratch scratch;
    test::useHome(scratch.path());
    std::optional<test::Driver> user(std::in_place);
    openWithNoAids(*user, is_recorded ? data / "flights/loop" : test::returningFlight());
    user->click("Run");
    pressAndSettle(*user, "Esc");
    VERIFY_CONTAINS(user->banner(), "Cancelled");
    QVERIFY(!app::hasResults(user->document().project().folder));
    user->click("Run");
    user->settle();
    const double drifted = driftIn(*user);
    QCOMPARE_GT(drifted, 200.0);

    user->click("Triplets");
    user->clickTimeline(user->flight().solution().frames.back().t);
    user->settle();
    auto& partners = user->part<QTreeWidget>("Partners");
    QTest::mouseClick(partners.viewport(), Qt::LeftButton, {},
                      partners.visualItemRect(partners.topLevelItem(0)).center());
    user->settle();
    QCOMPARE_GT(user->selection().triplet().value().correction_ned.value().norm(), drifted / 2);
    QCOMPARE(user->part<TripletView>().canvas().picture().frames.size(), 3U);
    user->click("Apply the triplet");
    user->settle();
    const double mended = driftIn(*user);
    QCOMPARE_LT(mended, 30.0);
    QVERIFY(user->flight().track(Layer::kBefore) != nullptr);
    pressAndSettle(*user, "Ctrl+Z");
    QCOMPARE(driftIn(*user), drifted);
    pressAndSettle(*user, "Ctrl+Shift+Z");
    pressAndSettle(*user, "Ctrl+S");
    const fs::path folder = user->document().project().folder;

    user.emplace();
    user->answerWithFile(folder / app::kProjectFile);
    pressAndSettle(*user, "Ctrl+Shift+O");
    QVERIFY(!user->document().isStale());
    exportTrack(*user, scratch / "track.csv");
    QCOMPARE_LT(std::abs(driftOf(app::readTrajectory(scratch / "track.csv"), user->flight().truth) - mended), 1e-3);
    const std::string by_window = app::readText(folder / "trajectory.csv");
    QCOMPARE(test::triptych({"run", folder, "--no-mosaic"}).status, 0);
    QVERIFY(app::readText(folder / "trajectory.csv") == by_window);
  }

  void tiePointsAreAddedAndDeletedByHand() {
    const test::Scratch scratch;
    test::useHome(scratch.path());
    test::Driver user;
    openWithNoAids(user, test::returningFlight());
    pressAndSettle(user, "Ctrl+R");
    pressAndSettle(user, "Ctrl+4");
    for (const auto& [box, frame] :
         {std::pair("Frame A", "10"), std::pair("Frame B", "11"), std::pair("Frame C", "47")})
      user.type(user.part<QSpinBox>(box), frame);
    user.settle();
    FrameCanvas& canvas = user.part<TripletView>().canvas();
    const auto links = canvas.picture().links(0, 2);
    const auto clickAt = [&](std::size_t frame, const Vector2d& pixel) {
      QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.frameLayout().toScreen(frame, pixel).toPoint());
    };
    user.click("Delete tie points");
    clickAt(2, links.front().second);
    user.settle();
    QCOMPARE(canvas.picture().links(0, 2).size(), links.size() - 1);

    user.click("Add tie points");
    clickAt(0, links.front().first);
    clickAt(2, links.front().second);
    QTest::keyClick(&canvas, Qt::Key_Return);
    user.settle();
    QCOMPARE(canvas.picture().links(0, 2).size(), links.size());
    QCOMPARE_LT((user.document().options().points.added.at(0).at(47) - links.front().second).norm(), 2.0);
    user.click("Delete tie points");
    clickAt(2, links.front().second);
    QVERIFY(user.document().options().points.added.empty());
  }
};

TRIPTYCH_TEST(AnalystTest)

}  // namespace triptych::ui

#include "analyst_test.moc"
