#pragma once

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {

inline bool isJpeg(const std::string& bytes) {
  return bytes.starts_with("\xFF\xD8");
}

/// Decodes at the least of JPEG's own scales that keeps `longest_side`. Unlike OpenCV, which fills the rest of a
/// truncated image with grey, it throws `UnreadableImage`.
Image decodeJpeg(const std::string& bytes, Colour colour, int longest_side);
/// Of any image, before it is decoded. Throws `UnreadableImage`.
void checkPixelCount(double pixels);

}  // namespace triptych::mosaic
