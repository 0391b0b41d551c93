// Sets our warp and our tiles beside OpenCV's and GDAL's, by processor time on one thread:
//   triptych-tile-bench PHOTO FOLDER
// It leaves ours.tif and gdal.tif in the folder.

#include <ctime>

#include <fmt/format.h>
#include <gdal_priv.h>
#include <gdalwarper.h>
#include <opencv2/imgproc.hpp>
#include <tbb/global_control.h>

#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/tile_pyramid.h"
#include "mosaic/image/cubic_warp.h"
#include "mosaic/image/image_file.h"

namespace triptych::mosaic {
namespace {

/// The least of three.
double secondsOf(const std::function<void()>& work) {
  double least = INFINITY;
  for (int i = 0; i < 3; ++i) {
    const std::clock_t start = std::clock();
    work();
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return least;
}

/// It shares the pixels.
terrain::Dataset datasetOf(const cv::Mat& pixels, std::array<double, 6> transform) {
  terrain::Dataset dataset(
      GetGDALDriverManager()->GetDriverByName("MEM")->Create("", pixels.cols, pixels.rows, 0, GDT_Byte, nullptr));
  for (int band = 0; band < pixels.channels(); ++band) {
    CPLStringList options;
    options.SetNameValue("DATAPOINTER", fmt::format("{}", fmt::ptr(pixels.data + band)).c_str());
    options.SetNameValue("PIXELOFFSET", std::to_string(pixels.channels()).c_str());
    options.SetNameValue("LINEOFFSET", std::to_string(pixels.step[0]).c_str());
    dataset->AddBand(GDT_Byte, options.List());
    dataset->GetRasterBand(band + 1)->SetColorInterpretation(static_cast<GDALColorInterp>(GCI_RedBand + band));
  }
  dataset->SetGeoTransform(transform.data());
  return dataset;
}

/// Tiles from along the photo's middle, turned by 30 degrees, each multiplied by gains as the painter's are.
void measureWarps(const cv::Mat3b& photo) {
  constexpr int kTiles = 20;
  const float cos = std::sqrt(0.75F);
  const float sin = 0.5;
  cv::Mat2f sources(kTileSize, kTileSize);
  cv::Mat3f colours(kTileSize, kTileSize);
  cv::Mat3b warped(kTileSize, kTileSize);
  cv::Mat3f floats;
  const terrain::Dataset whole = datasetOf(photo, {0, 1, 0, 0, 0, -1});
  const auto multiply = [&] {
    warped.convertTo(floats, CV_32F);
    cv::multiply(colours, floats, colours);
  };
  std::array<double, 3> seconds{};
  for (int i = 0; i < kTiles; ++i) {
    const int left = kTileSize + i * (photo.cols - 2 * kTileSize) / kTiles;
    const cv::Vec2f corner(static_cast<float>(left), 9);
    sources.forEach([&](cv::Vec2f& source, const int* at) {
      source = corner + at[1] * cv::Vec2f(cos, sin) + at[0] * cv::Vec2f(-sin, cos);
    });
    const terrain::Dataset tile = datasetOf(warped, {corner[0], cos, -sin, -corner[1], -sin, -cos});
    colours = cv::Vec3f::all(1);
    seconds[0] += secondsOf([&] { multiplyByWarped(photo, sources, colours); });
    seconds[1] += secondsOf([&] {
      cv::remap(photo, warped, sources, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
      multiply();
    });
    seconds[2] += secondsOf([&] {
      GDALReprojectImage(whole.get(), nullptr, tile.get(), nullptr, GRA_Cubic, 0, 0.125, nullptr, nullptr, nullptr);
      multiply();
    });
  }
  fmt::print("Warping a tile: ours {:.2f} ms, OpenCV {:.2f} times that, GDAL {:.2f} times\n", 1e3 * seconds[0] / kTiles,
             seconds[1] / seconds[0], seconds[2] / seconds[0]);
}

/// From pixels in memory to a file with its overviews, at the same level of Deflate.
void measureWriters(const cv::Mat3b& photo, const std::filesystem::path& folder) {
  cv::Mat4b pixels;
  cv::cvtColor(photo, pixels, cv::COLOR_RGB2RGBA);
  const terrain::MapGrid grid{terrain::Crs::utmAt({46, 9, 0}), {5e5, 51e5}, {1, 1}, pixels.cols, pixels.rows};
  const terrain::Dataset source = datasetOf(pixels, {5e5, 1, 0, 51e5, 0, -1});
  Progress progress;
  const double ours = secondsOf([&] { writeAsMosaic(folder / "ours.tif", grid, pixels, "", progress); });
  const double gdal = secondsOf([&] { writeCloudOptimised(*source, folder / "gdal.tif", "", progress); });
  fmt::print("Writing {} by {} pixels: ours {:.2f} s, GDAL's COG driver {:.2f} times that\n", pixels.cols, pixels.rows,
             ours, gdal / ours);
}

}  // namespace
}  // namespace triptych::mosaic

int main(int count, char** words) {
  using namespace triptych;
  if (count != 3) {
    fmt::print(stderr, "Usage: triptych-tile-bench PHOTO FOLDER\n");
    return 2;
  }
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 1);
  cv::setNumThreads(0);
  terrain::startGdal();
  const cv::Mat3b photo = mosaic::readImage(words[1], mosaic::Colour::kRgb, 10000).pixels;
  mosaic::measureWarps(photo);
  mosaic::measureWriters(photo, words[2]);
}
