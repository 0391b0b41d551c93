#pragma once

#include <QPainter>

#include "ui/document/document.h"
#include "ui/map/viewport.h"

namespace triptych::ui {

/// The lines over the mosaic: tracks, footprints, uncertainty ellipses and the cursor, with their legend.
class MapOverlay {
 public:
  explicit MapOverlay(const Document& document) : document_(document) {}

  /// Call when the document's flight has changed.
  void rebuild();
  void paint(QPainter& painter, const Viewport& view) const;
  /// The time at which the best track passes a point of the screen, if it comes near.
  [[nodiscard]] std::optional<double> timeAt(const QPointF& screen, const Viewport& view) const;

  bool shows_tracks = true;
  bool shows_footprints = true;
  bool shows_ellipses = true;

 private:
  void paintFootprints(QPainter& painter, const QTransform& screen_from_plan) const;
  void paintTracks(QPainter& painter, const QTransform& screen_from_plan) const;
  void paintEllipse(QPainter& painter, const Viewport& view, const Uncertainty& uncertainty,
                    double magnification) const;
  void paintCursor(QPainter& painter, const QTransform& screen_from_plan) const;
  void paintLegend(QPainter& painter, double magnification) const;

  const Document& document_;
  std::vector<QPolygonF> tracks_;      ///< On the plan, as the flight lists them.
  std::vector<QPolygonF> footprints_;  ///< Likewise.
};

/// A scale bar and a north arrow.
void paintScale(QPainter& painter, const Viewport& view);

}  // namespace triptych::ui
