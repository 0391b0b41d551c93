#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <opencv2/core.hpp>

namespace triptych::mosaic {

struct KeyframeOptions {
  double overlap = 0.8;  ///< The share of its width or height that a keyframe is to have in common with the last.
  double longest_interval_s = 3;
  bool keeps_still_views = false;  ///< Whether that interval holds even while nothing moves.
};

/// How far the camera turned about its line of sight between two times, clockwise as it looks.
struct ImageTurn {
  double from_t = 0;
  double to_t = 0;
  double angle = 0;  ///< rad
};

/// Keyframe selection for video: keeps the sharpest picture each time that the view has moved far enough.
class KeyframeChooser {
 public:
  /// Pictures are to be given at about this size.
  static constexpr int kSide = 480;

  explicit KeyframeChooser(const KeyframeOptions& options) : options_(options) {}

  /// False for a picture so soon after the last that it can be skipped.
  [[nodiscard]] bool wants(double t) const;
  /// `keep` is called, now or later, if this picture is chosen. They are chosen in order.
  void add(double t, const cv::Mat1b& grey, std::function<void()> keep);
  /// Keeps the last picture.
  void finish();

  [[nodiscard]] const std::vector<ImageTurn>& turns() const { return turns_; }

 private:
  struct Candidate {
    double t = 0;
    cv::Size size;
    std::vector<cv::KeyPoint> points;
    cv::Mat descriptors;
    double sharpness = 0;
    std::function<void()> keep;
    double angle = 0;  ///< From the keyframe. Not a number if they do not match.
  };

  /// Progress towards the next keyframe, which is due at 1. Also sets the candidate's angle.
  double dueShare(Candidate& candidate);
  void choose(Candidate candidate);

  KeyframeOptions options_;
  std::optional<Candidate> key_;
  std::optional<Candidate> best_;
  std::optional<Candidate> last_;
  int first_inliers_ = 0;  ///< Of the first match with the keyframe.
  std::vector<ImageTurn> turns_;
};

}  // namespace triptych::mosaic
