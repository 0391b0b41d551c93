#pragma once

#include <QImage>
#include <QWidget>

#include "app/solution/solution.h"
#include "ui/document/background.h"

namespace triptych::ui {

/// A close view of one frame, for marking a ground point. Click to mark it, right-click to unmark it, drag to pan and
/// scroll to zoom.
class MarkLoupe : public QWidget {
  Q_OBJECT

 public:
  struct Subject {
    int frame = -1;
    const app::FrameResult* result = nullptr;  ///< Read only by `setSubject`.
    std::optional<Vector2d> predicted;
    std::optional<Vector2d> mark;
    bool is_wrong = false;
  };

  explicit MarkLoupe(QWidget* parent = nullptr);

  /// With `is_new` or another frame, the view is centred on the mark, or else on its predicted position.
  void setSubject(const Subject& subject, bool is_new);
  [[nodiscard]] const Subject& subject() const { return subject_; }
  /// Maps full-resolution pixel coordinates, with centres at whole numbers, to the screen.
  [[nodiscard]] QTransform screenFromImage() const;

 signals:
  void marked(int frame, const std::optional<triptych::Vector2d>& pixel);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] double scale() const;

  Subject subject_;
  std::filesystem::path file_;
  nav::Camera camera_;
  QString caption_;
  QImage image_;
  QPointF centre_;
  double scale_ = 0;  ///< Screen pixels per image pixel. Zero fits the whole frame.
  QPointF pressed_at_;
  QPointF pointer_;
  LatestTask<QImage> loader_;
};

}  // namespace triptych::ui
