#include "mosaic/image/image_file.h"

#include <fstream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "mosaic/image/heif.h"
#include "mosaic/image/jpeg.h"
#include "mosaic/image/radiometric.h"
#include "mosaic/image/raw_photo.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::mosaic {
namespace {

constexpr std::uintmax_t kLargestFile = 1U << 30U;

cv::Mat decodeWithOpenCv(const std::string& bytes) {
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
  if (pixels.empty()) throw UnreadableImage("it is damaged, or not a JPEG, PNG, TIFF or HEIC image");
  if (pixels.channels() > 1) cv::cvtColor(pixels, pixels, cv::COLOR_BGR2RGB);
  return pixels;
}

/// From the darkest thousandth to the brightest, so that neither a dead pixel nor a flame flattens the rest.
cv::Mat stretched(const cv::Mat& values) {
  constexpr int kSampledSide = 200;
  cv::Mat sample;
  cv::resize(values, sample, {kSampledSide, kSampledSide}, 0, 0, cv::INTER_NEAREST);
  const cv::Mat1f numbers = sample.reshape(1);
  std::vector<double> known;
  std::copy_if(numbers.begin(), numbers.end(), std::back_inserter(known),
               [](float value) { return std::isfinite(value); });
  if (known.empty()) throw UnreadableImage("it holds no value");
  const double least = nav::quantile(known, 0.001);
  const double gain = 255 / std::max(nav::quantile(known, 0.999) - least, 1e-9);
  cv::Mat picture;
  values.convertTo(picture, CV_8U, gain, -gain * least);
  return picture;
}

/// From one band or RGB, of any depth.
Image imageOf(cv::Mat pixels, Colour colour) {
  const Samples samples = pixels.channels() > 1 || pixels.depth() == CV_8U ? Samples::kPicture
                          : pixels.depth() == CV_16U                       ? Samples::kWords
                                                                           : Samples::kFloats;
  if (pixels.depth() != CV_8U && pixels.depth() != CV_16U) pixels.convertTo(pixels, CV_32F);
  if (pixels.depth() != CV_8U && colour != Colour::kValues) pixels = stretched(pixels);
  if ((colour == Colour::kRgb) != (pixels.channels() > 1))
    cv::cvtColor(pixels, pixels, colour == Colour::kRgb ? cv::COLOR_GRAY2RGB : cv::COLOR_RGB2GRAY);
  return {pixels, pixels.size(), 1, samples};
}

Image decodeByFormat(const std::string& bytes, Colour colour, int longest_side, const std::filesystem::path& name) {
  if (isJpeg(bytes)) {
    const std::optional<RadiometricValues> raw = findRadiometricValues(bytes);
    if (!raw) return decodeJpeg(bytes, colour, longest_side);
    return imageOf(raw->png.empty() ? cv::Mat(raw->values) : unswapped(decodeWithOpenCv(raw->png)), colour);
  }
  if (isHeif(bytes)) return imageOf(decodeHeif(bytes), colour);
  if (!isRawName(name)) return imageOf(decodeWithOpenCv(bytes), colour);
  Image image = developRaw(bytes, longest_side);
  image.pixels = imageOf(image.pixels, colour).pixels;
  return image;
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

Image decodeImage(const std::string& bytes, Colour colour, int longest_side, const std::filesystem::path& name) {
  Image image = decodeByFormat(bytes, colour, longest_side, name);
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
    return decodeImage(readImageBytes(file), colour, longest_side, file);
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
