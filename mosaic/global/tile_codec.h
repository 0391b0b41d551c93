#pragma once

#include <string>

#include <opencv2/core/mat.hpp>

#include "terrain/raster/cog_file.h"

namespace triptych::mosaic {

constexpr int kTileSize = terrain::TileLayout::kSide;

/// A whole tile with nothing in it.
cv::Mat clearTile(terrain::Bands bands);
/// As `terrain::TileSource` gives it. Pixels that do not fill a tile lie at its top left.
std::string encodeTile(const cv::Mat& pixels, terrain::Bands bands);
cv::Mat decodeTile(const std::string& bytes, terrain::Bands bands);
/// Halves a tile's size. Transparent pixels are left out of the mean. Floats are subsampled instead, since frame
/// numbers must not be averaged.
cv::Mat halveTile(const cv::Mat& pixels);

}  // namespace triptych::mosaic
