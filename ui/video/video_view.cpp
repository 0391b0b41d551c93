#include "ui/video/video_view.h"

#include <QPainter>

#include "app/video/video_file.h"
#include "ui/style/style.h"

namespace triptych::ui {

/// It needs no lock, because `LatestTask` runs one load at a time.
struct VideoView::Player {
  std::filesystem::path file;
  double start_s = 0;  ///< Of this file, within the whole video.
  std::unique_ptr<app::VideoReader> reader;

  Picture pictureAt(double t, int longest_side) {
    try {
      if (!reader) reader = std::make_unique<app::VideoReader>(file);
      const std::optional<app::VideoFrame> frame = reader->frameAt(t - start_s);
      if (!frame) return {.fault = "No frame can be decoded here."};
      const cv::Mat rgb = frame->picture(longest_side, true);
      return {QImage(rgb.data, rgb.cols, rgb.rows, static_cast<qsizetype>(rgb.step), QImage::Format_RGB888)
                  .convertToFormat(QImage::Format_RGB32),
              start_s + frame->t};
    } catch (const std::exception& error) {
      return {.fault = error.what()};
    }
  }
};

VideoView::VideoView(const Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      loader_([this](Picture picture) {
        picture_ = std::move(picture);
        update();
      }),
      refresh_(*this, [this] { load(); }) {
  setAccessibleName("Video");
  setMinimumSize(160, 120);
  connect(&selection, &Selection::timeChanged, this, [this] { refresh_.request(); });
  connect(&document, &Document::flightChanged, this, [this] {
    loader_.abandon();
    player_.reset();
    picture_ = {};
    refresh_.request();
  });
}

void VideoView::load() {
  constexpr int kLeastSide = 960;
  const auto& recording = document_.flight().recording;
  update();
  if (!recording || !recording->video) return void(picture_ = {.fault = "This flight has no video."});
  const double t = selection_.time() - recording->video->start_t;
  if (t < -0.5 || selection_.time() > recording->frames.back().t + 0.5) {
    loader_.abandon();
    return void(picture_ = {.fault = "The video does not cover this time."});
  }
  const auto& [start_s, file] = *std::prev(recording->video->files.upper_bound(std::max(t, 0.0)));
  if (!player_ || player_->file != file) player_ = std::make_shared<Player>(Player{file, start_s});
  loader_.request([player = player_, t, side = std::max(kLeastSide, qRound(devicePixelRatio() * width()))] {
    return player->pictureAt(t, side);
  });
}

void VideoView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setPen(colours::kLabel);
  if (picture_.image.isNull())
    return painter.drawText(rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap, picture_.fault);
  const QRect stage = rect().adjusted(0, 0, 0, -fontMetrics().height() - 6);
  QRect target({}, picture_.image.size().scaled(stage.size(), Qt::KeepAspectRatio));
  target.moveCenter(stage.center());
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.drawImage(target, picture_.image);
  painter.drawText(rect().adjusted(6, 0, 0, -3), Qt::AlignBottom,
                   QString::asprintf("%d:%05.2f", static_cast<int>(picture_.t / 60), std::fmod(picture_.t, 60)));
}

}  // namespace triptych::ui
