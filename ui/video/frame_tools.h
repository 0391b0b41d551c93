#pragma once

#include "ui/document/selection.h"
#include "ui/map/sketch.h"

namespace triptych::ui {

/// One picture on the screen.
struct FrameOnScreen {
  app::Moment moment;
  std::optional<app::FrameResult> view;  ///< Nothing if it has no pose.
  QTransform screen_from_image;          ///< Pixels have their centres at whole numbers.

  [[nodiscard]] Vector2d pixelAt(const QPointF& screen) const;
  [[nodiscard]] QPolygonF onScreen(const std::vector<Vector2d>& pixels) const;
};

/// What clicks in a picture pick, measure or mark. The flight must have a locator.
class FrameTools {
 public:
  /// The frame must outlive it.
  FrameTools(Document& document, Selection& selection, const FrameOnScreen& frame)
      : document_(document), selection_(selection), frame_(frame) {}

  [[nodiscard]] const Sketch& sketch() const { return sketch_; }
  [[nodiscard]] bool isDrawing() const;
  void clear();
  void click(const QPointF& screen);
  void goBack();
  void finish(bool is_closed = false);
  /// Draws the marks, the picked point, and what is being drawn.
  void paint(QPainter& painter) const;
  [[nodiscard]] QString hint() const;

 private:
  [[nodiscard]] const app::Geolocator& locator() const { return *document_.flight().locator; }
  [[nodiscard]] QPolygonF cornersOf(const app::PlacedMark& placed) const;
  void markAgain();

  Document& document_;
  Selection& selection_;
  const FrameOnScreen& frame_;
  std::vector<Vector2d> pixels_;
  Sketch sketch_;  ///< The same corners on the ground, while measuring.
};

}  // namespace triptych::ui
