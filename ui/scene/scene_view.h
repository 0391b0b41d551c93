#pragma once

#include <QOffscreenSurface>
#include <QWidget>

#include "ui/document/selection.h"
#include "ui/scene/scene_renderer.h"

class QCheckBox;

namespace triptych::ui {

/// The flight in 3D: terrain, tracks, cameras, tie points and uncertainty ellipsoids. Drag to orbit, drag with another
/// button to pan, scroll to zoom, click a camera to pick its frame, double-click to fit. Without OpenGL it says so.
class SceneView : public QWidget {
 public:
  SceneView(const Document& document, Selection& selection, QWidget* parent = nullptr);
  ~SceneView() override;

  /// Where a frame's camera shows, if it does.
  [[nodiscard]] std::optional<QPointF> placeOf(int frame) const;
  [[nodiscard]] bool lacksOpenGl() const { return lacks_open_gl_; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  void showFlight(bool is_another_project);
  void fit();
  void requestPicture();
  [[nodiscard]] QSize pictureSize() const;

  const Document& document_;
  Selection& selection_;
  QCheckBox* follows_;
  QCheckBox* tie_points_;
  QCheckBox* uncertainty_;
  Eye eye_;
  double extent_m_ = 1;
  bool is_fitted_ = true;
  int vehicle_ = 0;
  QPointF pressed_at_;
  QPointF pointer_;
  QImage picture_;
  bool lacks_open_gl_ = false;

  QOffscreenSurface surface_;
  std::unique_ptr<SceneRenderer> renderer_;
  QThreadPool render_thread_;
  LatestTask<QImage> task_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
