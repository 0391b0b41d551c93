#include "mosaic/simulation/landscape.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

/// Smooth noise of about unit sigma, whose features are `wavelength` pixels across.
cv::Mat1f smoothNoise(const cv::Size& size, double wavelength, cv::RNG& random) {
  cv::Mat1f coarse(static_cast<int>(size.height / wavelength) + 2, static_cast<int>(size.width / wavelength) + 2);
  random.fill(coarse, cv::RNG::NORMAL, 0, 1);
  cv::Mat1f noise;
  cv::resize(coarse, noise, size, 0, 0, cv::INTER_CUBIC);
  return noise;
}

cv::Mat1f inventHeights(const terrain::MapGrid& grid, const LandscapeOptions& options, cv::RNG& random) {
  cv::Mat1f heights(grid.height, grid.width, 0.0F);
  for (const double cells : {64, 32, 16, 8})
    heights += std::pow(cells, 1.4) * smoothNoise(heights.size(), cells, random);
  cv::normalize(heights, heights, options.height_m - options.relief_m / 2, options.height_m + options.relief_m / 2,
                cv::NORM_MINMAX);
  return heights;
}

/// Draws fields, lanes, woods and farms. Sizes are in pixels, so that any resolution has detail to match.
class Painter {
 public:
  Painter(cv::Mat3b& canvas, cv::RNG& random) : canvas_(canvas), random_(random) {}

  /// Splits a quadrilateral across its longer way, again and again, down to single fields.
  void divide(std::array<cv::Point2d, 4> corners) {
    if (cv::norm(corners[1] - corners[0]) < cv::norm(corners[2] - corners[1]))
      std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    const double length = cv::norm(corners[1] - corners[0]);
    if (length < random_.uniform(130.0, 380.0)) return paintField(corners);
    const double cut = random_.uniform(0.35, 0.65);
    const cv::Point2d from = corners[0] + (corners[1] - corners[0]) * cut;
    const cv::Point2d to = corners[3] + (corners[2] - corners[3]) * (cut + random_.uniform(-0.08, 0.08));
    divide({corners[0], from, to, corners[3]});
    divide({from, corners[1], corners[2], to});
    if (length > 900) {
      cv::line(canvas_, from, to, {168, 162, 150}, 7, cv::LINE_AA);
    } else if (random_.uniform(0, 3) == 0) {
      const int trees = static_cast<int>(cv::norm(to - from) / 7);
      for (int i = 0; i < trees; ++i) paintTree(from + (to - from) * random_.uniform(0.0, 1.0));
    }
  }

 private:
  void paintField(const std::array<cv::Point2d, 4>& corners) {
    const std::array<cv::Scalar, 7> crops{{{96, 128, 66},
                                           {122, 146, 78},
                                           {178, 164, 104},
                                           {140, 114, 86},
                                           {82, 114, 64},
                                           {156, 158, 92},
                                           {194, 178, 128}}};
    const double shade = random_.uniform(0.88, 1.1);  // Compilers differ in the order of draws within a product.
    const cv::Scalar colour = crops[random_.uniform(0, static_cast<int>(crops.size()))] * shade;
    cv::fillConvexPoly(canvas_, std::vector<cv::Point>(corners.begin(), corners.end()), colour, cv::LINE_AA);
    const auto inside = [&] {
      const double along = random_.uniform(0.05, 0.95);
      const cv::Point2d near = corners[0] + (corners[1] - corners[0]) * along;
      return near + (corners[3] + (corners[2] - corners[3]) * along - near) * random_.uniform(0.05, 0.95);
    };
    const int use = random_.uniform(0, 10);
    const double area = cv::norm(corners[1] - corners[0]) * cv::norm(corners[2] - corners[1]);
    for (int i = 0; i < area / (use == 0 ? 60 : 6000); ++i) paintTree(inside());
    for (int i = 0; use == 1 && i < area / 1800; ++i) paintHouse(inside(), corners[1] - corners[0]);
  }

  void paintTree(const cv::Point2d& place) {
    const int radius = random_.uniform(3, 8);
    cv::circle(canvas_, place + cv::Point2d(2, 2), radius, {34, 48, 34}, cv::FILLED, cv::LINE_AA);
    cv::circle(canvas_, place, radius, cv::Scalar(56, 90, 50) * random_.uniform(0.8, 1.35), cv::FILLED, cv::LINE_AA);
  }

  void paintHouse(const cv::Point2d& place, const cv::Point2d& street) {
    const cv::Point2d along = street / cv::norm(street) * random_.uniform(6.0, 12.0);
    const cv::Point2d across = cv::Point2d(-along.y, along.x) * random_.uniform(0.5, 0.8);
    const auto box = [&](const cv::Point2d& middle, const cv::Scalar& colour) {
      const std::vector<cv::Point> outline{middle - along - across, middle + along - across, middle + along + across,
                                           middle - along + across};
      cv::fillConvexPoly(canvas_, outline, colour, cv::LINE_AA);
    };
    box(place + cv::Point2d(3, 3), {44, 48, 46});
    box(place, random_.uniform(0, 3) == 0 ? cv::Scalar(196, 196, 192) : cv::Scalar(172, 96, 74));
  }

