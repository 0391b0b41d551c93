#pragma once

#include <limits>
#include <map>
#include <set>
#include <vector>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {

/// Reads a CSV-like table row by row. It accepts commas, semicolons or tabs as delimiters, decimal points or commas,
/// quotes, title rows, comments and blank rows. Columns match by name, in any case and order. Throws `InputError`.
class TableReader {
 public:
  /// The header is the first row that has all of `required`. With none required, it is the first row.
  TableReader(const fs::path& file, const std::vector<std::string>& required)
      : TableReader(file, required, readText(file)) {}
  TableReader(fs::path file, const std::vector<std::string>& required, std::string text);
  /// For a table whose column names are not known. Spaces may delimit it too. With no header, the columns are named 1,
  /// 2 and so on.
  static TableReader ofAnyForm(fs::path file, std::string text);

  /// Renames columns, each chosen by its heading or by its number from 1. `place` names the request in errors.
  void rename(const std::map<std::string, std::string>& headings_by_name, const std::string& place);

  /// For a log, whose writer may have lost its power: a last line that was cut is then left out, with a warning.
  void forgiveCut(Findings& findings);

  /// Moves to the next row, or returns false at the end.
  bool next();

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }  ///< Normalised, as in lat_deg.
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
  [[nodiscard]] bool beginsQuote() const;
  [[nodiscard]] bool isCut() const;

  fs::path file_;
  std::string text_;
  std::size_t position_ = 0;
  std::size_t line_ = 0;  ///< Where the present row begins.
  std::size_t next_line_ = 1;
  char delimiter_ = ',';
  bool has_single_quotes_ = false;
  Findings* cut_findings_ = nullptr;
  std::set<std::size_t> last_decimals_;  ///< How many digits the last cells have had after their decimal marks.
  /// The first one seen applies to the whole file, so that a thousands separator is never misread.
  char decimal_mark_ = 0;
  std::vector<std::string> columns_;
  std::vector<std::string> cells_;
};

}  // namespace triptych::app
