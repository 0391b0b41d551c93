#pragma once

#include <QPainter>

#include "ui/document/selection.h"
#include "ui/map/overlay_canvas.h"

namespace triptych::ui {

class LayersPanel;

/// The lines over the mosaic: the flight's layers, and what is selected.
class MapOverlay {
 public:
  MapOverlay(const Document& document, const Selection& selection, const LayersPanel& layers)
      : document_(document), selection_(selection), layers_(layers) {}

  /// Call when the document's flight has changed.
  void rebuild();
  /// These return the legend for what they have drawn. Only the second depends on the selection.
  Legend paintFlight(QPainter& painter, const Viewport& view) const;
  Legend paintSelection(QPainter& painter, const Viewport& view, bool with_triplet) const;
  /// The time at which the best track passes a point of the screen, if it comes near.
  [[nodiscard]] std::optional<double> timeAt(const QPointF& screen, const Viewport& view) const;

 private:
  using Canvas = OverlayCanvas;

  [[nodiscard]] bool begin(Layer layer, const Canvas& canvas) const;
  void paintFootprints(Canvas& canvas) const;
  void paintEllipses(Canvas& canvas) const;
  void paintTracks(Canvas& canvas) const;
  void paintLoops(Canvas& canvas) const;
  void paintFixes(Canvas& canvas) const;
  void paintResiduals(Canvas& canvas) const;
  void paintGroundPoints(Canvas& canvas) const;
  void paintBoundary(Canvas& canvas) const;
  void paintTriplet(Canvas& canvas) const;
  void paintScan(Canvas& canvas) const;
  void paintNewTrack(Canvas& canvas) const;
  void paintCursor(Canvas& canvas) const;

  const Document& document_;
  const Selection& selection_;
  const LayersPanel& layers_;
  std::vector<QPolygonF> tracks_;      ///< In plan coordinates, in the flight's order.
  std::vector<QPolygonF> footprints_;  ///< Likewise.
  std::size_t outline_step_ = 1;
};

}  // namespace triptych::ui
