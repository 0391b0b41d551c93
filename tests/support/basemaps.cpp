#include "tests/support/basemaps.h"

#include <opencv2/imgproc.hpp>

#include "app/import/import.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/global/tile_pyramid.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::test {

fs::path writeBasemap(const fs::path& flight, const fs::path& file, const std::function<void(cv::Mat4b&)>& change) {
  const mosaic::MosaicReader ground(flight / "ground.tif");
  terrain::MapGrid grid = ground.grid();
  grid = {grid.crs, grid.top_left, 4 * grid.pixel_size, grid.width / 4, grid.height / 4};
  cv::Mat4b pixels;
  cv::resize(ground.overview(1 << 20)({0, 0, 4 * grid.width, 4 * grid.height}), pixels, {grid.width, grid.height}, 0, 0,
             cv::INTER_AREA);
  for (cv::Vec4b& pixel : pixels) pixel = cv::Vec4d(255 - square(pixel[1]) / 255, 255 - pixel[0], pixel[2] / 2.0, 255);
  if (change) change(pixels);
  Progress progress;
  mosaic::writeAsMosaic(file, grid, pixels, "", progress);
  return file;
}

nav::MapPin truePin(const fs::path& flight, int frame, const Vector2d& pixel) {
  const app::Flight read = app::importFlight(flight);
  const nav::TrajectoryPoint truth = app::importTruth(flight).at(std::lround(10 * read.frames[frame].t));
  const nav::WorldFrame world(truth.position);
  Findings unused;
  const terrain::TerrainModel ground({flight / "dtm.tif"}, {.datum = terrain::HeightDatum::kEllipsoid}, unused);
  const nav::Ray ray =
      read.cameraOf(frame).ray(nav::stateOf(world, truth).world_from_body * read.bodyFromCamera(frame), pixel);
  return {frame, pixel, world.toGeodetic(ground.castRay(world, ray).value())};
}

fs::path copyWithout(const fs::path& flight, const fs::path& copy, const std::vector<std::string>& parts) {
  fs::copy(flight, copy, fs::copy_options::recursive);
  std::string yaml = app::readText(copy / "flight.yaml");
  for (const std::string& part : parts) {
    fs::remove(copy / (part + ".csv"));
    const std::size_t at = yaml.find("\n" + part + ":");
    if (at == std::string::npos) continue;
    do yaml.erase(at, yaml.find('\n', at + 1) - at);
    while (yaml[at + 1] == ' ');
  }
  app::writeFile(copy / "flight.yaml", yaml);
  return copy;
}

}  // namespace triptych::test
