#include "mosaic/keyframes/keyframe_chooser.h"

#include <numbers>

#include <opencv2/calib3d.hpp>
#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr int kFewestFitting = 12;

struct Motion {
  cv::Matx23d similarity;
  int inliers = 0;
};

std::optional<Motion> fitMotion(const std::vector<cv::Point2f>& from, const std::vector<cv::Point2f>& to) {
  constexpr double kTolerancePx = 4;
  if (std::ssize(from) < kFewestFitting) return std::nullopt;
  std::vector<uchar> fits;
  const cv::Mat similarity = cv::estimateAffinePartial2D(from, to, fits, cv::RANSAC, kTolerancePx, 500);
  if (similarity.empty() || cv::countNonZero(fits) < kFewestFitting) return std::nullopt;
  return Motion{similarity, cv::countNonZero(fits)};
}

/// Burnt-in text matches best of all and never moves, so RANSAC is first run on the points that do move.
std::optional<Motion> motionOf(const std::vector<cv::DMatch>& matches, const std::vector<cv::KeyPoint>& first,
                               const std::vector<cv::KeyPoint>& second) {
  constexpr int kFarthestDescriptors = 64;
  for (const double least_px : {1.5, 0.0}) {
    std::vector<cv::Point2f> from;
    std::vector<cv::Point2f> to;
    for (const cv::DMatch& match : matches) {
      if (match.distance > kFarthestDescriptors ||
          cv::norm(first[match.queryIdx].pt - second[match.trainIdx].pt) < least_px)
        continue;
      from.push_back(first[match.queryIdx].pt);
      to.push_back(second[match.trainIdx].pt);
    }
    if (const auto motion = fitMotion(from, to)) return motion;
  }
  return std::nullopt;
}

/// How far the middles of the picture's sides move, as a share of the picture.
double shiftShare(const cv::Matx23d& similarity, const cv::Size& size) {
  double most = 0;
  for (const cv::Vec2d& share : {cv::Vec2d(0, 0.5), cv::Vec2d(1, 0.5), cv::Vec2d(0.5, 0), cv::Vec2d(0.5, 1)}) {
    const cv::Vec2d moved = similarity * cv::Vec3d(share[0] * size.width, share[1] * size.height, 1);
    most = std::max(most, std::hypot(moved[0] / size.width - share[0], moved[1] / size.height - share[1]));
  }
  return most;
}

}  // namespace

bool KeyframeChooser::wants(double t) const {
  constexpr double kShortestStep = 0.095;  // s
  return !last_ || t >= last_->t + std::min(kShortestStep, options_.longest_interval_s / 3);
}

double KeyframeChooser::dueShare(Candidate& candidate) {
  constexpr double kMostLoss = 0.7;  // Of the matches, as when the view swings around its subject.
  constexpr double kStill = 0.004;
  std::vector<cv::DMatch> matches;
  if (!key_->points.empty() && !candidate.points.empty())
    cv::BFMatcher(cv::NORM_HAMMING, true).match(key_->descriptors, candidate.descriptors, matches);
  const std::optional<Motion> motion = motionOf(matches, key_->points, candidate.points);
  const double by_time = (candidate.t - key_->t) / options_.longest_interval_s;
  candidate.angle = motion ? -std::atan2(motion->similarity(1, 0), motion->similarity(0, 0)) : NAN;
  // Over water or cloud nothing matches, and nothing is gained by keeping it all.
  if (!motion) return first_inliers_ > 0 ? 2 : std::max(by_time, candidate.t - key_->t);
  if (first_inliers_ == 0) first_inliers_ = motion->inliers;
  const double shift = shiftShare(motion->similarity, candidate.size);
  const double by_loss = (1 - 1.0 * motion->inliers / first_inliers_) / kMostLoss;
  if (shift < kStill) return options_.keeps_still_views ? by_time : 0;
  return std::max({shift / (1 - options_.overlap), by_loss, by_time});
}

void KeyframeChooser::choose(Candidate candidate) {
  std::exchange(candidate.keep, {})();
  key_ = std::move(candidate);
  best_.reset();
  first_inliers_ = 0;
}

void KeyframeChooser::add(double t, const cv::Mat1b& grey, std::function<void()> keep) {
  constexpr double kNearlyDue = 0.6;
  constexpr double kOverdue = 1.4;
  constexpr int kOrbBorder = 16;
  Candidate candidate{.t = t, .size = grey.size(), .keep = std::move(keep)};
  cv::Mat detail;
  cv::Laplacian(grey, detail, CV_16S, 3);
  candidate.sharpness = cv::norm(detail, cv::NORM_L1);
  if (std::min(grey.cols, grey.rows) > 4 * kOrbBorder)
    cv::ORB::create(400, 1.3F, 3, kOrbBorder, 0, 2, cv::ORB::HARRIS_SCORE, 31, 5)
        ->detectAndCompute(grey, cv::noArray(), candidate.points, candidate.descriptors);
  if (!key_) {
    last_ = candidate;
    return choose(std::move(candidate));
  }
  double due = dueShare(candidate);
  if (const double turn = candidate.angle - (last_->t == key_->t ? 0 : last_->angle); std::isfinite(turn))
    turns_.push_back({last_->t, t, std::remainder(turn, 2 * std::numbers::pi)});
  if (due > kOverdue && last_->t > key_->t) {  // It may have moved too far to match, so one between is kept.
    choose(best_.value_or(*last_));
    due = dueShare(candidate);
  }
  if (due >= kNearlyDue && (!best_ || candidate.sharpness > best_->sharpness)) best_ = candidate;
  if (due >= 1) {
    choose(*best_);
    if (key_->t < t) dueShare(candidate);
  }
  last_ = std::move(candidate);
}

void KeyframeChooser::finish() {
  if (last_ && last_->t > key_->t) choose(*last_);
}

}  // namespace triptych::mosaic
