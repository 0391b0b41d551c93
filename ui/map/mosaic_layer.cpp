#include "ui/map/mosaic_layer.h"

#include "mosaic/global/mosaic_file.h"
#include "nav/job/input_error.h"

namespace triptych::ui {

MosaicLayer::MosaicLayer(const std::function<void()>& changed)
    : loader_([this, changed](Patch patch) {
        detail_ = std::move(patch);
        changed();
      }) {}

void MosaicLayer::open(const OpenFlight& flight) {
  constexpr double kWholeSide = 1024;
  loader_.abandon();
  reader_.reset();
  whole_ = detail_ = {};
  if (!flight.results.mosaic) return;
  world_ = flight.solution().world;
  auto reader = std::make_shared<const mosaic::MosaicReader>(flight.project.folder / app::kMosaicFile);
  const QRect all(0, 0, reader->grid().width, reader->grid().height);
  whole_ = readPatch(*reader, world_, all, std::max(all.width(), all.height()) / kWholeSide);
  reader_ = std::move(reader);
}

/// Reads at the power of two just finer than `reduction`, which one of the file's overviews holds.
MosaicLayer::Patch MosaicLayer::readPatch(const mosaic::MosaicReader& reader, const nav::WorldFrame& world,
                                          const QRect& area, double reduction) {
  const int step = 1 << static_cast<int>(std::log2(std::max(reduction, 1.0)));
  const cv::Mat rgba = reader.read({area.x(), area.y(), area.width(), area.height()},
                                   {std::max(area.width() / step, 1), std::max(area.height() / step, 1)});
  const QImage image(rgba.data, rgba.cols, rgba.rows, static_cast<qsizetype>(rgba.step), QImage::Format_RGBA8888);
  const auto corner = [&](int right, int down) {
    const Vector2d pixel(area.x() + right * area.width() - 0.5, area.y() + down * area.height() - 0.5);
    return planPoint(world, reader.grid().crs.toGeodetic(reader.grid().toMap(pixel)).value_or(world.origin()));
  };
  const QPointF origin = corner(0, 0);
  const QPointF across = (corner(1, 0) - origin) / rgba.cols;
  const QPointF down = (corner(0, 1) - origin) / rgba.rows;
  return {image.convertToFormat(QImage::Format_ARGB32_Premultiplied),
          {across.x(), across.y(), down.x(), down.y(), origin.x(), origin.y()}};
}

void MosaicLayer::prepare(const Viewport& view, double device_pixel_ratio) {
  if (!reader_) return;
  const QRectF all(0, 0, reader_->grid().width, reader_->grid().height);
  const QTransform grid_from_screen =
      (whole_.plan_from_image * view.screenFromPlan()).inverted() *
      QTransform::fromScale(all.width() / whole_.image.width(), all.height() / whole_.image.height());
  const QRect area = (grid_from_screen.mapRect(QRectF({}, view.size)).adjusted(-8, -8, 8, 8) & all).toAlignedRect();
  if (area.isEmpty()) return;
  const double reduction = std::sqrt(std::abs(grid_from_screen.determinant())) / device_pixel_ratio;
  loader_.request([reader = reader_, world = world_, area, reduction] {
    try {
      return readPatch(*reader, world, area, reduction);
    } catch (const InputError&) {
      return Patch();  // The coarse whole was readable, and stays in view.
    }
  });
}

void MosaicLayer::paint(QPainter& painter, const Viewport& view) const {
  painter.save();
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.setRenderHint(QPainter::Antialiasing, false);
  for (const Patch* patch : {&whole_, &detail_}) {
    painter.setTransform(patch->plan_from_image * view.screenFromPlan());
    painter.drawImage(QPointF(), patch->image);
  }
  painter.restore();
}

}  // namespace triptych::ui
