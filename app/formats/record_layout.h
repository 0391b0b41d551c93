#pragma once

#include <initializer_list>
#include <limits>
#include <map>
#include <string>

#include "app/formats/byte_reader.h"

namespace triptych::app {

/// Where the numbers lie in a record of a self-describing log.
struct RecordLayout {
  struct Field {
    std::size_t offset = 0;
    NumberDecoder decode = nullptr;
    double scale = 1;
  };

  std::string name;
  std::size_t size = 0;
  std::map<std::string, Field, std::less<>> fields;
};

/// One record's numbers by name. Both arguments must outlive it.
class Record {
 public:
  Record(const RecordLayout& layout, std::string_view bytes) : layout_(layout), bytes_(bytes) {}

  [[nodiscard]] bool has(std::string_view name) const { return layout_.fields.contains(name); }

  /// Throws `DamagedRecord` if the bytes end before the field.
  [[nodiscard]] double valueOr(std::string_view name, double fallback) const {
    const auto field = layout_.fields.find(name);
    if (field == layout_.fields.end()) return fallback;
    ByteReader reader(bytes_);
    reader.take(field->second.offset);
    return field->second.scale * field->second.decode(reader);
  }

  /// Not a number if there is no such field.
  double operator[](std::string_view name) const { return valueOr(name, std::numeric_limits<double>::quiet_NaN()); }

 private:
  const RecordLayout& layout_;
  std::string_view bytes_;
};

}  // namespace triptych::app
