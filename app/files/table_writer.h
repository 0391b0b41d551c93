#pragma once

#include "app/files/text_file.h"
#include "nav/geometry/earth.h"

namespace triptych::app {

/// Builds a CSV file, cell by cell.
class TableWriter {
 public:
  explicit TableWriter(const std::string& header) : text_(header + "\n") {}

  /// Text stays text: what a spreadsheet would run as a formula gets an apostrophe before it.
  TableWriter& text(std::string_view cell);
  /// An unknown value, empty or NaN, leaves the cell empty.
  TableWriter& number(std::optional<double> value, int decimals);
  TableWriter& numbers(const Vector3d& values, int decimals);
  /// Latitude, longitude and height.
  TableWriter& position(const nav::Geodetic& place);
  void endRow();

  void save(const fs::path& file) const { writeFile(file, text_); }

 private:
  std::string text_;
};

}  // namespace triptych::app
