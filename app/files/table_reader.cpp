#include "app/files/table_reader.h"

#include <algorithm>

#include <fmt/format.h>

#include "nav/job/findings.h"

namespace triptych::app {
namespace {

constexpr int kMostTitleRows = 30;

std::string excerpt(const std::string& cell) {
  constexpr std::size_t kLongest = 40;
  std::string shown = cell.size() <= kLongest ? cell : cell.substr(0, kLongest) + "...";
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' '; }, '?');
  return shown;
}

/// "Lat (deg)", "lat-deg" and "#LAT_DEG" are all lat_deg.
std::string columnName(const std::string& heading) {
  std::string name;
  for (const char c : lowerCase(trimmed(heading))) {
    const bool parts_words = std::string_view(" _-#%()[]").find(c) != std::string_view::npos;
    if (!parts_words || !(name.empty() || name.ends_with('_'))) name += parts_words ? '_' : c;
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

bool isNumber(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parseNumber(cell).has_value();
}

std::size_t decimalsIn(const std::string& cell) {
  return cell.size() - std::min(cell.find_first_of(".,"), cell.size());
}

/// Adds a row of units to the headings above it, where they are not those that we expect. False if it is no such row.
bool takeUnits(const std::vector<std::string>& units, std::vector<std::string>& headings) {
  static const std::set<std::string> usual{"",   "m",   "s",    "deg",   "°",     "degrees", "metres", "meters",
                                           "px", "m/s", "m/s2", "m/s^2", "rad/s", "g",       "pa",     "hpa"};
  static const std::set<std::string> others{"ft", "feet", "rad", "ms", "us", "ns", "deg/s"};
  const auto isUnit = [](const std::string& cell) {
    return usual.contains(columnName(cell)) || others.contains(columnName(cell));
  };
  if (units.size() != headings.size() || !std::ranges::all_of(units, isUnit)) return false;
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (const std::string unit = columnName(units[i]);
        others.contains(unit) && !columnName(headings[i]).ends_with(unit))
      headings[i] += " " + unit;
  }
  return true;
}

void checkRowCount(const fs::path& file, const std::string& text) {
  constexpr std::ptrdiff_t kMostRows = 20'000'000;
  if (std::ssize(text) > kMostRows && std::ranges::count(text, '\n') > kMostRows)
    throw InputError("past-limit", file.string(), "it has more than 20 million rows", "Split the flight into parts");
}

}  // namespace

TableReader::TableReader(fs::path file, const std::vector<std::string>& required, std::string text)
    : file_(std::move(file)), text_(std::move(text)) {
  checkRowCount(file_, text_);
  findHeader(required);
  checkColumns();
}

TableReader TableReader::ofAnyForm(fs::path file, std::string text) {
  checkRowCount(file, text);
  TableReader table;
  table.file_ = std::move(file);
  table.text_ = std::move(text);
  table.has_single_quotes_ = table.text_.starts_with('\'');
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    table.rewind(delimiter);
    if (!table.findData()) continue;
    table.checkColumns();
    return table;
  }
  throw InputError("no-table", table.file_.string(), "it holds no table of numbers",
                   "Give a row for each sample, with its time");
}

/// The data begins at the first row that holds a number and has the most common length. The row before is the header,
/// if it is as long.
bool TableReader::findData() {
  struct Row {
    std::size_t position;
    std::size_t line;
    std::vector<std::string> cells;
  };
  std::vector<Row> rows;
  std::map<std::size_t, int> lengths;
  const auto holdsNumber = [](const auto& cells) { return std::ranges::any_of(cells, isNumber); };
  for (std::size_t from = 0; std::ssize(rows) < 2 * kMostTitleRows && readRow(); from = position_) {
    if (std::ranges::all_of(cells_, &std::string::empty)) continue;
    if (holdsNumber(cells_)) ++lengths[cells_.size()];
    rows.push_back({from, line_, cells_});
  }
  std::pair<int, std::size_t> typical;
  for (const auto& [length, count] : lengths) typical = std::max(typical, {count, length});
  if (typical.second < 2) return false;
  const auto first = std::ranges::find_if(
      rows, [&](const Row& row) { return row.cells.size() == typical.second && holdsNumber(row.cells); });
  std::vector<std::string> headings = first == rows.begin() ? std::vector<std::string>() : std::prev(first)->cells;
  if (first - rows.begin() >= 2 && takeUnits(headings, std::prev(first, 2)->cells))
    headings = std::prev(first, 2)->cells;
  if (headings.size() > typical.second && columnName(headings.front()).empty()) headings.erase(headings.begin());
  std::size_t width = typical.second;
  while (width > headings.size() && !headings.empty() && first->cells[width - 1].empty()) --width;
  const bool has_header =
      headings.size() >= width && std::ranges::count(headings, "") < std::ssize(headings) - 1 && !holdsNumber(headings);
  for (std::size_t i = 0; i < (has_header ? headings.size() : typical.second); ++i)
    columns_.push_back(has_header ? columnName(headings[i]) : std::to_string(i + 1));
  position_ = first->position;
  line_ = next_line_ = first->line;
  return true;
}

