#pragma once

#include "ui/document/selection.h"
#include "ui/map/sketch.h"
#include "ui/map/viewport.h"

namespace triptych::ui {

/// What clicks on the map measure, mark or bound.
class MapTools {
 public:
  /// The viewport must outlive it.
  MapTools(Document& document, Selection& selection, const Viewport& view)
      : document_(document), selection_(selection), view_(view) {}

  [[nodiscard]] const Sketch& sketch() const { return sketch_; }
  [[nodiscard]] const QPolygonF& profile() const { return profile_; }
  /// Whether the tool takes corners.
  [[nodiscard]] bool isDrawing() const;
  void clear() { sketch_ = {}; }
  void click(const QPointF& screen);
  void goBack();
  void finish(bool is_closed = false);
  /// Chooses the mark that is there, or else the ground.
  void pick(const QPointF& screen);
  void paint(QPainter& painter, const QPointF& pointer) const;

 private:
  [[nodiscard]] std::optional<app::GroundPoint> groundAt(const QPointF& screen) const;

  Document& document_;
  Selection& selection_;
  const Viewport& view_;
  Sketch sketch_;
  QPolygonF profile_;  ///< Of a finished measurement.
};

/// The point at a place, by the results or else by the telemetry. Nothing where the ground is unknown.
std::optional<app::GroundPoint> groundPointAt(const OpenFlight& flight, const nav::Geodetic& place);

}  // namespace triptych::ui
