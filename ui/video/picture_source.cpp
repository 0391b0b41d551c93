#include "ui/video/picture_source.h"

#include "ui/matches/frame_picture.h"

namespace triptych::ui {

PictureSource::PictureSource(SharedFlight flight) : flight_(std::move(flight)) {
  if (flight_->hasVideo()) player_.emplace(*flight_->recording->video);
}

ShownPicture PictureSource::read(const app::Moment& moment, int longest_side) {
  if (moment.frame >= 0) {
    const QImage image = readFrameImage(flight_->solution().frames[moment.frame].file, longest_side);
    return {image, moment, image.isNull() ? "The image cannot be read." : ""};
  }
  try {
    const app::VideoFrame frame = player_.value().frameAt(moment.t);
    const cv::Mat bgra = frame.preview(longest_side);
    return {QImage(bgra.data, bgra.cols, bgra.rows, static_cast<qsizetype>(bgra.step), QImage::Format_RGB32).copy(),
            moment,
            {},
            frame};
  } catch (const std::exception& error) {
    return {{}, moment, error.what()};
  }
}

}  // namespace triptych::ui
