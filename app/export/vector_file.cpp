#include "app/export/vector_file.h"

#include <functional>

#include <ogrsf_frmts.h>

#include "app/files/text_file.h"
#include "terrain/raster/geotiff.h"

namespace triptych::app {
namespace {

std::unique_ptr<OGRGeometry> geometryOf(VectorFile::Shape shape, std::span<const nav::Geodetic> places,
                                        terrain::HeightDatum::Known datum) {
  const auto pointAt = [&](const nav::Geodetic& place) {
    const double below = datum == terrain::HeightDatum::kEgm96 ? terrain::geoidHeight(place) : 0;
    return OGRPoint(std::remainder(place.lon_deg, 360), place.lat_deg,
                    std::round((place.height_m - below) * 1000) / 1000);
  };
  if (shape == VectorFile::Shape::kPoint) return std::make_unique<OGRPoint>(pointAt(places.front()));
  std::unique_ptr<OGRLineString> line =
      shape == VectorFile::Shape::kLine ? std::make_unique<OGRLineString>() : std::make_unique<OGRLinearRing>();
  for (const nav::Geodetic& place : places) {
    const OGRPoint point = pointAt(place);
    line->addPoint(&point);
  }
  if (shape == VectorFile::Shape::kLine) return line;
  auto polygon = std::make_unique<OGRPolygon>();
  polygon->addRing(line.get());
  polygon->closeRings();
  return polygon;
}

void setField(OGRFeature& feature, const char* name, int value) {
  feature.SetField(name, value);
}

void setField(OGRFeature& feature, const char* name, double value) {
  if (std::isfinite(value)) feature.SetField(name, value);
}

/// These formats require UTF-8, but the text may be a file name in another encoding.
void setField(OGRFeature& feature, const char* name, const std::string& text) {
  feature.SetField(name, validUtf8(text).c_str());
}

}  // namespace

VectorFile::VectorFile(const std::filesystem::path& file, const Kind& kind) : file_(file), kind_(kind) {
  terrain::startGdal();
  CPLStringList options;
  if (kind.file_option != nullptr) options.AddString(kind.file_option);
  dataset_.reset(
      GetGDALDriverManager()->GetDriverByName(kind.driver)->Create(file.c_str(), 0, 0, 0, GDT_Unknown, options.List()));
  check(dataset_ != nullptr);
  is_in_transaction_ = dataset_->TestCapability(ODsCTransactions) != 0 && dataset_->StartTransaction() == OGRERR_NONE;
}

void VectorFile::check(bool succeeded) const {
  if (!succeeded) throw terrain::writeError(file_.filename());
}

void VectorFile::beginLayer(const char* name, Shape shape) {
  constexpr std::array kTypes{wkbPoint25D, wkbLineString25D, wkbPolygon25D, wkbUnknown};
  // Only a GeoPackage stores its height datum (EPSG:4979). The other formats' specifications fix theirs.
  const std::shared_ptr<OGRSpatialReference> reference(new OGRSpatialReference,
                                                       std::mem_fn(&OGRSpatialReference::Release));
  reference->importFromEPSG(std::string_view(kind_.driver) == "GPKG" ? 4979 : 4326);
  reference->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  CPLStringList options;
  if (kind_.layer_option != nullptr) options.AddString(kind_.layer_option);
  layer_ = dataset_->CreateLayer(name, reference.get(), kTypes.at(static_cast<std::size_t>(shape)), options.List());
  shape_ = shape;
  check(layer_ != nullptr);
}

void VectorFile::add(std::span<const nav::Geodetic> places, const Fields& fields, std::optional<Shape> shape) {
  for (const auto& [name, value] : fields) {
    if (layer_->GetLayerDefn()->GetFieldIndex(name) >= 0) continue;
    OGRFieldDefn field(name, std::array{OFTInteger, OFTReal, OFTString}.at(value.index()));
    check(layer_->CreateField(&field) == OGRERR_NONE);
  }
  OGRFeature feature(layer_->GetLayerDefn());
  for (const auto& field : fields)
    std::visit([&](const auto& value) { setField(feature, field.first, value); }, field.second);
  feature.SetGeometryDirectly(geometryOf(shape.value_or(shape_), places, kind_.datum).release());
  check(layer_->CreateFeature(&feature) == OGRERR_NONE);
}

// GDAL's text drivers do not report a full disk, so the file is verified by reading it back to its end.
void VectorFile::finish() {
  if (is_in_transaction_) check(dataset_->CommitTransaction() == OGRERR_NONE);
  terrain::finishWriting(std::move(dataset_));
  const terrain::Dataset written(GDALDataset::Open(file_.c_str(), GDAL_OF_VECTOR));
  check(written != nullptr);
  CPLErrorReset();
  GIntBig features = 0;
  for (OGRLayer* layer : written->GetLayers()) features += layer->GetFeatureCount();
  check(features > 0 && CPLGetLastErrorType() < CE_Failure);
}

}  // namespace triptych::app
