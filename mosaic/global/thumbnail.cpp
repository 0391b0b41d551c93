#include "mosaic/global/thumbnail.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/checkpoints/packing.h"

namespace cereal {

template <typename Archive>
void serialize(Archive& archive, triptych::mosaic::Image& image) {
  std::array form{image.pixels.rows, image.pixels.cols, image.pixels.type()};
  archive(form, image.full_size.width, image.full_size.height, image.reduction, image.samples);
  image.pixels.create(form[0], form[1], form[2]);
  archive(binary_data(image.pixels.data, image.pixels.total() * image.pixels.elemSize()));
}

}  // namespace cereal

namespace triptych::mosaic {
namespace {

Image reduced(const cv::Mat& pixels, const Image& source, int longest_side) {
  const double factor = std::max(1.0, std::min<double>(1.0 * std::max(pixels.cols, pixels.rows) / longest_side,
                                                       std::min(pixels.cols, pixels.rows)));
  Image image{{}, source.full_size, source.reduction * factor};
  cv::resize(pixels, image.pixels, {}, 1 / factor, 1 / factor, cv::INTER_AREA);
  image.pixels.convertTo(image.pixels, CV_32F);
  return image;
}

}  // namespace

// Detail is measured above the finest scale, where a noisy frame would pass for a sharp one.
Thumbnail thumbnailOf(const std::filesystem::path& file, int needed_side) {
  constexpr int kSmallSide = 160;
  constexpr int kBlurSide = 64;
  const Image image =
      readImage(file, Colour::kRgb, std::max({needed_side / 2, std::min(needed_side, 1000), kSmallSide}));
  cv::Mat detail;
  cv::Mat grey;
  cv::cvtColor(image.pixels, grey, cv::COLOR_RGB2GRAY);
  cv::Laplacian(grey, detail, CV_16S, 5);
  const Image small = reduced(image.pixels, image, kSmallSide);
  Image blur = reduced(image.pixels, image, kBlurSide);
  cv::merge(std::vector{blur.pixels, reduced(cv::abs(detail), image, kBlurSide).pixels}, blur.pixels);
  cv::GaussianBlur(blur.pixels, blur.pixels, {}, 2, 2, cv::BORDER_REFLECT);
  return {small, blur};
}

Thumbnail thumbnailOf(const std::filesystem::path& file, int needed_side, const CheckpointStore& store,
                      const std::string& name) {
  Thumbnail thumbnail;
  if (unpack(store.load(name), thumbnail.small, thumbnail.blur)) return thumbnail;
  thumbnail = thumbnailOf(file, needed_side);
  store.save(name, pack(thumbnail.small, thumbnail.blur));
  return thumbnail;
}

}  // namespace triptych::mosaic
