#include "ui/map/layer_tiles.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/map_image.h"
#include "ui/map/tile_sources.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

/// The values at the ends of the layer's colour scale.
std::array<double, 2> rangeOf(const mosaic::MapImage& image, Layer layer) {
  constexpr double kAmpleOverlap = 9;
  if (layer == Layer::kOverlap) return {1, kAmpleOverlap};
  return {std::max(image.shownRange()[0], 0.0), image.shownRange()[1]};
}

/// RGB. Frames that follow each other get colours far apart.
cv::Mat3b coloured(const cv::Mat1f& values, Layer layer, const std::array<double, 2>& range) {
  cv::Mat1b levels(values.size());
  std::transform(values.begin(), values.end(), levels.begin(), [&](float value) {
    if (std::isnan(value)) return uchar{0};
    return layer == Layer::kSource ? static_cast<uchar>(std::lround(value) * 97 % 256)
                                   : cv::saturate_cast<uchar>(255 * (value - range[0]) / (range[1] - range[0]));
  });
  cv::Mat3b colours;
  cv::applyColorMap(levels, colours, layer == Layer::kSource ? cv::COLORMAP_TURBO : cv::COLORMAP_VIRIDIS);
  cv::cvtColor(colours, colours, cv::COLOR_BGR2RGB);
  return colours;
}

}  // namespace

TileLayer::Source layerTiles(const OpenFlight& flight, Layer layer) {
  if (!flight.mosaic_layers.contains(layer)) return {};
  const std::shared_ptr<const mosaic::MapImage> image = flight.mosaic_layers.at(layer);
  return imageTiles(image, flight.solution().world, [image, layer](const cv::Rect& area, const cv::Size& size) {
    const cv::Mat1f values = image->readValues(area, size);
    cv::Mat rgba;
    cv::merge(std::vector<cv::Mat>{coloured(values, layer, rangeOf(*image, layer)), values >= 0}, rgba);
    return rgba;
  });
}

TileLayer::Source changeTiles(const std::shared_ptr<const mosaic::MapImage>& change, const nav::WorldFrame& world) {
  return imageTiles(change, world, [change](const cv::Rect& area, const cv::Size& size) {
    cv::Mat4b rgba(size, cv::Vec4b());
    rgba.setTo(cv::Scalar(colours::kChange.red(), colours::kChange.green(), colours::kChange.blue(), 90),
               change->readValues(area, size) >= 1);
    return rgba;
  });
}

Legend layerLegend(const OpenFlight& flight, Layer layer) {
  if (!flight.mosaic_layers.contains(layer) || layer == Layer::kSource) return {};
  const std::array<double, 2> range = rangeOf(*flight.mosaic_layers.at(layer), layer);
  Legend legend;
  for (const double share : {1.0, 0.5, 0.0}) {
    const double value = std::lerp(range[0], range[1], share);
    const cv::Vec3b colour = coloured(cv::Mat1f(1, 1, static_cast<float>(value)), layer, range)(0, 0);
    const QString text = layer == Layer::kOverlap ? QString("Seen by %1").arg(value) : "Sigma " + lengthText(value);
    legend.push_back({QPen(QColor(colour[0], colour[1], colour[2]), 8), text + (share == 1 ? " or more" : "")});
  }
  return legend;
}

}  // namespace triptych::ui
