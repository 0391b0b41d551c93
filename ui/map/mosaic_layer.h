#pragma once

#include <QImage>
#include <QPainter>

#include "ui/document/latest_task.h"
#include "ui/document/open_flight.h"
#include "ui/map/viewport.h"

namespace triptych::mosaic {
class MosaicReader;
}

namespace triptych::ui {

/// Draws the mosaic at any zoom: a coarse whole, and over it the part in view at the screen's resolution.
class MosaicLayer {
 public:
  /// `changed` is called when there is more to draw.
  explicit MosaicLayer(const std::function<void()>& changed);

  /// Throws `InputError`.
  void open(const OpenFlight& flight);
  /// Begins to load what a viewport shows.
  void prepare(const Viewport& view, double device_pixel_ratio);
  void paint(QPainter& painter, const Viewport& view) const;
  [[nodiscard]] bool isBusy() const { return loader_.isBusy(); }

 private:
  struct Patch {
    QImage image;
    QTransform plan_from_image;
  };

  static Patch readPatch(const mosaic::MosaicReader& reader, const nav::WorldFrame& world, const QRect& area,
                         double reduction);

  nav::WorldFrame world_;
  std::shared_ptr<const mosaic::MosaicReader> reader_;
  Patch whole_;
  Patch detail_;
  LatestTask<Patch> loader_;
};

}  // namespace triptych::ui
