#pragma once

#include <QTemporaryDir>
#include <QTest>
#include <filesystem>
#include <functional>
#include <memory>

#include <QFloat16>  // QCOMPARE on JSON values needs the whole type.

#include "mosaic/pieces/piece_store.h"
#include "nav/job/input_error.h"

/// Registers a Qt Test class under the name of its file.
#define TRIPTYCH_TEST(Class) \
  const bool registered_##Class = triptych::test::registerTest(__FILE__, [] { return std::make_unique<Class>(); });

/// Fails, showing both, unless the text holds the part.
#define VERIFY_CONTAINS(text, part)                                                 \
  do {                                                                              \
    const std::string& verified_text = std::string(text);                           \
    QVERIFY2(verified_text.find(part) != std::string::npos, verified_text.c_str()); \
  } while (false)

namespace triptych::test {

namespace fs = std::filesystem;

bool registerTest(const char* file, std::function<std::unique_ptr<QObject>()> make);
/// `PROGRAM FILE [Qt Test's options]` runs one file's class.
int runTests(QStringList arguments);
/// Makes ctest report the file as skipped.
void markSkipped();

/// A folder that is removed afterwards.
class Scratch {
 public:
  [[nodiscard]] fs::path path() const { return folder_.path().toStdString(); }
  fs::path operator/(const fs::path& name) const { return path() / name; }

 private:
  QTemporaryDir folder_;
};

/// A store with nothing in it.
inline mosaic::PieceStore freshPieces(const fs::path& folder) {
  fs::remove_all(folder);
  return mosaic::PieceStore(folder);
}

/// The message of the `InputError` that `work` throws.
template <typename Work>
std::string inputErrorOf(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

std::string joined(const std::vector<std::string>& sentences);

}  // namespace triptych::test
