#pragma once

#include <limits>
#include <map>
#include <vector>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {

/// Reads a table row by row, as people save them: parted by commas, semicolons or tabs, with decimal points or commas,
/// quotes, title rows, comments and blank rows. Column names match in any case and order. Faults throw `InputError`.
class TableReader {
 public:
  /// The header is the first row that has all of `required`. With none required, it is the first row.
  TableReader(const fs::path& file, const std::vector<std::string>& required)
      : TableReader(file, required, readText(file)) {}
  TableReader(fs::path file, const std::vector<std::string>& required, std::string text);
  /// For a table whose names are not known. Blanks may part it too. With no header, its columns are named 1, 2 and on.
  static TableReader ofAnyForm(fs::path file, std::string text);

  /// Gives columns new names. Each is picked by its heading, or by its number from 1; `place` is where that was asked.
  void rename(const std::map<std::string, std::string>& headings_by_name, const std::string& place);

  /// Moves to the next row, or returns false at the end.
  bool next();

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }  ///< As in lat_deg.
  [[nodiscard]] bool has(std::string_view column) const;
  [[nodiscard]] const std::string& text(std::string_view column) const;
  double number(std::string_view column, double least = std::numeric_limits<double>::lowest(),
                double most = std::numeric_limits<double>::max());
  /// Nothing for an empty cell or a column that is not there.
  std::optional<double> optionalNumber(std::string_view column);

  [[nodiscard]] const fs::path& file() const { return file_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] InputError error(Code code, Phrase problem, Phrase remedy) const;

 private:
  TableReader() = default;
  void rewind(char delimiter);
  void checkColumns();
  bool findData();
  void findHeader(const std::vector<std::string>& required);
  bool readRow();
  std::string readQuoted();

  fs::path file_;
  std::string text_;
  std::size_t position_ = 0;
  std::size_t line_ = 0;  ///< Where the present row begins.
  std::size_t next_line_ = 1;
  char delimiter_ = ',';
  char decimal_mark_ = 0;  ///< The first one seen binds the file, so that a thousands mark is never misread.
  std::vector<std::string> columns_;
  std::vector<std::string> cells_;
};

}  // namespace triptych::app
