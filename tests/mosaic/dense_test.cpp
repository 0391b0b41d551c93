#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "mosaic/dense/dense_surface.h"
#include "mosaic/dense/visibility.h"
#include "mosaic/global/border.h"
#include "mosaic/global/global_mosaic.h"
#include "mosaic/image/cubic_warp.h"
#include "mosaic/image/map_image.h"
#include "terrain/surface/bare_earth.h"
#include "tests/support/test.h"

namespace triptych::mosaic {

class DenseTest : public QObject {
  Q_OBJECT

  static constexpr double kRoof = 8;  // m
  const nav::WorldFrame world_{nav::Geodetic{47, 9, 0}};
  const std::shared_ptr<terrain::LevelGround> level_ = std::make_shared<terrain::LevelGround>(0);
  const Eigen::AlignedBox3d house_{Vector3d(-4, 2, -kRoof), Vector3d(4, 12, 0)};
  test::Scratch scratch_;
  std::vector<PlacedFrame> frames_;
  std::shared_ptr<DenseSurface> surface_;
  Progress progress_;

  /// The ground is green, the roof blue and the walls red.
  [[nodiscard]] cv::Vec3b colourAlong(const nav::Ray& ray, const cv::Mat1b& texture) const {
    const Eigen::Array3d first = (house_.min() - ray.origin).array() / ray.direction.array();
    const Eigen::Array3d second = (house_.max() - ray.origin).array() / ray.direction.array();
    int face = 0;
    const double range = first.min(second).maxCoeff(&face);
    const bool is_house = range < first.max(second).minCoeff();
    const Vector3d point = ray.at(is_house ? range : -ray.origin.z() / ray.direction.z());
    cv::Vec3b colour(30, 30, 30);
    colour[!is_house   ? 1
           : face == 2 ? 2
                       : 0] = texture(cvRound(25 * (point.x() + 50 + point.z())), cvRound(25 * (point.y() + 50)));
    return colour;
  }

  [[nodiscard]] std::shared_ptr<DenseSurface> surfaceIn(const char* folder) const {
    return std::make_shared<DenseSurface>(world_, level_, frames_, planStereo(world_, *level_, frames_, {}),
                                          CheckpointStore(scratch_ / folder));
  }

  [[nodiscard]] nav::Geodetic placeOf(double north, double east) const { return world_.toGeodetic({north, east, 0}); }

  cv::Vec4b colourAt(const MapImage& mosaic, double north, double east) const {
    const Vector2d pixel = mosaic.pixelOf(placeOf(north, east)).value();
    return mosaic.read({cvFloor(pixel.x()), cvFloor(pixel.y()), 1, 1}, {1, 1}).at<cv::Vec4b>(0);
  }

 private slots:
  void initTestCase() {
    cv::Mat1b texture(250, 250);
    cv::RNG(1).fill(texture, cv::RNG::UNIFORM, 100, 250);
    cv::resize(texture.clone(), texture, {2500, 2500}, 0, 0, cv::INTER_CUBIC);
    const nav::Camera camera = nav::Camera::ideal(240, 200, 220);
    for (int i = 0; i < 9; ++i) {
      const nav::Pose pose{nav::panTiltRotation(0, 0),
                           Vector3d(9 * (i % 3 - 1), 10 * (i / 3) - 3, -40)};  // NOLINT(bugprone-integer-division)
      cv::Mat3b pixels(camera.height, camera.width);
      for (auto pixel = pixels.begin(); pixel != pixels.end(); ++pixel)
        *pixel = colourAlong(camera.ray(pose, Vector2d(pixel.pos().x + 1e-3, pixel.pos().y + 1e-3)), texture);
      frames_.push_back(
          {scratch_ / (std::to_string(i) + ".png"), camera, pose, footprintOf(world_, *level_, camera, pose)});
      frames_.back().number = i;
      app::writeFile(frames_.back().file, encodeImage(pixels, ".png"));
    }
    surface_ = surfaceIn("whole");
    QCOMPARE_GT(surface_->finish(progress_), 1500.0);
  }

  void aRoofHasItsHeightAndItsEdge() {
    for (const double east : {2.8, 7.0, 11.2})
      QCOMPARE_LT(std::abs(surface_->heightAt(placeOf(1, east)).value() - kRoof), 0.3);
    for (const double east : {-8.0, 1.2, 12.8, 60.0})
      QCOMPARE_LT(std::abs(surface_->heightAt(placeOf(1, east)).value()), 0.3);
  }

