#include "terrain/vector/vector_layer.h"

#include <ogrsf_frmts.h>

#include "nav/job/findings.h"
#include "nav/job/input_error.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {
namespace {

Dataset openVector(const std::filesystem::path& file) {
  startGdal();
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) return nullptr;
  std::string name = std::filesystem::absolute(file);
  if (EQUAL(file.extension().c_str(), ".kmz")) {
    name = "/vsizip/{" + name + "}/";
    const CPLStringList entries(VSIReadDir(name.c_str()));
    for (int i = 0; i < entries.size() && name.ends_with('/'); ++i)
      name += EQUAL(CPLGetExtension(entries[i]), "kml") ? entries[i] : "";
  }
  const std::array<const char*, 2> options{"@IMMUTABLE=YES"};
  Dataset dataset(GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, nullptr, options.data()));
  return dataset && dataset->GetLayerCount() > 0 ? std::move(dataset) : nullptr;
}

/// The geometry is in longitude and latitude.
void addShapes(const OGRGeometry& geometry, const VectorShape& kind, std::vector<VectorShape>& shapes) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (geometry.IsEmpty() != 0) return;
  if (type == wkbPoint) {
    shapes.push_back({kind.name, {{geometry.toPoint()->getY(), geometry.toPoint()->getX()}}});
  } else if (type == wkbLineString) {
    shapes.push_back(kind);
    for (const OGRPoint& point : *geometry.toLineString()) shapes.back().places.push_back({point.getY(), point.getX()});
  } else if (type == wkbPolygon) {
    for (const OGRLinearRing* ring : *geometry.toPolygon())
      addShapes(*ring, {kind.name, {}, ring == geometry.toPolygon()->getExteriorRing()}, shapes);
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) addShapes(*part, kind, shapes);
  }
}

}  // namespace

bool isVectorFile(const std::filesystem::path& file) {
  return !EQUAL(file.extension().c_str(), ".mbtiles") && openVector(file) != nullptr;
}

std::vector<VectorShape> readVectorFile(const std::filesystem::path& file) {
  constexpr std::size_t kMostCorners = 2'000'000;
  const Dataset dataset = openVector(file);
  if (!dataset)
    throw InputError("not-a-vector-file", file.string(), "it cannot be read as a vector file",
                     "Give KML, GeoJSON, a Shapefile or a GeoPackage, as ogr2ogr makes");
  OGRSpatialReference degrees;
  degrees.importFromEPSG(4326);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  std::vector<VectorShape> shapes;
  std::size_t corners = 0;
  for (OGRLayer* layer : dataset->GetLayers()) {
    if (layer->GetGeomType() == wkbNone) continue;
    const std::unique_ptr<OGRCoordinateTransformation> transform(
        layer->GetSpatialRef() == nullptr ? nullptr
                                          : OGRCreateCoordinateTransformation(layer->GetSpatialRef(), &degrees));
    if (!transform)
      throw InputError("no-crs", file.string(), "it names no coordinate system on Earth",
                       "Restore its .prj file, or assign one with ogr2ogr -a_srs");
    for (const OGRFeatureUniquePtr& feature : *layer) {
      const std::unique_ptr<OGRGeometry> geometry(
          feature->GetGeometryRef() == nullptr ? nullptr : feature->GetGeometryRef()->getLinearGeometry());
      if (!geometry || geometry->transform(transform.get()) != OGRERR_NONE) continue;
      const int name = feature->GetFieldIndex("name");
      const std::size_t before = shapes.size();
      addShapes(*geometry, {name < 0 ? "" : feature->GetFieldAsString(name)}, shapes);
      for (std::size_t i = before; i < shapes.size(); ++i) corners += shapes[i].places.size();
      if (corners > kMostCorners)
        throw InputError("past-limit", file.string(), "it has over two million corners",
                         "Cut out the flight's area, as with ogr2ogr -spat");
    }
  }
  const auto isOnEarth = [](const nav::Geodetic& place) {
    return std::abs(place.lat_deg) <= 90 && std::abs(place.lon_deg) <= 360;
  };
  if (!std::ranges::all_of(shapes,
                           [&](const VectorShape& shape) { return std::ranges::all_of(shape.places, isOnEarth); }))
    throw InputError("no-crs", file.string(), "its coordinates are not in the system that it names",
                     "Assign the right one with ogr2ogr -a_srs");
  return shapes;
}

std::vector<nav::Geodetic> readOutline(const std::filesystem::path& file) {
  std::vector<VectorShape> shapes = readVectorFile(file);
  std::erase_if(shapes, [](const VectorShape& shape) { return !shape.is_outline; });
  if (shapes.size() != 1)
    throw InputError("not-one-polygon", file.string(), phrase("it holds {}", countOf(shapes.size(), "polygon")),
                     "Give a file with one");
  shapes[0].places.pop_back();  // A ring repeats its first corner.
  return shapes[0].places;
}

}  // namespace triptych::terrain
