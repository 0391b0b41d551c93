#include "nav/aids/basemap/weak_matches.h"

#include "tests/support/test.h"

namespace triptych::nav {

class WeakMatchesTest : public QObject {
  Q_OBJECT

  const WorldFrame world_{Geodetic{46, 14, 0}};

  /// A match of 200 m of ground, some way north, that asks for a correction east.
  double add(WeakMatches& matches, double north_m, double east_m) const {
    const Registration found{.lead = 2,
                             .middle = {north_m, 0, 0},
                             .middle_on_map = world_.fromPlan({north_m, east_m}),
                             .side_m = 200,
                             .pixel_m = 2};
    return matches.add(world_, found, north_m / 50, 0.1);
  }

 private slots:
  void matchesOfOtherGroundThatAgreeConfirmEachOther() {
    WeakMatches matches;
    QCOMPARE(add(matches, 0, 40), 2.0);
    QCOMPARE(add(matches, 200, 42), 4.0);
    QCOMPARE(add(matches, 400, 39), 6.0);
  }

  void theSameGroundOrAnotherCorrectionAddsNothing() {
    WeakMatches matches;
    add(matches, 0, 40);
    QCOMPARE(add(matches, 50, 40), 2.0);
    QCOMPARE(add(matches, 400, -20), 2.0);
  }

  void aHypothesisLapses() {
    WeakMatches matches;
    add(matches, 0, 40);
    for (int i = 0; i < 8; ++i) QCOMPARE(matches.add(world_, {.record = {.reason = "nothing"}}, i, 0.1), 0.0);
    QCOMPARE(add(matches, 500, 40), 2.0);
  }
};

TRIPTYCH_TEST(WeakMatchesTest)

}  // namespace triptych::nav

#include "weak_matches_test.moc"