void TableReader::rename(const std::map<std::string, std::string>& headings_by_name, const std::string& place) {
  std::vector<std::string> renamed = columns_;
  for (std::string& column : renamed) column += headings_by_name.contains(column) ? " (unused)" : "";
  for (const auto& [name, heading] : headings_by_name) {
    const double number = parseNumber(heading).value_or(0);
    const auto index = number >= 1 && number < 1e6
                           ? static_cast<std::size_t>(number - 1)
                           : std::ranges::find(columns_, columnName(heading)) - columns_.begin();
    if (index >= columns_.size())
      throw InputError("column-missing", place,
                       phrase("{} has no column {}", file_.filename().string(), excerpt(heading)),
                       phrase("Give one of {}", listOf(columns_, 20)));
    if (headings_by_name.contains(renamed[index]))
      throw InputError("column-twice", place, phrase("{} and {} are the same column", renamed[index], name),
                       "Give each its own");
    renamed[index] = name;
  }
  columns_ = std::move(renamed);
}

void TableReader::rewind(char delimiter) {
  delimiter_ = delimiter;
  position_ = 0;
  next_line_ = 1;
}

void TableReader::checkColumns() {
  constexpr std::size_t kMostColumns = 1000;
  if (columns_.size() > kMostColumns)
    throw error("past-limit", phrase("the table has over {} columns", kMostColumns),
                "Delete those that are not needed");
  while (!columns_.empty() && columns_.back().empty()) columns_.pop_back();
  for (const std::string& column : columns_) {
    if (!column.empty() && std::ranges::count(columns_, column) > 1)
      throw error("column-twice", phrase("two columns are named {}", excerpt(column)), "Remove or rename one");
  }
}

void TableReader::findHeader(const std::vector<std::string>& required) {
  std::vector<std::string> fewest_missing = required;
  std::size_t likeliest_line = 1;
  for (const char delimiter : {',', ';', '\t', '|'}) {
    rewind(delimiter);
    for (int row = 0; row < kMostTitleRows && readRow(); ++row) {
      columns_.clear();
      for (const std::string& cell : cells_) columns_.push_back(columnName(cell));
      std::vector<std::string> missing = required;
      std::erase_if(missing, [&](const std::string& name) { return has(name); });
      if (missing.empty() && columns_.size() > 1) return;
      if (missing.size() >= fewest_missing.size()) continue;
      fewest_missing = missing;
      likeliest_line = line_;
    }
  }
  if (required.empty()) throw InputError("no-table", file_.string(), "it holds no table", "Restore the file");
  throw InputError("column-missing", lineOf(file_, likeliest_line),
                   phrase("the header has no column {}", listOf(fewest_missing)),
                   phrase("Begin the table with a row that names {}", fmt::join(required, ",")));
}

/// Reads from an opening quote past the closing one. A quote that is never closed is taken as text.
std::string TableReader::readQuoted() {
  const char quote = text_[position_];
  std::string cell;
  for (std::size_t at = position_ + 1; at < text_.size(); ++at) {
    if (text_[at] == quote && text_[++at] != quote) {
      position_ = at;
      next_line_ += std::ranges::count(cell, '\n');
      return cell;
    }
    cell += text_[at];
  }
  return "";
}

bool TableReader::beginsQuote() const {
  return text_[position_] == '"' || (has_single_quotes_ && text_[position_] == '\'');
}

