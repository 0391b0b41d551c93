#pragma once

#include <QImage>

#include "app/geolocation/placed_marks.h"
#include "ui/document/open_flight.h"
#include "ui/scene/eye.h"

class QOffscreenSurface;

namespace triptych::ui {

/// One picture of the 3D view.
struct Shot {
  SharedFlight flight;
  double time = 0;
  int frame = -1;
  Eye eye;
  QSize pixels;
  double pixel_ratio = 1;
  bool shows_tie_points = false;
  bool shows_uncertainty = true;
  std::vector<app::PlacedMark> marks;
};

/// The size at which a flight's cameras are drawn (m), and the magnification of its ellipsoids.
struct SceneScale {
  explicit SceneScale(const OpenFlight& flight);

  double camera_size;
  double magnification;
};

/// Renders off screen with VTK. Software OpenGL takes tenths of a second per picture, and longer to compile its
/// shaders, so this runs on its own thread. All calls but the constructor must be made on that thread.
class SceneRenderer {
 public:
  /// The surface must outlive the renderer.
  explicit SceneRenderer(QOffscreenSurface& surface);
  ~SceneRenderer();

  /// Null if the display lacks the OpenGL that VTK needs.
  QImage render(const Shot& shot);

 private:
  struct Stage;

  QOffscreenSurface& surface_;
  std::unique_ptr<Stage> stage_;
};

}  // namespace triptych::ui
