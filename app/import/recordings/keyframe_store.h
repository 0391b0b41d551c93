#pragma once

#include "app/flight/flight.h"
#include "app/import/recordings/import_job.h"
#include "mosaic/keyframes/keyframe_chooser.h"

namespace triptych::app {

/// One picture of a stream. Nothing is decoded until it is asked for.
struct Picture {
  double t = 0;
  std::function<cv::Mat()> thumbnail;   ///< Grey, at `KeyframeChooser`'s size. Empty if the image is damaged.
  std::function<std::string()> encode;  ///< Returns a JPEG or PNG file's bytes. It must own all that it captures.
};

/// A video, or one topic of a bag.
struct PictureStream {
  std::vector<fs::path> files;  ///< A bag may be in several.
  std::string topic;            ///< Or whatever else tells it from another stream of the same files.
  std::vector<double> times;
  /// Calls its argument with every picture in turn.
  std::function<void(const std::function<void(const Picture&)>&)> play;
};

struct Keyframes {
  std::vector<Frame> frames;
  std::vector<mosaic::ImageTurn> turns;
  std::vector<std::pair<double, double>>
      undecoded;  ///< The first and the last time of each run of pictures that were lost.
};

/// Selects a stream's keyframes and writes them to the job's folder, or loads them from there. If none are stored and
/// the job may not write, it returns all the stream's frames without files, decoding them only if `needs_turns`.
Keyframes keyframesOf(const PictureStream& stream, bool has_imu, bool needs_turns, const ImportJob& job);

}  // namespace triptych::app
