#include "terrain/raster/height_raster.h"

#include <gdal_priv.h>

#include "nav/job/input_error.h"
#include "terrain/surface/height_field.h"

namespace triptych::terrain {
namespace {

constexpr int kBlockCells = 128;
constexpr int kBlockStride = kBlockCells + 1;  // Blocks overlap by a cell, so that one serves any interpolation.

Eigen::Array2d degreesApart(const nav::Geodetic& place, const Eigen::Array2d& lat_lon) {
  return Eigen::Array2d(place.lat_deg - lat_lon.x(), std::remainder(place.lon_deg - lat_lon.y(), 360)).abs();
}

}  // namespace

HeightRaster::HeightRaster(const std::filesystem::path& file, const Declared& declared, RasterCache& cache,
                           Findings& findings)
    : file_(file.string()), cache_(cache) {
  const Dataset dataset = openRaster(file);
  reference_ = referenceOf(*dataset, file_, declared, cache.systems, findings);
  size_ = {dataset->GetRasterXSize(), dataset->GetRasterYSize()};
  GDALRasterBand& band = *dataset->GetRasterBand(1);
  if (band.GetColorInterpretation() == GCI_RedBand ||
      (dataset->GetRasterCount() >= 3 && band.GetRasterDataType() == GDT_Byte))
    throw InputError("not-heights", file_, "it is a colour image, not a grid of heights", "Give a terrain model");
  std::array<double, 6> g{};
  if (dataset->GetGeoTransform(g.data()) != CE_None || g[1] * g[5] == g[2] * g[4])
    throw InputError("not-georeferenced", file_, "it does not say where its cells lie",
                     "Georeference it, as with gdal_translate -a_ullr");
  map_from_cell_.affine() << g[1], g[2], g[0], g[4], g[5], g[3];
  cell_from_map_ = map_from_cell_.inverse();
  middle_x_ = (map_from_cell_ * Vector2d(size_.cast<double>() / 2)).x();
  for (const int x : {0, size_.x()}) {
    for (const int y : {0, size_.y()}) {
      if (const auto corner = reference_->crs.toGeodetic(map_from_cell_ * Vector2d(x, y))) corners_.push_back(*corner);
    }
  }
  findBounds();
  cell_size_ = std::hypot(g[2], g[5]) * reference_->crs.metresPerUnit(0).y();
}

/// A raster that is wide or near a pole keeps the whole Earth as its bounds, since its corners do not bound it.
void HeightRaster::findBounds() {
  constexpr double kWidest = 10;  // degrees
  constexpr double kBulge = 1.2;
  const auto middle = reference_->crs.toGeodetic(map_from_cell_ * Vector2d(size_.cast<double>() / 2));
  if (!middle || corners_.size() < 4) return;
  middle_deg_ = {middle->lat_deg, middle->lon_deg};
  Eigen::Array2d reach(0, 0);
  for (const nav::Geodetic& corner : corners_) reach = reach.max(degreesApart(corner, middle_deg_));
  if (reach.maxCoeff() < kWidest) reach_deg_ = kBulge * reach;
}

bool HeightRaster::mayCover(const nav::Geodetic& place, double margin_deg) const {
  return (degreesApart(place, middle_deg_) <= reach_deg_ + margin_deg).all();
}

RasterCache::Block HeightRaster::readBlock(int column, int row) const {
  const int left = column * kBlockCells;
  const int top = row * kBlockCells;
  const int width = std::min(kBlockStride, size_.x() - left);
  const int height = std::min(kBlockStride, size_.y() - top);
  RasterCache::Block block(std::size_t{kBlockStride} * kBlockStride);
  std::vector<std::uint8_t> valid(block.size());

  const auto open = cache_.files.get(this, [&] { return RasterCache::OpenFile{openRaster(file_)}; });
  const std::scoped_lock lock(*open->mutex);
  GDALRasterBand& band = *open->dataset->GetRasterBand(1);
  const auto read = [&](GDALRasterBand& from, void* into, GDALDataType type) {
    const GSpacing stride = GSpacing{kBlockStride} * GDALGetDataTypeSizeBytes(type);
    return from.RasterIO(GF_Read, left, top, width, height, into, width, height, type, 0, stride) == CE_None;
  };
  if (!read(band, block.data(), GDT_Float32) || !read(*band.GetMaskBand(), valid.data(), GDT_Byte)) {
    throw InputError("damaged-raster", file_,
                     phrase("it is damaged near row {} ({})", std::to_string(top), lastGdalError()),
                     "Fetch or export it again");
  }
  const double scale = band.GetScale() * reference_->metres_per_unit;
  const double offset = band.GetOffset() * reference_->metres_per_unit;
  for (std::size_t i = 0; i < block.size(); ++i) {
    const double metres = block[i] * scale + offset;
    // A height that no land has is a void that the file did not declare.
    const bool known = valid[i] != 0 && metres > kLowestLand && metres < kHighestLand;
    block[i] = known ? static_cast<float>(metres) : std::numeric_limits<float>::quiet_NaN();
  }
  return block;
}

std::optional<double> HeightRaster::storedAt(const nav::Geodetic& place, const Beyond& beyond) const {
  std::optional<Vector2d> map = reference_->crs.toMap(place);
  if (!map) return std::nullopt;
  // Grids may run from 0 to 360 degrees, or across the date line.
  if (reference_->crs.isGeographic()) map->x() = middle_x_ + std::remainder(map->x() - middle_x_, 360);
  const Eigen::Array2d cell = cell_from_map_ * *map;
  if ((cell < 0).any() || (cell > size_.cast<double>()).any()) return std::nullopt;

  const Eigen::Array2d node = cell - 0.5;
  const Eigen::Array2i first = node.floor().cast<int>();
  const Eigen::Array2d share = node - first.cast<double>();
  const Eigen::Array2i index = first.max(0) / kBlockCells;
  const auto block = cache_.blocks.get({this, index.x(), index.y()}, [&] { return readBlock(index.x(), index.y()); });
  const auto heightOf = [&](const Eigen::Array2i& wanted) {
    const Eigen::Array2i held = wanted.max(0).min(size_ - 1);
    const Eigen::Array2i within = held - index * kBlockCells;
    const double own = (*block)[within.y() * kBlockStride + within.x()];
    if (!beyond || (held == wanted).all()) return own;
    const auto outside = reference_->crs.toGeodetic(map_from_cell_ * Vector2d(wanted.cast<double>() + 0.5));
    return outside ? beyond(*outside).value_or(own) : own;
  };
  double sum = 0;
  double weights = 0;
  for (const int dy : {0, 1}) {
    for (const int dx : {0, 1}) {
      const double weight = (dx == 1 ? share.x() : 1 - share.x()) * (dy == 1 ? share.y() : 1 - share.y());
      if (weight < 1e-4) continue;  // A cell's own centre is known even beside a void.
      sum += weight * heightOf(first + Eigen::Array2i(dx, dy));
      weights += weight;
    }
  }
  return std::isnan(sum) ? std::nullopt : std::optional(sum / weights);
}

}  // namespace triptych::terrain
