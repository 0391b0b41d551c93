#include "nav/papers/constraints.h"

#include "nav/geometry/rotation.h"
#include "nav/papers/implicit_rows.h"
#include "nav/simulation/sensors.h"
#include "nav/tracks/constraint_model.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

const Camera kCamera = Camera::ideal(640, 480, 600);
const Vector3d kLandmark(15, -20, 100);

std::map<int, Pose> posesOf(int count) {
  const std::array<Pose, 4> all{
      Pose{rotationFromRpy({0.02, 0, 0.1}), {0, 0, 0}}, Pose{rotationFromRpy({0, 0.05, 0.2}), {10, 1, 0}},
      Pose{rotationFromRpy({-0.03, 0, 2.9}), {24, 6, 2}}, Pose{rotationFromRpy({0.04, -0.02, 1}), {35, -3, -9}}};
  std::map<int, Pose> poses;
  for (int i = 0; i < count; ++i) poses[i] = all.at(i);
  return poses;
}

Track trackOf(const Vector3d& landmark, const std::map<int, Pose>& poses, double noise_px = 0) {
  Noise noise(3);
  Track track;
  for (const auto& [frame, pose] : poses)
    track.push_back(
        observe(kCamera, frame, *kCamera.project(pose.inverse() * landmark) + noise.normal3(noise_px).head<2>(), 1));
  return track;
}

ImplicitRows rowsAt(Constraint constraint, const std::map<int, Pose>& poses, const Track& track) {
  std::vector<LineOfSight> views;
  for (const Observation& seen : track)
    views.push_back({poses.at(seen.frame).rotation.toRotationMatrix(), poses.at(seen.frame).position, seen.point});
  return constraint == Constraint::kTrifocal ? trifocalRows(views) : threeViewRows(views, true);
}

std::map<int, Pose> moved(std::map<int, Pose> poses, int column, double step) {
  poses[column / 6] = corrected(poses[column / 6], step * Vector6d::Unit(column % 6));
  return poses;
}

MatrixXd informationOf(const UpdateMethod& method, const std::map<int, Pose>& poses) {
  const Rows rows = ConstraintModel({trackOf(kLandmark, poses)}, {method}).linearise({.poses = poses}).rows;
  return rows.jacobian.transpose() * rows.jacobian;
}

}  // namespace

class ConstraintsTest : public QObject {
  Q_OBJECT

  static void addForms() {
    QTest::addColumn<Constraint>("constraint");
    QTest::addColumn<int>("views");
    for (const int views : {3, 4}) {
      QTest::addRow("three-view of %d", views) << Constraint::kThreeView << views;
      QTest::addRow("trifocal of %d", views) << Constraint::kTrifocal << views;
    }
  }

 private slots:
  void rowsVanishOnlyWhereViewsAgree_data() { addForms(); }
  void rowsVanishOnlyWhereViewsAgree() {
    QFETCH(Constraint, constraint);
    QFETCH(int, views);
    const std::map<int, Pose> poses = posesOf(views);
    const Track track = trackOf(kLandmark, poses);
    QCOMPARE_LT(rowsAt(constraint, poses, track).value.norm(), 1e-7);
    QCOMPARE_GT(rowsAt(constraint, moved(poses, 12, 1), track).value.norm(), 1e-2);
  }

  void jacobiansMatchDifferences_data() { addForms(); }
  void jacobiansMatchDifferences() {
    QFETCH(Constraint, constraint);
    QFETCH(int, views);
    constexpr double kStep = 1e-6;
    const std::map<int, Pose> poses = posesOf(views);
    const Track track = trackOf(kLandmark, poses, 20);  // Terms that vanish on the constraint must be right too.
    const ImplicitRows rows = rowsAt(constraint, poses, track);
    for (int column = 0; column < 6 * views; ++column) {
      const VectorXd change = rowsAt(constraint, moved(poses, column, kStep), track).value -
                              rowsAt(constraint, moved(poses, column, -kStep), track).value;
      QCOMPARE_LT((change / (2 * kStep) - rows.by_poses.col(column)).norm(), 1e-6);
    }
    for (int column = 0; column < 2 * views; ++column) {
      Track ahead = track;
      Track behind = track;
      ahead[column / 2].point[column % 2] += kStep;
      behind[column / 2].point[column % 2] -= kStep;
      const VectorXd change = rowsAt(constraint, poses, ahead).value - rowsAt(constraint, poses, behind).value;
      QCOMPARE_LT((change / (2 * kStep) - rows.by_points.col(column)).norm(), 1e-6);
    }
  }

  void whitenedGradientMatchesDifferences_data() { addForms(); }
  void whitenedGradientMatchesDifferences() {
    QFETCH(Constraint, constraint);
    QFETCH(int, views);
    const std::map<int, Pose> poses = posesOf(views);
    ConstraintModel model({trackOf(kLandmark, poses, 1)}, {{&formOf(constraint)}});
    const Rows rows = model.linearise({.poses = poses}).rows;
    const VectorXd gradient = -2 * rows.jacobian.transpose() * rows.residual;
    for (int column = 0; column < 6 * views; ++column) {
      const double step = column % 6 < 3 ? 1e-3 : 1e-5;
      const double change = model.linearise({.poses = moved(poses, column, step)}).cost -
                            model.linearise({.poses = moved(poses, column, -step)}).cost;
      QCOMPARE_LT(std::abs(change / (2 * step) - gradient[column]), 0.02 * rows.jacobian.col(column).norm());
    }
  }

  void theThreeFormsHoldOneGeometry_data() { addForms(); }
  void theThreeFormsHoldOneGeometry() {
    QFETCH(Constraint, constraint);
    QFETCH(int, views);
    const MatrixXd expected = informationOf({}, posesOf(views));
    QCOMPARE_LT((informationOf({&formOf(constraint)}, posesOf(views)) - expected).norm(), 1e-3 * expected.norm());
  }

  void withoutEpipolarRowsOneRowIsLeft() {
    const std::map<int, Pose> poses = posesOf(3);
    const UpdateMethod method{&formOf(Constraint::kThreeView, false)};
    QCOMPARE(ConstraintModel({trackOf(kLandmark, poses)}, {method}).linearise({.poses = poses}).rows.residual.size(),
             1);
  }

  void aCarriedErrorMatchesDifferences() {
    const std::map<int, Pose> poses = posesOf(3);
    const Pose relative = poses.at(0).inverse() * poses.at(2);
    for (int column = 0; column < 6; ++column) {
      const Vector6d change = errorOf(poses.at(2), moved(poses, column, 1e-7).at(0) * relative) / 1e-7;
      QCOMPARE_LT((change - carriedError(poses.at(0), poses.at(2)).col(column)).norm(), 1e-4);
    }
  }
};

TRIPTYCH_TEST(ConstraintsTest)

}  // namespace triptych::nav

#include "constraints_test.moc"
