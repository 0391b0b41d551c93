#include "app/results/mosaic_figure.h"

#include <fmt/core.h>

#include "app/results/svg_chart.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/image/image_file.h"
#include "nav/filter/track_breaks.h"

namespace triptych::app {
namespace {

std::string base64(const std::string& bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (std::size_t k = i; k < i + 3; ++k)
      group = group << 8U | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U);
    for (unsigned k = 0; k < 4; ++k) text += i + k <= bytes.size() ? kDigits[group >> (18 - 6 * k) & 63U] : '=';
  }
  return text;
}

std::string pictureAddress(const mosaic::MosaicReader& reader, int longest_side) {
  cv::Mat4b rgba = reader.overview(longest_side);
  for (cv::Vec4b& pixel : rgba) pixel = pixel[3] == 0 ? cv::Vec4b::all(255) : pixel;
  return "data:image/jpeg;base64," + base64(mosaic::encodeImage(rgba, ".jpg"));
}

}  // namespace

std::string pictureFigure(const cv::Mat& rgb, const std::string& ending) {
  return fmt::format(R"(<img alt="" style="max-width: 100%" src="data:image/{};base64,{}">)",
                     ending == ".png" ? "png" : "jpeg", base64(mosaic::encodeImage(rgb, ending)));
}

std::string mosaicThumbnail(const std::filesystem::path& file) {
  return fmt::format(R"(<img alt="" style="max-width: 110px; max-height: 110px" src="{}">)",
                     pictureAddress(mosaic::MosaicReader(file), 220));
}

std::string mosaicFigure(const std::filesystem::path& file, std::span<const ColouredTrack> tracks) {
  const mosaic::MosaicReader reader(file);
  std::string lines;
  for (const auto& [trajectory, colour] : tracks) {
    for (const auto stretch : nav::stretchesOf(*trajectory)) {
      Series track{.colour = colour};
      for (const nav::TrajectoryPoint& point : stretch) {
        if (const auto pixel = reader.grid().pixelOf(point.position)) track.points.push_back(*pixel);
      }
      lines += svgLine(track);
    }
  }
  return fmt::format(R"(<svg viewBox="0 0 {0} {1}" role="img"><image width="{0}" height="{1}" href="{2}"/>{3}</svg>)",
                     reader.grid().width, reader.grid().height, pictureAddress(reader, 1800), lines);
}

}  // namespace triptych::app
