#pragma once

#include <filesystem>
#include <span>
#include <string>

#include <opencv2/core/mat.hpp>

#include "nav/filter/trajectory.h"

namespace triptych::app {

struct ColouredTrack {
  const nav::Trajectory* trajectory = nullptr;
  std::string colour;
};

/// An SVG that holds the mosaic's picture, with tracks over it.
std::string mosaicFigure(const std::filesystem::path& file, std::span<const ColouredTrack> tracks);
/// An HTML image that holds RGB pixels, in the format of a file's ending.
std::string pictureFigure(const cv::Mat& rgb, const std::string& ending);
/// The mosaic alone, as a small HTML image.
std::string mosaicThumbnail(const std::filesystem::path& file);

}  // namespace triptych::app
