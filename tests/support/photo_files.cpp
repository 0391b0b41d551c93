#include "tests/support/photo_files.h"

#include <exiv2/exiv2.hpp>
#include <libheif/heif_cxx.h>
#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "mosaic/image/image_file.h"
#include "tests/fuzz/log_writers.h"
#include "tests/support/folders.h"

namespace triptych::test {

void writeHeic(const fs::path& file, const cv::Mat& pixels) {
  heif::Image image;
  image.create(pixels.cols, pixels.rows, heif_colorspace_RGB, heif_chroma_interleaved_RGB);
  image.add_plane(heif_channel_interleaved, pixels.cols, pixels.rows, 8);
  int stride = 0;
  std::uint8_t* plane = image.get_plane(heif_channel_interleaved, &stride);
  pixels.copyTo(cv::Mat(pixels.size(), CV_8UC3, plane, stride));
  heif::Context context;
  heif::Encoder encoder(heif_compression_HEVC);
  context.encode_image(image, encoder);
  context.write_to_file(file);
}

void writeDng(const fs::path& file, const cv::Mat1b& grey) {
  enum Type : std::uint16_t { kByte = 1, kShort = 3, kLong = 4 };
  constexpr unsigned kPixelsAt = 256;
  cv::Mat1w linear;
  cv::multiply(grey, grey, linear, 1, CV_16U);
  const auto size = static_cast<unsigned>(2 * linear.total());
  const std::vector<std::tuple<std::uint16_t, Type, unsigned, unsigned>> entries{
      {254, kLong, 1, 0},    {256, kLong, 1, grey.cols},  {257, kLong, 1, grey.rows},    {258, kShort, 1, 16},
      {259, kShort, 1, 1},   {262, kShort, 1, 32803},     {273, kLong, 1, kPixelsAt},    {277, kShort, 1, 1},
      {279, kLong, 1, size}, {33421, kShort, 2, 0x20002}, {33422, kByte, 4, 0x02010100}, {50706, kByte, 4, 0x0401}};
  std::string head = "II" + packed(std::uint16_t{42}, 8U, static_cast<std::uint16_t>(entries.size()));
  for (const auto& [tag, type, count, value] : entries) head += packed(tag, type, count, value);
  head.resize(kPixelsAt);
  app::writeFile(file, head.append(linear.ptr<char>(), size));
}

void writeWithTagsOf(const fs::path& from, const fs::path& to, const cv::Mat& pixels) {
  const auto source = Exiv2::ImageFactory::open(from.string());
  source->readMetadata();
  app::writeFile(to, mosaic::encodeImage(pixels, to.extension()));
  const auto target = Exiv2::ImageFactory::open(to.string());
  target->readMetadata();
  for (const Exiv2::Exifdatum& datum : source->exifData()) target->exifData()[datum.key()] = datum.value();
  target->setXmpData(source->xmpData());
  target->writeMetadata();
}

fs::path makeBandPhotos(const fs::path& folder) {
  fewPhotos(folder);
  for (int i = 0; i < 6; ++i) {
    const fs::path photo = folder / fmt::format("{}.jpg", i);
    cv::Mat red;
    pixelsOf(photo, false).convertTo(red, CV_16U, 1, 1000);
    cv::Mat infrared = 6255 - red;
    cv::warpAffine(infrared.clone(), infrared, cv::Matx23d(1, 0, 7, 0, 1, -4), red.size(), cv::INTER_NEAREST,
                   cv::BORDER_REPLICATE);
    for (const auto& [band, values] : {std::pair("Red", red), {"NIR", infrared}}) {
      const fs::path file = folder / fmt::format("{}_{}.tif", i, band);
      writeWithTagsOf(photo, file, values);
      writeTags(file, {{"Xmp.Camera.BandName", band}});
    }
    fs::remove(photo);
  }
  return folder;
}

cv::Mat pixelsOf(const fs::path& file, bool is_colour) {
  return mosaic::readImage(file, is_colour ? mosaic::Colour::kRgb : mosaic::Colour::kGrey, INT_MAX).pixels;
}

}  // namespace triptych::test
