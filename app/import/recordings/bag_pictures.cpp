#include "app/import/recordings/bag_pictures.h"

#include <opencv2/imgproc.hpp>

#include "app/formats/byte_reader.h"
#include "app/log/log.h"
#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

struct Encoding {
  int type = CV_8UC1;
  std::optional<int> to_rgb;
  bool has_chroma_plane = false;  ///< Of half as many rows, after the picture's.
};

// OpenCV names a Bayer pattern by its second row, from the second column.
const std::map<std::string_view, Encoding> kEncodings{{"mono8", {}},
                                                      {"8UC1", {}},
                                                      {"mono16", {CV_16UC1}},
                                                      {"16UC1", {CV_16UC1}},
                                                      {"16SC1", {CV_16SC1}},
                                                      {"32FC1", {CV_32FC1}},
                                                      {"rgb16", {CV_16UC3}},
                                                      {"bgr16", {CV_16UC3, cv::COLOR_BGR2RGB}},
                                                      {"rgba16", {CV_16UC4, cv::COLOR_RGBA2RGB}},
                                                      {"bgra16", {CV_16UC4, cv::COLOR_BGRA2RGB}},
                                                      {"8UC4", {CV_8UC4, cv::COLOR_BGRA2RGB}},
                                                      {"rgb8", {CV_8UC3}},
                                                      {"bgr8", {CV_8UC3, cv::COLOR_BGR2RGB}},
                                                      {"8UC3", {CV_8UC3, cv::COLOR_BGR2RGB}},
                                                      {"rgba8", {CV_8UC4, cv::COLOR_RGBA2RGB}},
                                                      {"bgra8", {CV_8UC4, cv::COLOR_BGRA2RGB}},
                                                      {"yuv422", {CV_8UC2, cv::COLOR_YUV2RGB_UYVY}},
                                                      {"yuv422_yuy2", {CV_8UC2, cv::COLOR_YUV2RGB_YUY2}},
                                                      {"uyvy", {CV_8UC2, cv::COLOR_YUV2RGB_UYVY}},
                                                      {"yuyv", {CV_8UC2, cv::COLOR_YUV2RGB_YUY2}},
                                                      {"nv12", {CV_8UC1, cv::COLOR_YUV2RGB_NV12, true}},
                                                      {"nv21", {CV_8UC1, cv::COLOR_YUV2RGB_NV21, true}},
                                                      {"bayer_rggb16", {CV_16UC1, cv::COLOR_BayerBG2RGB}},
                                                      {"bayer_bggr16", {CV_16UC1, cv::COLOR_BayerRG2RGB}},
                                                      {"bayer_gbrg16", {CV_16UC1, cv::COLOR_BayerGR2RGB}},
                                                      {"bayer_grbg16", {CV_16UC1, cv::COLOR_BayerGB2RGB}},
                                                      {"bayer_rggb8", {CV_8UC1, cv::COLOR_BayerBG2RGB}},
                                                      {"bayer_bggr8", {CV_8UC1, cv::COLOR_BayerRG2RGB}},
                                                      {"bayer_gbrg8", {CV_8UC1, cv::COLOR_BayerGR2RGB}},
                                                      {"bayer_grbg8", {CV_8UC1, cv::COLOR_BayerGB2RGB}}};

cv::Mat pixelsOf(const RosImage& image, const Encoding& encoding) {
  if (image.step < std::uint64_t{image.width} * CV_ELEM_SIZE(encoding.type) ||
      (encoding.type == CV_8UC2 && image.width % 2 != 0))
    throw DamagedRecord();
  const std::uint64_t rows = image.height + (encoding.has_chroma_plane ? image.height / 2 : 0);
  if (encoding.has_chroma_plane &&
      (image.width % 2 != 0 || image.height % 2 != 0 || rows * image.step > image.bytes.size()))
    throw DamagedRecord();
  cv::Mat pixels(static_cast<int>(rows), static_cast<int>(image.width), encoding.type);
  for (int row = 0; row < pixels.rows; ++row) {
    uchar* to = pixels.ptr(row);
    const std::size_t size = pixels.step;
    std::copy_n(image.bytes.data() + std::size_t{image.step} * row, size, to);
    for (std::size_t i = 0; image.is_big_endian && i < size; i += pixels.elemSize1())
      std::reverse(to + i, to + i + pixels.elemSize1());
  }
  if (encoding.to_rgb) cv::cvtColor(pixels, pixels, *encoding.to_rgb);
  return pixels;
}

cv::Mat thumbnailOf(const cv::Mat& pixels) {
  cv::Mat grey = pixels;
  if (pixels.channels() == 3) cv::cvtColor(pixels, grey, cv::COLOR_RGB2GRAY);
  if (pixels.depth() != CV_8U) cv::normalize(grey.clone(), grey, 0, 255, cv::NORM_MINMAX, CV_8U);
  const double scale = 1.0 * mosaic::KeyframeChooser::kSide / std::max(grey.cols, grey.rows);
  if (scale < 1 && scale * std::min(grey.cols, grey.rows) >= 1)
    cv::resize(grey, grey, {}, scale, scale, cv::INTER_AREA);
  return grey;
}

}  // namespace

Picture pictureOf(const RosImage& image, const std::string& place) {
  if (image.width == 0) {
    const auto bytes = std::make_shared<const std::string>(image.bytes);
    const auto thumbnail = [bytes] {
      try {
        return mosaic::decodeImage(*bytes, mosaic::Colour::kGrey, mosaic::KeyframeChooser::kSide).pixels;
      } catch (const mosaic::UnreadableImage& error) {
        logCause("An image of the bag is passed over", error);
        return cv::Mat();
      }
    };
    return {image.t, thumbnail, [bytes] { return *bytes; }};
  }
  if (!kEncodings.contains(image.encoding))
    throw InputError("encoding-not-supported", place,
                     phrase("its images are encoded as {}", std::string(image.encoding.substr(0, 40))),
                     "Choose a topic of grey, colour or Bayer images with --topic");
  const cv::Mat pixels = pixelsOf(image, kEncodings.at(image.encoding));
  return {image.t, [pixels] { return thumbnailOf(pixels); },
          [pixels] { return mosaic::encodeImage(pixels, pixels.depth() > CV_16U ? ".tif" : ".png"); }};
}

}  // namespace triptych::app
