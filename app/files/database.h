#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "app/files/text_file.h"
#include "mosaic/checkpoints/raw_items.h"
#include "nav/job/input_error.h"

struct sqlite3;
struct sqlite3_stmt;

namespace triptych::app {

/// Thrown if the file is corrupt, or is not the expected SQLite database.
class DamagedDatabase : public Error {
 public:
  DamagedDatabase(const std::string& file, const std::string& cause)
      : Error("damaged-repository", file, cause, "Delete the file and run again; it is rebuilt from the frames") {}
};

/// One SQL statement. Values are only ever bound, never pasted into its text.
class Statement {
 public:
  Statement(sqlite3* database, const char* sql);

  /// These bind the next parameter.
  Statement& bind(double value);
  Statement& bind(const std::string& text);
  template <typename Item>
  Statement& bindArray(std::span<const Item> items) {
    return bindBytes(std::as_bytes(items));
  }

  /// Runs to the next row, and returns whether there is one.
  bool step();

  /// These read the row's next column.
  double number();
  int wholeNumber() { return static_cast<int>(number()); }
  std::string text();
  template <typename Item>
  std::vector<Item> array() {
    return mosaic::itemsIn<Item>(text());
  }
  /// The concatenated bytes of the row's remaining columns.
  std::string wholeRow();

 private:
  Statement& bindBytes(std::span<const std::byte> bytes);

  sqlite3* database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  int parameter_ = 0;
  int column_ = 0;
};

/// An SQLite file. Faults throw `DamagedDatabase` or `Error`.
class Database {
 public:
  /// Only `kWrite` creates a missing file. `kInput` is for a user's file, which is never written, and may be cut short.
  enum class Access { kInput, kRead, kUpdate, kWrite };

  Database(const fs::path& file, Access access);

  void execute(const char* sql);
  Statement prepare(const char* sql) { return {database_.get(), sql}; }

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

}  // namespace triptych::app
