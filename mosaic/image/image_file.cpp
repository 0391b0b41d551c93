#include "mosaic/image/image_file.h"

#include <fstream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "mosaic/image/jpeg.h"
#include "nav/job/input_error.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::mosaic {
namespace {

constexpr std::uintmax_t kLargestFile = 1U << 30U;

Image decodeWithOpenCv(const std::string& bytes, Colour colour) {
  const int flags = cv::IMREAD_ANYCOLOR | cv::IMREAD_ANYDEPTH | cv::IMREAD_IGNORE_ORIENTATION;
  // OpenCV would take any size, and some formats it reads by way of a temporary file.
  const std::optional<double> count = terrain::pixelsInPngOrTiff(bytes);
  if (count) checkPixelCount(*count);
  cv::Mat pixels;
  try {
    if (count)
      pixels = cv::imdecode({reinterpret_cast<const uchar*>(bytes.data()), static_cast<int>(bytes.size())}, flags);
  } catch (const cv::Exception& error) {
    throw UnreadableImage("it cannot be decoded: " + error.err);
  }
  if (pixels.empty()) throw UnreadableImage("it is damaged, or not a JPEG, PNG or TIFF image");
  const bool is_deep = pixels.type() == CV_16UC1;
  if (pixels.depth() != CV_8U && colour != Colour::kValues)
    cv::normalize(pixels, pixels, 0, 255, cv::NORM_MINMAX, CV_8U);
  if (colour == Colour::kRgb) {
    cv::cvtColor(pixels, pixels, pixels.channels() == 1 ? cv::COLOR_GRAY2RGB : cv::COLOR_BGR2RGB);
  } else if (pixels.channels() > 1) {
    cv::cvtColor(pixels, pixels, cv::COLOR_BGR2GRAY);
  }
  return {pixels, pixels.size(), 1, is_deep};
}

}  // namespace

std::string readImageBytes(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) throw UnreadableImage("the file is missing");
  if (size == 0) throw UnreadableImage("the file is empty");
  if (size > kLargestFile) throw UnreadableImage("the file is larger than 1 GB");
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw UnreadableImage("the file cannot be read");
  return bytes;
}

Image decodeImage(const std::string& bytes, Colour colour, int longest_side) {
  Image image = isJpeg(bytes) ? decodeJpeg(bytes, colour, longest_side) : decodeWithOpenCv(bytes, colour);
  constexpr double kWorthResizing = 1.15;
  const auto [shorter, longer] = std::minmax(image.pixels.cols, image.pixels.rows);
  const double excess = std::min<double>(static_cast<double>(longer) / longest_side, shorter);
  if (excess > kWorthResizing) {
    cv::resize(image.pixels, image.pixels, {}, 1 / excess, 1 / excess, cv::INTER_AREA);
    image.reduction *= excess;
  }
  return image;
}

Image readImage(const std::filesystem::path& file, Colour colour, int longest_side) {
  try {
    return decodeImage(readImageBytes(file), colour, longest_side);
  } catch (const UnreadableImage& error) {
    throw InputError("unreadable-image", file.string(), error.what(), "Restore the file, or run again to leave it out");
  }
}

std::string encodeImage(const cv::Mat& pixels, const std::string& extension, int jpeg_quality) {
  cv::Mat ordered = pixels.clone();
  if (pixels.channels() > 1)
    cv::cvtColor(pixels, ordered, pixels.channels() == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGRA);
  std::vector<uchar> bytes;
  cv::imencode(extension, ordered, bytes, {cv::IMWRITE_JPEG_QUALITY, jpeg_quality});
  return {bytes.begin(), bytes.end()};
}

}  // namespace triptych::mosaic