  cv::Mat3b& canvas_;
  cv::RNG& random_;
};

/// The light on each pixel: sun from the north west on the hills, and the grain of the ground.
cv::Mat1f inventLight(const Landscape& land, cv::RNG& random) {
  cv::Mat1f east;
  cv::Mat1f south;
  cv::Sobel(land.heights, east, CV_32F, 1, 0);
  cv::Sobel(land.heights, south, CV_32F, 0, 1);
  cv::Mat1f light;
  cv::resize(1 + (east + south) * (0.6 / 8 / land.height_grid.pixel_size.x()), light, land.colours.size());
  for (const double wavelength : {3, 6, 14, 60})
    cv::scaleAdd(smoothNoise(light.size(), wavelength, random), 0.04, light, light);
  return light;
}

terrain::MapGrid gridOver(const terrain::Crs& crs, const Eigen::AlignedBox2d& area, double pixel_m) {
  const Eigen::Array2i size = (area.sizes() / pixel_m).array().ceil().cast<int>();
  return {crs, {area.min().x(), area.max().y()}, {pixel_m, pixel_m}, size.x(), size.y()};
}

cv::Mat1f sampleHeights(const terrain::MapGrid& grid, const nav::Surface& ground) {
  cv::Mat1f heights(grid.height, grid.width);
  heights.forEach([&](float& height, const int* at) {
    height =
        static_cast<float>(ground.heightAt(grid.crs.toGeodetic(grid.toMap(Vector2d(at[1], at[0]))).value()).value());
  });
  return heights;
}

/// Beyond the picture the ground is blank.
cv::Mat3b samplePicture(const terrain::MapGrid& grid, const MapSet& picture) {
  constexpr int kSide = 1024;
  cv::Mat3b colours(grid.height, grid.width, cv::Vec3b(128, 134, 120));
  for (int top = 0; top < grid.height; top += kSide) {
    for (int left = 0; left < grid.width; left += kSide) {
      const cv::Rect area = cv::Rect(left, top, kSide, kSide) & cv::Rect({}, colours.size());
      const cv::Mat4b rgba = picture.draw(area.size(), [&](const Vector2d& pixel) {
        return grid.crs.toGeodetic(grid.toMap(pixel + Vector2d(left, top))).value();
      });
      cv::Mat rgb;
      cv::Mat opaque;
      cv::cvtColor(rgba, rgb, cv::COLOR_RGBA2RGB);
      cv::extractChannel(rgba, opaque, 3);
      rgb.copyTo(colours(area), opaque);
    }
  }
  return colours;
}

void paintFarmland(Landscape& land, cv::RNG& random) {
  land.colours = cv::Mat3b(land.colour_grid.height, land.colour_grid.width, cv::Vec3b(110, 130, 76));
  // A turned square around the whole canvas, so that the fields do not line up with the map.
  const cv::Point2d middle(land.colours.cols / 2.0, land.colours.rows / 2.0);
  const cv::Point2d arm = cv::Point2d(0.45, 0.9) * 1.45 * cv::norm(middle);
  const cv::Point2d other_arm(-arm.y, arm.x);
  Painter(land.colours, random).divide({middle + arm, middle + other_arm, middle - arm, middle - other_arm});
}

}  // namespace

Landscape makeLandscape(const terrain::Crs& crs, const Eigen::AlignedBox2d& area, const LandscapeOptions& options,
                        std::uint64_t seed) {
  constexpr double kPixelsPerHeightCell = 20;
  cv::RNG random(seed + 1);  // OpenCV treats a seed of zero as unset.
  const double cell_m = kPixelsPerHeightCell * options.gsd_m;
  Landscape land{.height_grid = gridOver(
                     crs, area, options.heights ? std::clamp(options.heights->spacing(), cell_m / 4, cell_m) : cell_m),
                 .colour_grid = gridOver(crs, area, options.gsd_m)};
  land.heights = options.heights ? sampleHeights(land.height_grid, *options.heights)
                                 : inventHeights(land.height_grid, options, random);
  if (options.picture) {
    land.colours = samplePicture(land.colour_grid, *options.picture);
  } else {
    paintFarmland(land, random);
  }
  const cv::Mat1f light = options.picture ? cv::Mat1f() : inventLight(land, random);
  const cv::Vec3f haze = cv::Vec3f(128, 134, 120) * (1 - options.contrast);
  land.colours.forEach([&](cv::Vec3b& colour, const int* at) {
    colour = cv::Vec3f(colour) * ((light.empty() ? 1 : light(at[0], at[1])) * options.contrast) + haze;
  });
  return land;
}

}  // namespace triptych::mosaic
