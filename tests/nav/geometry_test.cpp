#include "nav/geometry/earth.h"
#include "nav/geometry/point_index.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/spread.h"
#include "nav/sensors/camera.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {

class GeometryTest : public QObject {
  Q_OBJECT

 private slots:
  void theIndexFindsWhatAFullSearchWould() {
    Noise noise(1);
    std::vector<PointIndex::Entry> entries;
    // Whole metres, so that many are equally far.
    for (int i = 0; i < 300; ++i) entries.push_back({i, Vector3d(noise.normal(5), noise.normal(5), 0).array().round()});
    const PointIndex index(entries);
    const auto isEven = [](int number) { return number % 2 == 0; };
    for (std::size_t from = 0; from < 20; ++from) {
      std::set<std::pair<double, int>> all;
      for (const auto& [number, place] : entries) {
        if (const double apart = (place - entries[from].place).norm(); isEven(number) && apart <= 3)
          all.emplace(apart, number);
      }
      std::vector<int> expected;
      for (auto at = all.begin(); at != all.end() && expected.size() < 10; ++at) expected.push_back(at->second);
      QCOMPARE(index.nearest(entries[from].place, 10, isEven, 3), expected);
    }
  }

  void worldIsNorthEastDownAcrossTheDateLine() {
    const WorldFrame world({0, 179.9995, 100});
    const Vector3d point = world.toWorld({0.001, -179.9995, 90});
    QCOMPARE_LT((point - Vector3d(110.576, 111.321, 10.002)).norm(), 0.01);
    QCOMPARE_LT(std::abs(world.toGeodetic(point).lon_deg + 179.9995), 1e-9);
  }

  void gravityIsWgs84s() {
    QCOMPARE_LT(std::abs(WorldFrame({0, 0, 0}).gravity({0, 0, 0}).z() - 9.7803253), 1e-6);
    QCOMPARE_LT(std::abs(WorldFrame({90, 0, 0}).gravity({0, 0, 0}).z() - 9.8321849), 1e-6);
  }

  void gimbalAnglesFollowTheFlightFolder() {
    const auto differs = [](const Vector3d& a, const Vector3d& b) { return (a - b).norm() > 1e-9; };
    QVERIFY(!differs(panTiltRotation(0, 0) * Vector3d(0, -1, 0), {1, 0, 0}));
    QVERIFY(!differs(panTiltRotation(kPi / 2, 0) * Vector3d::UnitZ(), {0, 1, 0}));
    QVERIFY(!differs(panTiltRotation(0, kPi / 2) * Vector3d::UnitZ(), {1, 0, 0}));
    QCOMPARE_LT(lineOfSightRotation({0, -kPi / 2, 0}).angularDistance(panTiltRotation(0, 0)), 1e-9);
  }

  void bothSpellingsOfNadirAgree() {
    const Quaterniond rolled = lineOfSightRotation(Vector3d(180, -90, 30) * radians(1));
    QCOMPARE_LT(rolled.angularDistance(lineOfSightRotation(Vector3d(0, -90, -150) * radians(1))), 1e-9);
  }

  void lensInvertsAndItsJacobianIsRight() {
    const Camera camera{640, 480, 500, 510, 322, 236, {-0.25, 0.07, 0.001, -0.002, 0.01}};
    const Vector2d pixel(15, 460);
    const Vector2d point = camera.normalise(pixel);
    QCOMPARE_LT((*camera.project(point.homogeneous()) - pixel).norm(), 1e-5);
    for (const int axis : {0, 1}) {
      const Vector2d step = 1e-6 * Vector2d::Unit(axis);
      const Vector2d slope =
          (*camera.project((point + step).homogeneous()) - *camera.project((point - step).homogeneous())) / 2e-6;
      QCOMPARE_LT((slope - camera.pixelJacobian(point).col(axis)).norm(), 1e-4);
    }
  }

  void pointsAsideDoNotFoldBackIntoTheImage() {
    const Camera camera{640, 480, 700, 700, 320, 240, {-0.2}};
    QVERIFY(camera.project({0.4, 0, 1}));
    QVERIFY(!camera.project({2.2, 0, 1}));
    QVERIFY(!camera.project({0, 0, -1}));
  }

  void angleJacobianIsRight() {
    const Vector3d rpy(0.3, -0.7, 2.1);
    const Vector3d turn(1e-7, -2e-7, 3e-7);
    const Vector3d change = rpyFromRotation(expRotation(turn) * rotationFromRpy(rpy)) - rpy;
    QCOMPARE_LT((change - rpyJacobian(rpy) * turn).norm(), 1e-12);
  }

  void aLonePointBeatsACrowdOfBetterOnes() {
    std::vector<Vector2d> pixels(200, Vector2d(10, 10));
    pixels.emplace_back(900, 900);
    const std::vector<std::size_t> chosen = spreadOver(pixels, {1000, 1000}, 30);
    QCOMPARE(chosen.size(), 30U);
    QCOMPARE(std::ranges::count(chosen, 200U), 1);
  }
};

TRIPTYCH_TEST(GeometryTest)

}  // namespace triptych::nav

#include "geometry_test.moc"