void TableReader::forgiveCut(Findings& findings) {
  cut_findings_ = &findings;
  text_.resize(text_.find_last_not_of('\0') + 1);  // A card's last block may be left as zeros.
}

/// A line with no end is cut if it lacks cells, or digits that all the lines before it have had.
bool TableReader::isCut() const {
  if (cut_findings_ == nullptr || position_ <= text_.size() || last_decimals_.empty()) return false;
  const std::string& last = cells_.back();
  const bool lacks_digits =
      last.empty() || last == "-" || (last.ends_with('e') && isNumber(last + "0")) || last.ends_with("e-") ||
      (isNumber(last) && last_decimals_.size() == 1 && line_ > 10 && decimalsIn(last) < *last_decimals_.begin());
  return cells_.size() < columns_.size() || (cells_.size() == columns_.size() && lacks_digits);
}

bool TableReader::readRow() {
  if (position_ >= text_.size()) return false;
  line_ = next_line_++;
  cells_.clear();
  const std::string ends{delimiter_, '\n'};
  do {
    while (text_[position_] == ' ') ++position_;
    std::string cell = beginsQuote() ? readQuoted() : "";
    const std::size_t end = std::min(text_.find_first_of(ends, position_), text_.size());
    cell += trimmed(std::string_view(text_).substr(position_, end - position_));
    cells_.push_back(std::move(cell));
    position_ = end + 1;
  } while (position_ <= text_.size() && text_[position_ - 1] == delimiter_);
  if (delimiter_ == ' ' && cells_.size() > 1 && cells_.back().empty()) cells_.pop_back();
  return true;
}

bool TableReader::next() {
  const auto is_empty = [](const std::string& cell) { return cell.empty() || cell == "\x1A"; };
  while (readRow()) {
    if (std::ranges::all_of(cells_, is_empty) || cells_.front().starts_with("# ")) continue;
    while (cells_.size() > columns_.size() && cells_.back().empty()) cells_.pop_back();
    if (isCut()) {
      cut_findings_->warn("cut-short", lineOf(file_, line_), "the last line is cut short, and is left out.");
      return false;
    }
    if (cut_findings_ != nullptr) last_decimals_.insert(decimalsIn(cells_.back()));
    if (cells_.size() == columns_.size()) return true;
    throw error("row-too-short",
                phrase("the row has {}, and the header {}", countOf(cells_.size(), "cell"), columns_.size()),
                "Mend or delete the row");
  }
  return false;
}

bool TableReader::has(std::string_view column) const {
  return std::ranges::find(columns_, column) != columns_.end();
}

const std::string& TableReader::text(std::string_view column) const {
  const auto found = std::ranges::find(columns_, column);
  if (found == columns_.end()) throw error("column-missing", phrase("the table has no column {}", column), "Add it");
  return cells_[found - columns_.begin()];
}

double TableReader::number(std::string_view column, double least, double most) {
  std::string cell = text(column);
  const std::size_t mark = cell.find_first_of(".,");
  if (mark != std::string::npos) {
    if (decimal_mark_ == 0) decimal_mark_ = cell[mark];
    if (cell[mark] != decimal_mark_ || cell.find_first_of(".,", mark + 1) != std::string::npos) {
      throw error("number-ambiguous",
                  phrase("{} is \"{}\", where the decimal mark has been '{}'", column, excerpt(cell), decimal_mark_),
                  "Use one decimal mark throughout, and no thousands marks");
    }
    cell[mark] = '.';
  }
  const std::optional<double> value = parseNumber(cell);
  if (!value)
    throw error("not-a-number", phrase("{} is \"{}\", which is not a number", column, excerpt(text(column))),
                "Mend or delete the row");
  if (*value < least || *value > most) {
    throw error("out-of-range", phrase("{} is {}, outside {:g} to {:g}", column, *value, least, most),
                "Check the column's unit, or mend or delete the row");
  }
  return *value;
}

std::optional<double> TableReader::optionalNumber(std::string_view column) {
  return has(column) && !text(column).empty() ? std::optional(number(column)) : std::nullopt;
}

InputError TableReader::error(Code code, Phrase problem, Phrase remedy) const {
  return {code, lineOf(file_, line_), std::move(problem), std::move(remedy)};
}

}  // namespace triptych::app
