#pragma once

#include <QOpenGLWidget>

#include <vtkNew.h>

#include "nav/geometry/algebra.h"

class vtkGenericOpenGLRenderWindow;
class vtkRenderer;

namespace triptych::ui {

/// Hosts a VTK renderer whose z is up, since Debian's own VTK widget is for Qt 5. Drag to orbit, drag with the right or
/// middle button to pan, scroll to zoom, double-click to fit.
class VtkWidget : public QOpenGLWidget {
 public:
  /// Whether this display has the OpenGL that VTK needs.
  static bool isSupported();

  explicit VtkWidget(QWidget* parent = nullptr);
  ~VtkWidget() override;

  [[nodiscard]] vtkRenderer& renderer() const { return *renderer_; }
  /// Looks at a box, now and after a double click.
  void frame(const Eigen::AlignedBox3d& box);

 protected:
  void initializeGL() override;
  void paintGL() override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] Vector3d towardsEye() const;
  void releaseGraphics();

  vtkNew<vtkGenericOpenGLRenderWindow> window_;
  vtkNew<vtkRenderer> renderer_;
  Eigen::AlignedBox3d home_{Vector3d::Zero(), Vector3d::Ones()};
  Vector3d focus_ = Vector3d::Zero();
  double distance_ = 1;
  double azimuth_ = 0;
  double elevation_ = 0;
  QPointF dragged_to_;
};

}  // namespace triptych::ui
