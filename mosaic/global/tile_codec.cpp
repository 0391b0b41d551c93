#include "mosaic/global/tile_codec.h"

#include <libdeflate.h>
#include <opencv2/imgproc.hpp>

#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

using terrain::Bands;

/// Both of these wrap around, as TIFF's predictor does.
template <typename Sample, int Channels>
void takeDifferences(const cv::Mat& from, cv::Mat& to) {
  for (int y = 0; y < kTileSize; ++y) {
    const Sample* __restrict values = from.ptr<Sample>(y);
    Sample* __restrict steps = to.ptr<Sample>(y);
    std::copy_n(values, Channels, steps);
#pragma omp simd
    for (int i = Channels; i < Channels * kTileSize; ++i) steps[i] = values[i] - values[i - Channels];
  }
}

template <typename Sample, int Channels>
void sumDifferences(cv::Mat& tile) {
  for (int y = 0; y < kTileSize; ++y) {
    std::array<Sample, Channels> sums{};
    for (Sample *pixel = tile.ptr<Sample>(y), *end = pixel + Channels * kTileSize; pixel != end; pixel += Channels) {
#pragma GCC unroll 4
      for (int i = 0; i < Channels; ++i) pixel[i] = sums[i] += pixel[i];
    }
  }
}

/// Recomputes the means that mixed transparent pixels with others, weighting by alpha.
template <typename Pixel>
void weighByAlpha(const cv::Mat_<Pixel>& full, cv::Mat_<Pixel> half) {
  constexpr int kAlpha = Pixel::channels - 1;
  for (int y = 0; y < half.rows; ++y) {
    for (int x = 0; x < half.cols; ++x) {
      const auto alpha = half(y, x)[kAlpha];
      if (alpha == 0 || alpha == std::numeric_limits<typename Pixel::value_type>::max()) continue;
      cv::Vec<double, Pixel::channels> sum;
      double weight = 0;
      for (int i = 0; i < 4; ++i) {
        const decltype(sum) pixel = full(2 * y + i / 2, 2 * x + i % 2);
        sum += pixel[kAlpha] * pixel;
        weight += pixel[kAlpha];
      }
      half(y, x) = sum / weight;
      half(y, x)[kAlpha] = alpha;
    }
  }
}

}  // namespace

cv::Mat clearTile(Bands bands) {
  if (bands == Bands::kLayer) return cv::Mat1f(kTileSize, kTileSize, terrain::kNoLayerValue);
  if (bands == Bands::kFloats) return cv::Mat1f(kTileSize, kTileSize, NAN);
  return cv::Mat::zeros(kTileSize, kTileSize, bands == Bands::kRgba ? CV_8UC4 : CV_16UC2);
}

std::string encodeTile(const cv::Mat& pixels, Bands bands) {
  cv::Mat whole = clearTile(bands);
  pixels.copyTo(whole(cv::Rect({}, pixels.size())));
  cv::Mat stored = whole.channels() == 1 ? whole : cv::Mat(whole.size(), whole.type());
  if (bands == Bands::kRgba) takeDifferences<std::uint8_t, 4>(whole, stored);
  if (bands == Bands::kDeep) takeDifferences<std::uint16_t, 2>(whole, stored);
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(1), libdeflate_free_compressor);
  const std::size_t size = stored.total() * stored.elemSize();
  std::string bytes(libdeflate_zlib_compress_bound(compressor.get(), size), '\0');
  bytes.resize(libdeflate_zlib_compress(compressor.get(), stored.data, size, bytes.data(), bytes.size()));
  return bytes;
}

cv::Mat decodeTile(const std::string& bytes, Bands bands) {
  cv::Mat tile = clearTile(bands);
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (libdeflate_zlib_decompress(decompressor.get(), bytes.data(), bytes.size(), tile.data,
                                 tile.total() * tile.elemSize(), nullptr) != LIBDEFLATE_SUCCESS)
    throw Error("tile-lost", "The mosaic", "a finished tile is damaged", "Run again");
  if (bands == Bands::kRgba) sumDifferences<std::uint8_t, 4>(tile);
  if (bands == Bands::kDeep) sumDifferences<std::uint16_t, 2>(tile);
  return tile;
}

cv::Mat halveTile(const cv::Mat& pixels) {
  cv::Mat half;
  cv::resize(pixels, half, pixels.size() / 2, 0, 0, pixels.channels() == 1 ? cv::INTER_NEAREST : cv::INTER_AREA);
  if (pixels.type() == CV_8UC4) weighByAlpha<cv::Vec4b>(pixels, half);
  if (pixels.type() == CV_16UC2) weighByAlpha<cv::Vec2w>(pixels, half);
  return half;
}

}  // namespace triptych::mosaic
