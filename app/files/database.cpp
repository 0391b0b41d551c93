#include "app/files/database.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include "app/files/links.h"

namespace triptych::app {
namespace {

void check(int code, sqlite3* database) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
  const std::string problem = sqlite3_errmsg(database);
  const char* file = sqlite3_db_filename(database, "main");
  const std::string place = file != nullptr ? file : "The frame repository";
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) throw DamagedDatabase(place, problem);
  throw writeFailure(place, problem);
}

/// An input is opened as immutable, so that no file is made beside it, unless its last rows are still in a write-ahead
/// log.
std::string addressOf(const fs::path& file, Database::Access access) {
  std::string address = "file://";
  for (const char letter : fs::absolute(file).string())
    address += letter == '/' ? "/" : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  return access == Database::Access::kInput && !fs::exists(file.string() + "-wal") ? address + "?immutable=1" : address;
}

}  // namespace

Statement::Statement(sqlite3* database, const char* sql) : database_(database), statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(database, sql, -1, &statement, nullptr), database);
  statement_.reset(statement);
}

Statement& Statement::bind(double value) {
  check(sqlite3_bind_double(statement_.get(), ++parameter_, value), database_);
  return *this;
}

Statement& Statement::bind(const std::string& text) {
  check(sqlite3_bind_text64(statement_.get(), ++parameter_, text.data(), text.size(), SQLITE_TRANSIENT, SQLITE_UTF8),
        database_);
  return *this;
}

Statement& Statement::bindBytes(std::span<const std::byte> bytes) {
  check(sqlite3_bind_blob64(statement_.get(), ++parameter_, bytes.data(), bytes.size(), SQLITE_TRANSIENT), database_);
  return *this;
}

bool Statement::step() {
  const int code = sqlite3_step(statement_.get());
  check(code, database_);
  column_ = 0;
  return code == SQLITE_ROW;
}

double Statement::number() {
  return sqlite3_column_double(statement_.get(), column_++);
}

std::string Statement::text() {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column_));
  return {bytes, bytes + sqlite3_column_bytes(statement_.get(), column_++)};
}

std::string Statement::wholeRow() {
  std::string bytes;
  while (column_ < sqlite3_column_count(statement_.get())) bytes += text();
  return bytes;
}

Database::Database(const fs::path& file, Access access) : database_(nullptr, sqlite3_close_v2) {
  constexpr int kPatienceMs = 10000;
  // A killed process may have left a journal, and SQLite needs write access to roll it back.
  const bool only_reads =
      access == Access::kInput || (access == Access::kRead && !fs::exists(file.string() + "-journal"));
  const int flags =
      (only_reads ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) | (access == Access::kWrite ? SQLITE_OPEN_CREATE : 0);
  if (!only_reads) refuseLink(file);
  sqlite3* database = nullptr;
  const int code = sqlite3_open_v2(addressOf(file, access).c_str(), &database, flags | SQLITE_OPEN_URI, nullptr);
  database_.reset(database);
  check(code, database);
  sqlite3_busy_timeout(database, kPatienceMs);
  // Our databases have no triggers or views, and those in an untrusted file could run for ever.
  for (const int feature : {SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW})
    sqlite3_db_config(database, feature, 0, nullptr);
  // SQLite then reads a file that is shorter than its header says.
  if (access == Access::kInput) sqlite3_db_config(database, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
}

void Database::execute(const char* sql) {
  check(sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr), database_.get());
}

}  // namespace triptych::app
