#pragma once

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {

/// Whether a file's ending is that of a camera's raw format.
bool isRawName(const std::filesystem::path& name);

/// These two give the sensor's whole picture, never turned. They throw `UnreadableImage`.
cv::Size sizeOfRaw(const std::filesystem::path& file);
/// With the camera's white balance. It is of half the size, which is far quicker, if that keeps `longest_side`.
Image developRaw(const std::string& bytes, int longest_side);

}  // namespace triptych::mosaic
