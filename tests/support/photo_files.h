#pragma once

#include <opencv2/core/mat.hpp>

#include "tests/support/test.h"

namespace triptych::test {

/// From eight-bit RGB.
void writeHeic(const fs::path& file, const cv::Mat& pixels);
/// A raw file with a Bayer pattern, of a grey scene.
void writeDng(const fs::path& file, const cv::Mat1b& grey);
/// Replaces a photo's pixels, in the format that `to` names, and gives it the tags of `from`.
void writeWithTagsOf(const fs::path& from, const fs::path& to, const cv::Mat& pixels);
/// Makes each of `fewPhotos` one capture of a rig: a red band of 1,000 to 1,255, and a near-infrared one of 5,000 to
/// 5,255 whose picture is inverted, and shifted by some pixels.
fs::path makeBandPhotos(const fs::path& folder);
/// Eight-bit RGB, or else grey.
cv::Mat pixelsOf(const fs::path& file, bool is_colour = true);

}  // namespace triptych::test
