#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// Its message says what is wrong, without the file's name.
class UnreadableImage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Deeper images are stretched to eight bits, except that `kValues` gives one band as it is.
enum class Colour { kGrey, kRgb, kValues };

/// What a file holds for each pixel: a picture, or one band of values, as a thermal or multispectral camera writes.
enum class Samples { kPicture, kWords, kFloats };

/// Pixels as the sensor laid them out: EXIF's orientation flag is for viewers, and is ignored.
struct Image {
  cv::Mat pixels;
  cv::Size full_size;
  double reduction = 1;  ///< Full-size pixels for each of these, along a side.
  Samples samples = Samples::kPicture;

  [[nodiscard]] double toFull(double coordinate) const { return (coordinate + 0.5) * reduction - 0.5; }
  [[nodiscard]] double fromFull(double coordinate) const { return (coordinate + 0.5) / reduction - 0.5; }
};

/// These two throw `UnreadableImage`.
std::string readImageBytes(const std::filesystem::path& file);
/// Reduces the image until its longer side is about `longest_side`, if it is longer. Only its `name` tells a camera's
/// raw file from a TIFF.
Image decodeImage(const std::string& bytes, Colour colour, int longest_side, const std::filesystem::path& name = {});
/// Both steps, for a file that is expected to be sound. Throws `InputError`.
Image readImage(const std::filesystem::path& file, Colour colour, int longest_side);

/// The bytes of a `.jpg`, `.png` or `.tif` file, from grey, RGB or RGBA pixels.
std::string encodeImage(const cv::Mat& pixels, const std::string& extension, int jpeg_quality = 90);

}  // namespace triptych::mosaic
