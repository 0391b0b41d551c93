#include <numeric>

#include <opencv2/imgproc.hpp>

#include "mosaic/image/image_file.h"
#include "mosaic/matching/descriptor_products.h"
#include "mosaic/matching/offset_vote.h"
#include "mosaic/matching/track_builder.h"
#include "mosaic/places/place_index.h"
#include "mosaic/simulation/landscape.h"
#include "nav/geometry/statistics.h"
#include "tests/support/test.h"

namespace triptych::mosaic {
namespace {

const nav::Camera kCamera = nav::Camera::ideal(600, 400, 500);

cv::Mat groundPicture(std::uint64_t seed) {
  const Eigen::AlignedBox2d area(Vector2d(0, 0), Vector2d(600, 400));
  cv::Mat grey;
  cv::cvtColor(makeLandscape(terrain::Crs::utmAt({}), area, {.gsd_m = 1}, seed).colours, grey, cv::COLOR_RGB2GRAY);
  return grey;
}

Features featuresOf(const cv::Mat& pixels) {
  return findFeatures({pixels, pixels.size()});
}

Match link(int first_keypoint, int second_keypoint) {
  return {{first_keypoint}, {second_keypoint}, 1};
}

}  // namespace

class MatchingTest : public QObject {
  Q_OBJECT

 private slots:
  void faintGroundGetsItsShare() {
    const cv::Mat picture = groundPicture(1);
    const cv::Mat right = picture.colRange(300, 600);
    right.convertTo(right, CV_8U, 0.2, 100);
    const Features features = featuresOf(picture);
    const auto faint = std::ranges::count_if(features, [](const Feature& feature) { return feature.keypoint.x > 310; });
    QCOMPARE_GT(features.size(), 500U);
    QCOMPARE_GT(4 * faint, std::ssize(features));
    QVERIFY(featuresOf(cv::Mat(400, 600, CV_8U, cv::Scalar(90))).empty());
  }

  void aPlaceIsKnownFromAnotherHeadingAndHeight() {
    PlaceIndex places;
    for (int place = 0; place < 8; ++place) places.add(place, featuresOf(groundPicture(place)));
    cv::Mat view;
    cv::warpAffine(groundPicture(5), view, cv::getRotationMatrix2D({300, 200}, 160, 0.65), {600, 400});
    QCOMPARE(places.search(featuresOf(view), 3).at(0), 5);
    places.remove(5);
    QCOMPARE(std::ranges::count(places.search(featuresOf(view), 3), 5), 0);
  }

  void aHalfTurnMatchesWithNoBias() {
    const cv::Mat picture = groundPicture(1);
    cv::Mat turned;
    cv::rotate(picture, turned, cv::ROTATE_180);
    std::vector<double> residuals;
    for (const Match& match : matchPair(featuresOf(picture), featuresOf(turned), {kCamera, kCamera})) {
      if (match.is_inlier != 0)
        residuals.push_back((match.first.pixel() + match.second.pixel() - Vector2d(599, 399)).norm());
    }
    QCOMPARE_GT(residuals.size(), 300U);
    QCOMPARE_LT(nav::median(residuals), 0.15);
  }

  void smearedFramesMatchByVoteAndOtherGroundDoesNot() {
    const auto smeared = [](const cv::Mat& picture, const cv::Size& smear) {
      cv::Mat1f hazy;
      cv::blur(cv::Mat1f(picture) * 0.4 + 90, hazy, smear);
      cv::Mat1f grain(hazy.size());
      cv::RNG(smear.width).fill(grain, cv::RNG::NORMAL, 0, 2);
      return featuresOf(cv::Mat1b(hazy + grain));
    };
    const cv::Mat picture = groundPicture(1);
    const Features first = smeared(picture(cv::Rect(0, 0, 560, 380)), {5, 1});
    const PairGeometry geometry{kCamera, kCamera, Guide{Matrix3d::Identity(), 70}};
    const Features second = smeared(picture(cv::Rect(30, 20, 560, 380)), {1, 5});
    std::vector<double> errors;
    for (const Candidate& candidate : candidatesByVote(first, second, geometry))
      errors.push_back(
          (candidate.first->keypoint.pixel() - candidate.second->keypoint.pixel() - Vector2d(30, 20)).norm());
    QCOMPARE_GT(errors.size(), 30U);
    QCOMPARE_LT(nav::median(errors), 1.5);
    for (const std::uint64_t other : {2, 3, 4, 5})
      QCOMPARE(countInliers(matchPair(first, smeared(groundPicture(other), {1, 5}), geometry)), 0);
  }

