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
/// At half the size. Clear pixels have no part in a mean, and a layer is only thinned: the mean of two frames' numbers
/// names neither.
cv::Mat halveTile(const cv::Mat& pixels);

}  // namespace triptych::mosaic
