#include "ui/map/tile_sources.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/map_image.h"
#include "terrain/surface/height_field.h"

namespace triptych::ui {
namespace {

constexpr int kSide = TileLayer::kSide;
using Corners = std::array<cv::Point2f, 4>;

/// `corners` are the tile's, clockwise from the top left, in pixels of `rgba` whose centres are whole numbers.
QImage resampled(const cv::Mat& rgba, const Corners& corners) {
  constexpr float kFar = kSide - 0.5F;
  const Corners own{cv::Point2f(-0.5, -0.5), {kFar, -0.5}, {kFar, kFar}, {-0.5, kFar}};
  cv::Mat premultiplied;
  cv::cvtColor(rgba, premultiplied, cv::COLOR_RGBA2mRGBA);
  QImage tile(kSide, kSide, QImage::Format_RGBA8888_Premultiplied);
  cv::warpPerspective(premultiplied, cv::Mat(kSide, kSide, CV_8UC4, tile.bits()),
                      cv::getPerspectiveTransform(own.data(), corners.data()), {kSide, kSide},
                      cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
  return tile.convertToFormat(QImage::Format_ARGB32_Premultiplied);
}

/// Reads the image reduced by the power of two that is just finer than the tile, so that a stored overview serves it.
QImage imageTile(const mosaic::MapImage& image, const ImageReader& read, const nav::WorldFrame& world,
                 const QRectF& plan) {
  std::vector<Vector2d> pixels;
  Eigen::AlignedBox2d box;
  for (const QPointF& corner : {plan.topLeft(), plan.topRight(), plan.bottomRight(), plan.bottomLeft()}) {
    const auto pixel = image.pixelOf(placeAt(world, corner));
    if (!pixel) return {};
    pixels.push_back(*pixel);
    box.extend(*pixel);
  }
  const double step = std::exp2(std::floor(std::log2(std::max((pixels[1] - pixels[0]).norm() / kSide, 1.0))));
  const Eigen::Array2d whole(image.size().width, image.size().height);
  const Eigen::Array2d first = (((box.min() / step).array().floor() - 2) * step).max(0);
  const Eigen::Array2d extent = (((box.max() / step).array().ceil() + 2) * step).min(whole) - first;
  if (!(extent >= 1).all()) return {};
  const Eigen::Array2i size = (extent / step).round().max(1).min(8 * kSide).cast<int>();
  Corners corners;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Eigen::Array2d at = (pixels[i].array() - first) * size.cast<double>() / extent - 0.5;
    corners[i] = cv::Point2d(at.x(), at.y());
  }
  return resampled(read(cv::Rect2d(first.x(), first.y(), extent.x(), extent.y()), {size.x(), size.y()}), corners);
}

QImage shadedTile(const terrain::HeightField& ground, const nav::WorldFrame& world, const QRectF& plan) {
  constexpr double kExaggeration = 1.5;
  const Vector3d towards_sun = Vector3d(1, -1, std::sqrt(2)).normalized();  // North, east and up.
  const int cells = static_cast<int>(std::clamp(2 * plan.width() / ground.spacing(), 8.0, 80.0));
  cv::Mat4b shades(cells + 1, cells + 1, cv::Vec4b());
  for (int row = 0; row <= cells; ++row) {
    for (int column = 0; column <= cells; ++column) {
      const auto rise = ground.slopeAt(placeAt(world, plan.topLeft() + QPointF(column, row) * plan.width() / cells));
      if (!rise) continue;
      const double light = std::max((-kExaggeration * *rise).homogeneous().normalized().dot(towards_sun), 0.0);
      const double grey = 25 + 120 * square(light);
      shades(row, column) = cv::Vec4d(grey, grey + 4, grey + 9, 255);
    }
  }
  const auto far = static_cast<float>(cells);
  return resampled(shades, {cv::Point2f(0, 0), {far, 0}, {far, far}, {0, far}});
}

QImage liveTile(const app::LiveView& view, const nav::WorldFrame& world, const QRectF& plan) {
  QImage tile(kSide, kSide, QImage::Format_ARGB32_Premultiplied);
  tile.fill(Qt::transparent);
  QPainter painter(&tile);
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  for (const auto& [number, frame] : view.frames) {
    QPolygonF from;
    QPolygonF to;
    for (std::size_t i = 0; i < frame->corners.size(); ++i) {
      from << QPointF(frame->pixels[i].x(), frame->pixels[i].y());
      to << (planPoint(world, frame->corners[i]) - plan.topLeft()) * kSide / plan.width();
    }
    QTransform tile_from_frame;
    if (!to.boundingRect().intersects(tile.rect()) || !QTransform::quadToQuad(from, to, tile_from_frame)) continue;
    const cv::Mat& rgb = frame->rgb;
    QBrush picture(QImage(rgb.data, rgb.cols, rgb.rows, static_cast<qsizetype>(rgb.step), QImage::Format_RGB888));
    picture.setTransform(tile_from_frame);
    painter.setPen(Qt::NoPen);
    painter.setBrush(picture);
    painter.drawPolygon(to);
  }
  return tile;
}

}  // namespace

TileLayer::Source liveTiles(const std::shared_ptr<const app::LiveView>& view, const nav::WorldFrame& world) {
  return [=](const QRectF& plan) { return liveTile(*view, world, plan); };
}

TileLayer::Source imageTiles(const std::shared_ptr<const mosaic::MapImage>& image, const nav::WorldFrame& world,
                             ImageReader read) {
  if (!image) return {};
  if (!read) read = std::bind_front(&mosaic::MapImage::read, image);
  return [=](const QRectF& plan) { return imageTile(*image, read, world, plan); };
}

TileLayer::Source mapTiles(const std::shared_ptr<const mosaic::MapSet>& map, const nav::WorldFrame& world) {
  if (!map) return {};
  return [=](const QRectF& plan) {
    const cv::Mat rgba = map->draw({kSide, kSide}, [&](const Vector2d& pixel) {
      return placeAt(world, plan.topLeft() + QPointF(pixel.x() + 0.5, pixel.y() + 0.5) * plan.width() / kSide);
    });
    return QImage(rgba.data, kSide, kSide, QImage::Format_RGBA8888)
        .convertToFormat(QImage::Format_ARGB32_Premultiplied);
  };
}

TileLayer::Source shadedTiles(const std::shared_ptr<const terrain::HeightField>& ground, const nav::WorldFrame& world) {
  if (!ground) return {};
  return [=](const QRectF& plan) { return shadedTile(*ground, world, plan); };
}

}  // namespace triptych::ui
