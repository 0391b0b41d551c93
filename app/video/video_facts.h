#pragma once

#include "app/formats/parsers.h"
#include "app/video/video_file.h"

namespace triptych::app {

/// What a pass over a video finds without decoding it. Times are seconds from the first frame.
struct VideoFacts {
  int width = 0;  ///< As it is shown, like the next two.
  int height = 0;
  double pixel_aspect = 1;  ///< A pixel's width over its height.
  DisplayTurn turn;
  std::vector<double> frame_times;
  double period_s = 0;
  std::vector<std::pair<double, double>> damage;  ///< Stretches that are missing, or plainly damaged.
  std::optional<double> created_utc;
  std::string klv;
  KlvOptions klv_timing;
  std::string subtitles;  ///< Embedded subtitles, in .SRT format.
  std::vector<GpmfPayload> gpmf;
  bool has_dji_track = false;
  Account account;

  [[nodiscard]] double duration() const { return frame_times.back() + period_s; }
};

/// Throws `InputError`.
VideoFacts inspectVideo(const std::filesystem::path& file);

}  // namespace triptych::app
