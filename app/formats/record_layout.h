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
  std::map<std::string, std::pair<std::size_t, std::size_t>, std::less<>> texts;  ///< Each one's offset and size.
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

  /// Up to its first null. Empty if there is no such field.
  [[nodiscard]] std::string_view text(std::string_view name) const {
    const auto field = layout_.texts.find(name);
    if (field == layout_.texts.end() || field->second.first > bytes_.size()) return {};
    const std::string_view all = bytes_.substr(field->second.first, field->second.second);
    return all.substr(0, all.find('\0'));
  }

  /// NaN if there is no such field.
  double operator[](std::string_view name) const { return valueOr(name, std::numeric_limits<double>::quiet_NaN()); }

 private:
  const RecordLayout& layout_;
  std::string_view bytes_;
};

}  // namespace triptych::app
