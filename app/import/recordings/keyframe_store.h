#pragma once

#include "app/flight/flight.h"
#include "app/import/recordings/import_job.h"
#include "mosaic/keyframes/keyframe_chooser.h"

namespace triptych::app {

/// One picture of a stream. Nothing is decoded until it is asked for.
struct Picture {
  double t = 0;
  std::function<cv::Mat()> thumbnail;   ///< Grey, at the chooser's size. Empty if it is damaged.
  std::function<std::string()> encode;  ///< As a JPEG or PNG file. It must own all that it uses.
};

/// A video, or one topic of a bag.
struct PictureStream {
  std::vector<fs::path> files;  ///< A bag may be in several.
  std::string topic;
  std::vector<double> times;
  /// Gives every picture in turn.
  std::function<void(const std::function<void(const Picture&)>&)> play;
};

struct Keyframes {
  std::vector<Frame> frames;
  std::vector<mosaic::ImageTurn> turns;
};

/// Chooses a stream's keyframes and writes them to the job's folder, or finds them there. For a job that writes none,
/// the frames are all the stream's, and have no files; the stream is then played only if `needs_turns`.
Keyframes keyframesOf(const PictureStream& stream, bool has_imu, bool needs_turns, const ImportJob& job);

}  // namespace triptych::app
