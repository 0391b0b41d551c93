#pragma once

#include <QTransform>

#include "ui/matches/frame_picture.h"

namespace triptych::ui {

/// Lays frames out side by side at one zoom. When one is panned, those that share matches with it follow the same
/// ground. Each is rotated in steps of 90 degrees to match the first.
class FrameLayout {
 public:
  /// The picture must outlive the layout.
  explicit FrameLayout(const MatchPicture& picture) : picture_(picture) {}

  /// Shows the picture's frames whole.
  void reset();
  void setRoom(const QRectF& room) { room_ = room; }

  [[nodiscard]] double zoom() const { return zoom_; }
  [[nodiscard]] int quarterTurns(std::size_t frame) const { return views_[frame].quarter_turns; }
  [[nodiscard]] QRectF cellOf(std::size_t frame) const;
  /// Maps full-resolution pixel coordinates, with centres at whole numbers, to the screen.
  [[nodiscard]] QTransform screenFromImage(std::size_t frame) const;
  [[nodiscard]] QPointF toScreen(std::size_t frame, const Vector2d& pixel) const;
  [[nodiscard]] Vector2d toPixel(std::size_t frame, const QPointF& screen) const;
  [[nodiscard]] std::optional<std::size_t> frameAt(const QPointF& screen) const;

  /// Keeps what is under `screen` where it is.
  void zoomBy(double factor, std::size_t frame, const QPointF& screen);
  void pan(std::size_t frame, const QPointF& step);

 private:
  struct View {
    Vector2d centre;
    int quarter_turns = 0;
  };

  [[nodiscard]] QSizeF turnedSize(std::size_t frame) const;
  [[nodiscard]] double scaleOf(std::size_t frame) const;
  void centreOn(std::size_t frame, const Vector2d& pixel);
  void lead(std::size_t frame, const Vector2d& pixel);

  const MatchPicture& picture_;
  QRectF room_{0, 0, 1, 1};
  double zoom_ = 1;
  std::vector<View> views_;
};

}  // namespace triptych::ui
