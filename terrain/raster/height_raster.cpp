#include "terrain/raster/height_raster.h"

#include <gdal_priv.h>

#include "nav/job/input_error.h"
#include "terrain/surface/height_field.h"

namespace triptych::terrain {
namespace {

constexpr int kBlockCells = 128;
constexpr int kBlockStride = kBlockCells + 1;  // Blocks overlap by a cell, so that one serves any interpolation.
constexpr std::size_t kBlocksKept = 1024;      // 68 MB

}  // namespace

HeightRaster::HeightRaster(const std::filesystem::path& file, const Declared& declared, Findings& findings)
    : file_(file.string()),
      dataset_(openRaster(file)),
      reference_(referenceOf(*dataset_, file_, declared, findings)),
      size_(dataset_->GetRasterXSize(), dataset_->GetRasterYSize()),
      blocks_(kBlocksKept) {
  GDALRasterBand& band = *dataset_->GetRasterBand(1);
  if (band.GetColorInterpretation() == GCI_RedBand ||
      (dataset_->GetRasterCount() >= 3 && band.GetRasterDataType() == GDT_Byte))
    throw InputError(file_, "it is a colour image, not a grid of heights", "Give a terrain model");
  std::array<double, 6> g{};
  if (dataset_->GetGeoTransform(g.data()) != CE_None || g[1] * g[5] == g[2] * g[4])
    throw InputError(file_, "it does not say where its cells lie", "Georeference it, as with gdal_translate -a_ullr");
  Eigen::Affine2d map_from_cell = Eigen::Affine2d::Identity();
  map_from_cell.affine() << g[1], g[2], g[0], g[4], g[5], g[3];
  cell_from_map_ = map_from_cell.inverse();
  middle_x_ = (map_from_cell * Vector2d(size_.cast<double>() / 2)).x();
  for (const int x : {0, size_.x()}) {
    for (const int y : {0, size_.y()}) {
      if (const auto corner = reference_.crs.toGeodetic(map_from_cell * Vector2d(x, y))) corners_.push_back(*corner);
    }
  }
  cell_size_ = std::hypot(g[2], g[5]) * reference_.crs.metresPerUnit(0).y();
  if (datum() == HeightDatum::kEgm96) geoidHeight({});  // A missing grid fails now, not in the middle of a run.
}

HeightRaster::Block HeightRaster::readBlock(int column, int row) const {
  const int left = column * kBlockCells;
  const int top = row * kBlockCells;
  const int width = std::min(kBlockStride, size_.x() - left);
  const int height = std::min(kBlockStride, size_.y() - top);
  Block block(std::size_t{kBlockStride} * kBlockStride);
  std::vector<std::uint8_t> valid(block.size());

  const std::scoped_lock lock(dataset_mutex_);
  GDALRasterBand& band = *dataset_->GetRasterBand(1);
  const auto read = [&](GDALRasterBand& from, void* into, GDALDataType type) {
    const GSpacing stride = GSpacing{kBlockStride} * GDALGetDataTypeSizeBytes(type);
    return from.RasterIO(GF_Read, left, top, width, height, into, width, height, type, 0, stride) == CE_None;
  };
  if (!read(band, block.data(), GDT_Float32) || !read(*band.GetMaskBand(), valid.data(), GDT_Byte)) {
    throw InputError(file_, "it is damaged near row " + std::to_string(top) + " (" + lastGdalError() + ")",
                     "Fetch or export it again");
  }
  const double scale = band.GetScale() * reference_.metres_per_unit;
  const double offset = band.GetOffset() * reference_.metres_per_unit;
  for (std::size_t i = 0; i < block.size(); ++i) {
    const double metres = block[i] * scale + offset;
    // A height that no land has is a void that the file did not declare.
    const bool known = valid[i] != 0 && metres > kLowestLand && metres < kHighestLand;
    block[i] = known ? static_cast<float>(metres) : std::numeric_limits<float>::quiet_NaN();
  }
  return block;
}

std::optional<double> HeightRaster::storedAt(const nav::Geodetic& place) const {
  std::optional<Vector2d> map = reference_.crs.toMap(place);
  if (!map) return std::nullopt;
  // Grids may run from 0 to 360 degrees, or across the date line.
  if (reference_.crs.isGeographic()) map->x() = middle_x_ + std::remainder(map->x() - middle_x_, 360);
  const Eigen::Array2d cell = cell_from_map_ * *map;
  if ((cell < 0).any() || (cell > size_.cast<double>()).any()) return std::nullopt;

  const Eigen::Array2d node = (cell - 0.5).max(0).min(size_.cast<double>() - 1);
  const Eigen::Array2i first = node.cast<int>();
  const Eigen::Array2d share = node - first.cast<double>();
  const Eigen::Array2i index = first / kBlockCells;
  const auto block = blocks_.get({index.x(), index.y()}, [&] { return readBlock(index.x(), index.y()); });
  const Eigen::Array2i within = first - index * kBlockCells;
  double sum = 0;
  double weights = 0;
  for (const int dy : {0, 1}) {
    for (const int dx : {0, 1}) {
      const double weight = (dx == 1 ? share.x() : 1 - share.x()) * (dy == 1 ? share.y() : 1 - share.y());
      if (weight < 1e-4) continue;  // A cell's own centre is known even beside a void.
      sum += weight * (*block)[(within.y() + dy) * kBlockStride + within.x() + dx];
      weights += weight;
    }
  }
  return std::isnan(sum) ? std::nullopt : std::optional(sum / weights);
}

}  // namespace triptych::terrain
