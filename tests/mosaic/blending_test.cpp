#include <fstream>

#include <opencv2/imgproc.hpp>

#include "mosaic/global/band_blender.h"
#include "mosaic/global/global_mosaic.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/image/image_file.h"
#include "terrain/surface/height_field.h"
#include "tests/support/test.h"

namespace triptych::mosaic {

/// Frames of 600 by 400 that look down on textured ground from 100 m, with pixels of 0.2 m. They lie along one row.
class BlendingTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const nav::WorldFrame world_{{46, 9, 0}};
  const terrain::LevelGround ground_{0};
  const nav::Camera camera_ = nav::Camera::ideal(600, 400, 500);
  const std::filesystem::path file_ = scratch_ / "mosaic.tif";
  cv::Mat1f texture_;

  PlacedFrame frameAt(int left, const std::function<void(cv::Mat&)>& alter, int depth = CV_8U) {
    cv::Mat picture = texture_.colRange(left, left + 600).clone();
    alter(picture);
    picture.convertTo(picture, depth);
    const auto file = scratch_ / (std::to_string(left) + ".png");
    std::ofstream(file, std::ios::binary) << encodeImage(picture, ".png");
    const nav::Pose pose{nav::panTiltRotation(0, 0), {0, 0.2 * left, -100}};
    return {.file = file,
            .camera = camera_,
            .world_from_camera = pose,
            .footprint = footprintOf(world_, ground_, camera_, pose),
            .samples = depth == CV_16U ? Samples::kWords : Samples::kPicture,
            .number = left};
  }

  void write(const std::vector<PlacedFrame>& frames) {
    Progress progress;
    writeGlobalMosaic(
        file_, {world_, ground_, frames, {.has_layers = true}, test::freshCheckpoints(scratch_ / "pieces")}, progress);
  }

  /// The first band of the mosaic or of a layer, over a part of the texture.
  [[nodiscard]] cv::Mat1f valuesIn(const cv::Rect& area, const std::string& layer = "") const {
    const MapImage image(layer.empty() ? file_ : fileBeside(file_, layer));
    const Vector2d corner = image.pixelOf(world_.fromPlan(0.2 * Vector2d(200 - area.y, area.x - 300))).value();
    return image.readValues({cv::Point2d(corner.x(), corner.y()), area.size()}, area.size());
  }

  [[nodiscard]] double gainIn(const cv::Rect& area) const {
    return cv::mean(valuesIn(area))[0] / cv::mean(texture_(area))[0];
  }

 private slots:
  void initTestCase() {
    texture_.create(400, 1500);
    cv::RNG(1).fill(texture_, cv::RNG::NORMAL, 100, 60);
    cv::GaussianBlur(texture_, texture_, {}, 1.2);
  }

  void exposureAndVignettingAreEvenedOut() {
    std::vector<PlacedFrame> frames;
    for (int i = 0; i < 6; ++i) {
      frames.push_back(frameAt(180 * i, [&](cv::Mat& picture) {
        picture.forEach<float>([&](float& value, const int* at) {
          value *= (i % 2 == 0 ? 0.8F : 1.25F) *
                   static_cast<float>(1 - 0.4 * (square(at[0] - 200) + square(at[1] - 300)) / square(360));
        });
      }));
    }
    write(frames);
    std::vector<double> gains;
    for (int x = 10; x < 1450; x += 40) {
      for (const int y : {10, 180, 350}) gains.push_back(gainIn({x, y, 40, 40}));
    }
    QCOMPARE_LT(std::ranges::max(gains) / std::ranges::min(gains), 1.15);  // The frames' own differ by 2.4 times.
  }

  void aSeamGoesAroundWhatHasMoved() {
    const cv::Rect car(420, 170, 60, 60);
    write({frameAt(0, [&](cv::Mat& picture) { picture(car) = 250; }), frameAt(300, [](cv::Mat& /*picture*/) {})});
    const double share = cv::mean(valuesIn({car.tl() + cv::Point(2, 2), cv::Size(56, 56)}, "source"))[0] / 300;
    QVERIFY(share == 0 || share == 1);
    QCOMPARE(cv::mean(valuesIn({330, 50, 20, 300}, "source"))[0], 0.0);
    QCOMPARE(cv::mean(valuesIn({560, 50, 20, 300}, "source"))[0], 300.0);
    QCOMPARE(cv::mean(valuesIn(car, "overlap"))[0], 2.0);
  }

  void theSharperViewIsPreferred() {
    const auto blur = [](cv::Mat& picture) { cv::GaussianBlur(picture, picture, {}, 2); };
    const auto keep = [](cv::Mat& /*picture*/) {};
    write({frameAt(0, keep), frameAt(100, blur), frameAt(200, keep)});
    QCOMPARE(cv::countNonZero(valuesIn({100, 20, 600, 360}, "source") == 100), 0);
  }

  void theSameFramesGiveTheSamePicture() {
    const auto keep = [](cv::Mat& /*picture*/) {};
    const auto picture = [&] {
      write({frameAt(0, keep), frameAt(150, keep), frameAt(300, keep)});
      return valuesIn({10, 10, 880, 380}, "source");
    };
    const cv::Mat1f first = picture();
    theSharperViewIsPreferred();
    QCOMPARE(cv::norm(first, picture(), cv::NORM_INF), 0.0);
  }

  void sixteenBitValuesAreKept() {
    const auto warm = [](double offset) { return [offset](cv::Mat& picture) { picture = 3 * picture + offset; }; };
    write({frameAt(0, warm(29000), CV_16U), frameAt(300, warm(29500), CV_16U)});
    for (const auto& [x, offset] : {std::pair(100, 29000), {320, 29000}, {800, 29500}}) {
      const cv::Rect area(x, 150, 40, 40);
      QCOMPARE_LT(std::abs(cv::mean(valuesIn(area))[0] - 3 * cv::mean(texture_(area))[0] - offset), 2.0);
    }
    QCOMPARE(MosaicReader(file_).overview(200).type(), CV_8UC4);
  }

  /// So a tile with that margin joins the next exactly.
  void blendingReachesNoFartherThanItSays() {
    const auto correctionIn = [&](const cv::Rect& area) {
      BandBlender blender(area.size(), 3);
      cv::Mat3f difference;
      cv::cvtColor(texture_(area), difference, cv::COLOR_GRAY2RGB);
      cv::Mat1f mask(texture_.size(), 0);
      mask.colRange(0, 250) = 1;
      blender.add({}, difference, mask(area).clone());
      blender.add({}, -difference, 1 - mask(area));
      return blender.correction();
    };
    const int reach = BandBlender::reachOf(3);
    const cv::Mat3f whole = correctionIn({0, 0, 512, 256});
    const cv::Mat3f part = correctionIn({256 - reach, 0, 256, 256});
    QCOMPARE_LT(cv::norm(whole.colRange(256, 300), part.colRange(reach, reach + 44), cv::NORM_INF), 1e-3);
    QCOMPARE_GT(cv::norm(whole.colRange(256, 258), cv::NORM_INF), 1.0);
  }
};

TRIPTYCH_TEST(BlendingTest)

}  // namespace triptych::mosaic

#include "blending_test.moc"
