#pragma once

#include <QLabel>

#include "ui/document/document.h"

class vtkActor;

namespace triptych::ui {

class VtkWidget;

/// The flight in 3D: terrain, tracks, cameras and uncertainty ellipsoids. Without OpenGL it says so instead.
class SceneView : public QWidget {
 public:
  explicit SceneView(const Document& document, QWidget* parent = nullptr);

 private:
  void showFlight();
  void showCursor();

  const Document& document_;
  VtkWidget* canvas_ = nullptr;
  QLabel* caption_;
  std::vector<vtkActor*> cursor_;  ///< The renderer owns them.
  double camera_size_ = 1;
  double magnification_ = 1;
};

}  // namespace triptych::ui
