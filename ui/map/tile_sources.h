#pragma once

#include <opencv2/core.hpp>

#include "app/pipeline/live/live_view.h"
#include "mosaic/image/map_set.h"
#include "ui/document/open_flight.h"
#include "ui/map/tile_layer.h"

/// With nothing to show, these give an empty source.
namespace triptych::ui {

/// Gives RGBA pixels, as `MapImage::read` does.
using ImageReader = std::function<cv::Mat(const cv::Rect& area, const cv::Size& size)>;
/// If given, `read` is used instead of `MapImage::read`.
TileLayer::Source imageTiles(const std::shared_ptr<const mosaic::MapImage>& image, const nav::WorldFrame& world,
                             ImageReader read = {});
TileLayer::Source mapTiles(const std::shared_ptr<const mosaic::MapSet>& map, const nav::WorldFrame& world);
/// The live mosaic of a run in progress.
TileLayer::Source liveTiles(const std::shared_ptr<const app::LiveView>& view, const nav::WorldFrame& world);
/// A hillshade, lit from the north-west, and dark enough for the tracks to stand out.
TileLayer::Source shadedTiles(const std::shared_ptr<const terrain::HeightField>& ground, const nav::WorldFrame& world);

}  // namespace triptych::ui
