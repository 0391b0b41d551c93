#include <QComboBox>
#include <QLineEdit>

#include "app/files/text_file.h"
#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/document/open_group.h"
#include "ui/export/export_dialog.h"
#include "ui/graph/graph_view.h"
#include "ui/style/style.h"
#include "ui/triplets/triplet_view.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;

void clickAndSettle(test::Driver& user, const char* text) {
  user.click(text);
  user.settle();
}

double finalError(const OpenFlight& flight) {
  return test::score({flight.solution().best.back()}, flight.project.input / "truth.csv").rms_m;
}

}  // namespace

/// Several vehicles in the window.
class GroupTest : public QObject {
  Q_OBJECT

  const fs::path leader_ = test::formationFlights() / "leader";
  const fs::path follower_ = test::formationFlights() / "follower";

 private slots:
  void twoFlightsAreRunReviewedAndExported() {
    const test::Scratch scratch;
    test::useHome(scratch.path());
    test::Driver user;
    user.drop({leader_, follower_});
    user.settle();
    clickAndSettle(user, "Run");
    const OpenGroup& group = *user.flight().group;
    QVERIFY(group.flights[0].colour() != group.flights[1].colour());
    QVERIFY(std::ranges::any_of(group.links, [](const Link& link) { return link.record->accepted; }));

    clickAndSettle(user, "Graph");
    auto& view = user.part<GraphView>();
    const UpdateGraph::Node node = view.graph().updates.at(0).node;
    QCOMPARE(view.graph().ancestryOf(node).size(), 2U);
    QCOMPARE(view.graph().ancestryOf({1, 1}).size(), 1U);
    QTest::mouseClick(&view, Qt::LeftButton, {}, view.pointOf(node).toPoint());
    user.settle();
    QCOMPARE(user.part<QComboBox>("Vehicle").currentText(), "follower");
    QCOMPARE(user.selection().time(), node.t);
    QVERIFY(!user.document().isStale());

    user.press("Ctrl+E");
    auto& dialog = user.part<ExportDialog>();
    user.choose("--format", "csv", &dialog);
    user.click("A file for each vehicle, with its name added", &dialog);
    user.type(user.part<QLineEdit>("--out", &dialog), toQt(scratch / "track.csv"));
    user.click("Export", &dialog);
    user.settle();
    QVERIFY(app::readText(scratch / "track-leader.csv") != app::readText(scratch / "track-follower.csv"));
  }

  void aTripletIsPickedAcrossVehicles() {
    const test::Scratch scratch;
    test::useHome(scratch.path());
    std::optional<test::Driver> user(std::in_place);
    user->drop({test::formationFlights()});
    user->settle();
    for (const char* vehicle : {"leader", "follower"}) {
      user->choose("Vehicle", vehicle);
      for (const char* aid : {"Other vehicles", "Terrain"}) clickAndSettle(*user, aid);
    }
    clickAndSettle(*user, "Run");
    const double alone = finalError(user->flight());
    QCOMPARE_GT(alone, 20.0);

    user->click("Triplets");
    user->clickTimeline(26);
    user->settle();
    QCOMPARE(user->selection().sharedTriplet().value().frames[0].vehicle, "leader");
    QCOMPARE(user->part<TripletView>().canvas().picture().frames.size(), 3U);
    clickAndSettle(*user, "Apply the triplet");
    QCOMPARE_LT(finalError(user->flight()), 5.0);
    user->press("Ctrl+Z");
    user->settle();
    QCOMPARE(finalError(user->flight()), alone);
    user->press("Ctrl+Shift+Z");
    user->settle();

    const fs::path folder = user->document().project().folder;
    user.emplace();
    user->drop({folder});
    user->settle();
    QVERIFY(!user->document().isStale());
    QCOMPARE(user->flight().group->links.size(), 1U);
  }
};

TRIPTYCH_TEST(GroupTest)

}  // namespace triptych::ui

#include "group_test.moc"
