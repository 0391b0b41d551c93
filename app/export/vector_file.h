#pragma once

#include <filesystem>
#include <span>
#include <variant>
#include <vector>

#include "nav/geometry/earth.h"
#include "terrain/reference/gdal_dataset.h"
#include "terrain/reference/heights.h"

class OGRLayer;

namespace triptych::app {

/// Writes points, lines and polygons through one of GDAL's drivers. Faults throw `Error`.
class VectorFile {
 public:
  /// A GDAL driver, and the height datum that its format expects.
  struct Kind {
    const char* driver;
    terrain::HeightDatum::Known datum;
    const char* file_option = nullptr;
    const char* layer_option = nullptr;
  };
  enum class Shape { kPoint, kLine, kPolygon, kAny };
  /// A number that is not finite is left empty.
  using Fields = std::vector<std::pair<const char*, std::variant<int, double, std::string>>>;

  VectorFile(const std::filesystem::path& file, const Kind& kind);

  void beginLayer(const char* name, Shape shape);
  /// Every feature of a layer has the same fields. In a layer of any shapes, each says its own.
  void add(std::span<const nav::Geodetic> places, const Fields& fields, std::optional<Shape> shape = {});
  void finish();

 private:
  void check(bool succeeded) const;

  std::filesystem::path file_;
  Kind kind_;
  terrain::Dataset dataset_;
  bool is_in_transaction_ = false;
  OGRLayer* layer_ = nullptr;
  Shape shape_ = Shape::kPoint;
};

}  // namespace triptych::app
