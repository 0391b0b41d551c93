#pragma once

#include <QWidget>

#include "mosaic/matching/point_edits.h"
#include "ui/matches/frame_layout.h"

namespace triptych::ui {

/// Draws frames side by side, with inliers as dots, outliers as crosses and the analyst's points as squares. Scroll to
/// zoom them together, drag to pan, double-click to fit. The pointer's epipolar line shows in the other frames.
class FrameCanvas : public QWidget {
  Q_OBJECT

 public:
  enum class Tool { kLook, kAdd, kDelete };

  explicit FrameCanvas(QWidget* parent = nullptr);

  [[nodiscard]] const MatchPicture& picture() const { return picture_; }
  [[nodiscard]] const FrameLayout& frameLayout() const { return layout_; }
  /// The zoom is kept if the frames are the same.
  void setPicture(MatchPicture picture);
  /// What shows when there are no frames.
  void setPlaceholder(const QString& text) { placeholder_ = text; }
  void setTool(Tool tool);
  void setShown(bool outliers, bool epipolar_lines);
  /// A ground point to circle, as its pixel in each frame.
  void setHighlight(mosaic::MarkedPoint point);

 signals:
  void pointAdded(const triptych::mosaic::MarkedPoint& point);
  void keypointDeleted(int frame, const triptych::mosaic::Keypoint& keypoint);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  void paintImage(QPainter& painter, std::size_t frame) const;
  void paintKeypoints(QPainter& painter, std::size_t frame) const;
  void paintEpipolarLines(QPainter& painter, std::size_t frame) const;
  void paintLinks(QPainter& painter, std::size_t frame) const;
  void mark(std::size_t frame, const Vector2d& pixel);
  void commitMarks();
  void deleteNearest(std::size_t frame, const QPointF& screen);

  MatchPicture picture_;
  FrameLayout layout_{picture_};
  QString placeholder_ = "No frames";
  Tool tool_ = Tool::kLook;
  bool shows_outliers_ = true;
  bool shows_epipolar_lines_ = false;
  mosaic::MarkedPoint marks_;  ///< Of the point that is being added.
  mosaic::MarkedPoint highlight_;
  std::optional<std::size_t> pressed_frame_;
  QPointF pressed_at_;
  QPointF pointer_{-1, -1};
};

}  // namespace triptych::ui