  void sharesGiveTheSameSurface() {
    for (const int share : {1, 0}) surfaceIn("shared")->match({share, 2}, progress_);
    const std::shared_ptr<DenseSurface> shared = surfaceIn("shared");
    shared->finish(progress_);
    const cv::Rect all(0, 0, shared->grid().width, shared->grid().height);
    QCOMPARE(cv::norm(shared->over(all).heights, surface_->over(all).heights), 0.0);
  }

  void aHouseStandsWhereItIsAndShowsNoWall() {
    writeGlobalMosaic(scratch_ / "mosaic.tif", {world_, *surface_, frames_, {}, CheckpointStore(scratch_ / "tiles")},
                      progress_);
    const MapImage mosaic(scratch_ / "mosaic.tif");
    for (double north = -9; north < 9; north += 0.5) {
      for (double east = -3; east < 17; east += 0.5) {
        const Vector3d point(north, east, -1);
        const bool is_roof = house_.contains(point);
        if (is_roof ? std::abs(north) > 3.2 || std::abs(east - 7) > 4.2 : house_.exteriorDistance(point) < 0.8)
          continue;
        const cv::Vec4b colour = colourAt(mosaic, north, east);
        QVERIFY2(colour[is_roof ? 2 : 1] > colour[0] + colour[is_roof ? 1 : 2] - 30,
                 qPrintable(QString("%1, %2").arg(north).arg(east)));
      }
    }
  }

  void aLongLensSeesTheHousesShadowAtFullDetail() {
    PlacedFrame far = frames_[4];
    far.world_from_camera.position = {0, -4000, -4000};
    const Visibility visibility(world_, *surface_, far);
    const auto hides = [&](double east) { return visibility.hides(visibility.cellOf({0, east, 0})); };
    QVERIFY(!hides(0.5) && hides(13) && hides(18) && !hides(21.5));
  }

  void framesOfOneSpotMakeNoPairs() {
    const std::vector<PlacedFrame> hovering(50, frames_[0]);
    QVERIFY(planStereo(world_, *level_, hovering, {}).pairs.empty());
  }

  void theBareEarthLeavesOutTreesButNotHills() {
    std::vector<Vector3d> points;
    for (int north = -60; north < 60; north += 2) {
      for (int east = -60; east < 60; east += 2)
        points.emplace_back(north, east, -15 * std::cos(north / 50.0) - (std::hypot(north - 10, east) < 8 ? 12 : 0));
    }
    const std::vector<Vector3d> kept = terrain::pointsOnBareEarth(world_, points);
    QCOMPARE_GT(kept.size(), points.size() * 9 / 10);
    QVERIFY(std::ranges::none_of(kept, [](const Vector3d& point) { return point.z() < -16; }));
  }

  void falsePointsBelowTheGroundDoNotBecomeIt() {
    std::vector<Vector3d> points;
    for (int north = -60; north < 60; north += 2) {
      for (int east = -60; east < 60; east += 2)
        points.emplace_back(north, east, north % 20 == 0 && east % 20 == 0 ? 9 : 0);
    }
    QCOMPARE_GT(terrain::pointsOnBareEarth(world_, points).size(), points.size() * 9 / 10);
  }

  void theBorderLosesSpikesButNoSquareCorner() {
    const std::vector<Border::Outline> footprints{{{20, 20}, {320, 20}, {320, 320}, {20, 320}},
                                                  {{200, 20}, {980, 170}, {200, 320}}};
    cv::Mat pixels = cv::Mat1b(340, 1000, 255);
    Border(footprints, pixels.size()).trim({}, pixels);
    QCOMPARE(cv::countNonZero(pixels(cv::Rect(20, 20, 300, 300))), 300 * 300);
    QCOMPARE(pixels.at<uchar>(170, 750), 255);
    QCOMPARE(pixels.at<uchar>(170, 950), 0);
  }

  void brighteningClipsNothingAndKeepsTheHue() {
    cv::Mat3f colours(1, 1, cv::Vec3f::all(1.4F));
    multiplyByWarped(cv::Mat3b(8, 8, cv::Vec3b(230, 220, 200)), cv::Mat2f(1, 1, cv::Vec2f(4, 4)), colours);
    QVERIFY(colours(0)[0] > 240 && colours(0)[0] < 255);
    QCOMPARE_LT(std::abs(colours(0)[2] / colours(0)[0] - 200.0 / 230), 1e-3);
  }
};

TRIPTYCH_TEST(DenseTest)

}  // namespace triptych::mosaic

#include "dense_test.moc"
