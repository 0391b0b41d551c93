#pragma once

#include <string_view>

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {

/// Whether the bytes begin as an HEIC or AVIF file's do.
bool isHeif(std::string_view bytes);

/// These two give the main image, turned and cropped as the file says. They throw `UnreadableImage`.
cv::Size sizeOfHeif(const std::filesystem::path& file);
/// As RGB.
cv::Mat decodeHeif(const std::string& bytes);

}  // namespace triptych::mosaic