  void everyProcessorGetsTheSameProducts() {
    const Features features = featuresOf(groundPicture(2));
    QueryValues queries;
    TargetValues targets;
    for (int i = 0; i < kQueries; ++i) queries.set(i, features.at(i).descriptor);
    for (int i = 0; i < kTargets; ++i) targets.set(i, features.at(i).descriptor);
    for (const auto way : {multiply, multiplyPlainly}) {
      Products products{};
      way(queries, targets, products);
      for (int i = 0; i < kQueries * kTargets; ++i) {
        const Descriptor& query = features[i / kTargets].descriptor;
        QCOMPARE(int{products.by_query[i / kTargets][i % kTargets]},
                 std::inner_product(query.begin(), query.end(), features[i % kTargets].descriptor.begin(), 0));
      }
    }
  }

  void aGuideConfinesTheSearch() {
    const Features features = featuresOf(groundPicture(1));
    Matrix3d shifted = Matrix3d::Identity();
    shifted(0, 2) = 0.4;
    QCOMPARE_GT(countInliers(matchPair(features, features, {kCamera, kCamera, Guide{Matrix3d::Identity(), 60}})), 500);
    QCOMPARE(countInliers(matchPair(features, features, {kCamera, kCamera, Guide{shifted, 60}})), 0);
    QCOMPARE(PairGeometry({kCamera, kCamera, Guide{shifted, 60}}).overlap(), 0.7);
  }

  void otherGroundDoesNotMatch() {
    const Features features = featuresOf(groundPicture(1));
    for (int seed = 2; seed < 6; ++seed)
      QCOMPARE(countInliers(matchPair(features, featuresOf(groundPicture(seed)), {kCamera, kCamera})), 0);
  }

  void tracksChainButNeverFork() {
    TrackBuilder builder(TrackBuilder::Meeting::kMerge);
    builder.add(0, 1, {link(5, 6), {{7}, {8}, 0}});
    builder.add(2, 3, {link(1, 2)});
    builder.add(1, 2, {link(6, 1)});
    builder.add(0, 3, {link(5, 9)});
    const KeypointTrack& track = builder.tracks().begin()->second;
    QCOMPARE(track.size(), 4U);
    QCOMPARE(track.at(3).id, 2);
  }

  void tracksThatAFilterHoldsStayApart() {
    TrackBuilder builder(TrackBuilder::Meeting::kKeepApart);
    builder.add(0, 1, {link(5, 6)});
    builder.add(2, 3, {link(1, 2)});
    builder.add(1, 2, {link(6, 1)});
    QCOMPARE(builder.tracks().size(), 2U);
    builder.forget(0);
    builder.forget(1);
    QCOMPARE(builder.tracks().size(), 1U);
  }

  void reducedDecodingKeepsItsPlace() {
    cv::Mat picture(700, 1001, CV_8U, cv::Scalar(0));
    picture({600, 300, 40, 40}) = 255;
    for (const char* extension : {".jpg", ".png"}) {
      const Image image = decodeImage(encodeImage(picture, extension), Colour::kGrey, 300);
      QCOMPARE_LT(image.pixels.cols, 350);
      const cv::Moments moments = cv::moments(image.pixels);
      QCOMPARE_LT(
          std::hypot(image.toFull(moments.m10 / moments.m00) - 619.5, image.toFull(moments.m01 / moments.m00) - 319.5),
          0.3);
    }
  }

  void aTruncatedJpegIsAFault() {
    const std::string bytes = encodeImage(groundPicture(1), ".jpg");
    QVERIFY_THROWS_EXCEPTION(UnreadableImage, decodeImage(bytes.substr(0, bytes.size() / 2), Colour::kRgb, 600));
    QVERIFY_THROWS_EXCEPTION(UnreadableImage, decodeImage("not an image", Colour::kRgb, 600));
  }
};

TRIPTYCH_TEST(MatchingTest)

}  // namespace triptych::mosaic

#include "matching_test.moc"
