#pragma once

#include <QWidget>

#include "ui/map/map_overlay.h"
#include "ui/map/mosaic_layer.h"

namespace triptych::ui {

/// The flight from above. Drag to pan, scroll to zoom, click a track to move the cursor, double-click to fit.
class MapView : public QWidget {
  Q_OBJECT

 public:
  explicit MapView(Document& document, QWidget* parent = nullptr);

  [[nodiscard]] bool isBusy() const { return mosaic_.isBusy(); }
  [[nodiscard]] const Viewport& viewport() const { return view_; }

 signals:
  /// The place under the pointer, in words.
  void pointed(const QString& description);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  void addLayerSwitch(const QString& name, bool& shown);
  void showFlight();
  void fit();
  void viewChanged();
  [[nodiscard]] QString describe(const QPointF& screen) const;

  Document& document_;
  Viewport view_;
  MosaicLayer mosaic_;
  MapOverlay overlay_;
  QString mosaic_fault_;
  bool shows_mosaic_ = true;
  bool is_fitted_ = true;  ///< Until the user moves it, the view follows the widget's size.
  QPointF pressed_at_;
  QPointF dragged_to_;
};

}  // namespace triptych::ui
