#pragma once

#include <filesystem>
#include <memory>

#include <opencv2/core/mat.hpp>

namespace triptych::app {

/// Writes H.264 in an MP4 file. Faults throw `Error`.
class VideoWriter {
 public:
  /// An odd side loses its last row or column. `period_s` is how long the last frame lasts.
  VideoWriter(const std::filesystem::path& file, const cv::Size& size, double period_s);
  ~VideoWriter();

  /// `t` rises from zero.
  void add(double t, const cv::Mat& rgb);
  void finish();

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace triptych::app
