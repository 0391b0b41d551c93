#pragma once

#include <QWidget>

#include "ui/map/map_overlay.h"
#include "ui/map/map_tools.h"
#include "ui/map/tile_layer.h"

namespace triptych::ui {

/// The flight from above. Drag to pan and scroll to zoom. A click does what the tool says.
class MapView : public QWidget {
  Q_OBJECT

 public:
  MapView(Document& document, Selection& selection, const LayersPanel& layers, QWidget* parent = nullptr);

  [[nodiscard]] const Viewport& viewport() const { return view_; }
  [[nodiscard]] const Sketch& sketch() const { return tools_.sketch(); }
  [[nodiscard]] const QPolygonF& profile() const { return tools_.profile(); }
  /// Two opposite corners of what is in view.
  [[nodiscard]] std::vector<nav::Geodetic> region() const;
  void setShowsTriplet(bool shows);
  /// Beside another view, it leaves the hints to that one.
  void setHasStage(bool has_stage) { has_stage_ = has_stage; }
  void fit();
  /// Keeps the aircraft in the middle.
  void setFollows(bool follows);
  /// The other mosaic of a comparison shows to the right of this share of the width.
  void setSwipe(double share);

 signals:
  /// The place under the pointer, in words.
  void pointed(const QString& description);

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
  void makeActions();
  void showFlight(bool is_another_project);
  void showGround();
  /// A flight with no place on Earth has nothing to draw on the basemap, which is then shown alone: before a run, and
  /// while the start is being picked.
  [[nodiscard]] bool showsBasemapAlone() const;
  /// Where the basemap's plan lies.
  [[nodiscard]] nav::WorldFrame basemapWorld() const;
  void showLive();
  void invalidate();
  void paintStill();
  void fitNext();
  void zoom(double factor, const QPointF& screen);
  void centreOn(const nav::Geodetic& place);
  void follow();
  void showTool();
  void showComparison();
  void paintSwipe(QPainter& painter) const;
  [[nodiscard]] QString notice() const;
  [[nodiscard]] QString describe(const QPointF& screen) const;

  Document& document_;
  Selection& selection_;
  const LayersPanel& layers_;
  nav::WorldFrame world_;  ///< The frame of the plan coordinates.
  Viewport view_;
  std::map<Layer, TileLayer> rasters_;
  QString ground_key_;  ///< Identifies the sources of the terrain and basemap tiles, to detect changes.
  MapOverlay overlay_;
  QImage still_;  ///< A cache of all that is independent of the time cursor, to keep playback fast.
  Legend still_legend_;
  std::optional<Viewport> still_view_;  ///< The viewport of that cache; empty if it is out of date.
  MapTools tools_{document_, selection_, view_};
  bool was_alone_ = false;  ///< As `showsBasemapAlone` last was.
  bool follows_ = false;
  bool has_stage_ = true;
  double swipe_ = 0.5;
  bool shows_triplet_ = false;
  bool is_fitted_ = true;              ///< Until the user moves it, the view follows the widget's size.
  bool fits_all_ = false;              ///< Fit the whole flight, even if the mosaic is then tiny.
  std::optional<QPointF> pressed_at_;  ///< Until the press has become a drag.
  QPointF pointer_;
};

}  // namespace triptych::ui
