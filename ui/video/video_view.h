#pragma once

#include <QWidget>

#include "ui/map/viewport.h"
#include "ui/video/frame_tools.h"
#include "ui/video/picture_source.h"

namespace triptych::ui {

/// The picture at the time cursor: any frame of a video, or a still. Scroll to zoom, and drag to pan. A click does what
/// the tool says.
class VideoView : public QWidget {
  Q_OBJECT

 public:
  VideoView(Document& document, Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] const ShownPicture& picture() const { return picture_; }
  [[nodiscard]] const FrameOnScreen& frame() const { return frame_; }
  [[nodiscard]] const Sketch& sketch() const { return tools_.sketch(); }

 signals:
  /// The place under the pointer, in words.
  void pointed(const QString& description);
  void pictureShown();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  struct ExactView {
    app::Moment moment;
    std::optional<app::FrameResult> view;
  };

  void load();
  void showPicture(ShownPicture picture);
  void registerPicture();
  /// Keeps the picture in view, and no smaller than fits.
  void layOut();
  /// Of the whole picture, in its own pixels.
  [[nodiscard]] QRectF extentAt(const app::Moment& moment) const;
  void paintBearings(QPainter& painter) const;
  [[nodiscard]] bool isOnPicture(const QPointF& screen) const;
  [[nodiscard]] QString describe(const QPointF& screen) const;

  Document& document_;
  Selection& selection_;
  std::shared_ptr<PictureSource> source_;
  ShownPicture picture_;
  FrameOnScreen frame_;
  FrameTools tools_{document_, selection_, frame_};
  Viewport view_;  ///< Its plan is the picture, and its metres are the picture's pixels.
  bool is_fitted_ = true;
  std::optional<std::pair<double, int>> requested_;  ///< The time and the size last asked for.
  std::optional<QPointF> pressed_at_;                ///< Until the press has become a drag.
  QPointF pointer_;
  LatestTask<ShownPicture> loader_;
  LatestTask<ExactView> registrar_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
